#include "sip/record.h"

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

struct record *record_keep(struct arena *arena, const struct record *record)
{
    struct record *copy = arena_alloc(arena, sizeof *copy);
    *copy = *record;
    copy->msg = sip_msg_keep(arena, record->msg);
    copy->envelope.extra = arena_copy(arena, record->envelope.extra);
    return copy;
}
