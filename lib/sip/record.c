#include "sip/record.h"

#include <stdalign.h>

static const span transport_names[] = {
    [TRANSPORT_UNKNOWN] = {"-", 1}, [TRANSPORT_UDP] = {"udp", 3},   [TRANSPORT_TCP] = {"tcp", 3},
    [TRANSPORT_TLS] = {"tls", 3},   [TRANSPORT_SCTP] = {"sctp", 4}, [TRANSPORT_WS] = {"ws", 2},
    [TRANSPORT_WSS] = {"wss", 3},
};

const char *transport_name(enum transport transport)
{
    return transport_names[transport].ptr;
}

bool transport_parse(span name, enum transport *transport)
{
    for (size_t i = 0; i < COUNT_OF(transport_names); i++) {
        if (span_equal_nocase(name, transport_names[i])) {
            *transport = (enum transport)i;
            return true;
        }
    }
    return false;
}

void sink_report(const struct sink *sink, struct problem problem, const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    problem.text = buf_string(&text);
    sink->problem(sink->context, &problem);
    buf_free(&text);
}

struct copied_record {
    struct record record;
    struct sip_msg msg;
    struct sip_header headers[]; /* the bytes of the message follow, and then the extra keys */
};

size_t record_copy_size(const struct record *record)
{
    const size_t bytes = record->msg->raw.len + record->envelope.extra.len;
    return sizeof(struct copied_record) + record->msg->header_count * sizeof(struct sip_header) +
           round_up(bytes, alignof(span));
}

struct record *record_copy(void *room, const struct record *record)
{
    struct copied_record *copy = room;
    const struct sip_msg *msg = record->msg;
    const span extra = record->envelope.extra;
    const size_t index_size = msg->header_count * sizeof *msg->headers;
    char *bytes = (char *)copy->headers + index_size;
    copy->record = *record;
    copy->record.msg = &copy->msg;
    copy->msg = *msg;
    copy->msg.headers = index_size ? memcpy(copy->headers, msg->headers, index_size) : NULL;
    sip_msg_move(&copy->msg, memcpy(bytes, msg->raw.ptr, msg->raw.len));
    if (extra.len)
        copy->record.envelope.extra.ptr = memcpy(bytes + msg->raw.len, extra.ptr, extra.len);
    return &copy->record;
}

struct record *record_keep(struct arena *arena, const struct record *record)
{
    return record_copy(arena_alloc(arena, record_copy_size(record)), record);
}
