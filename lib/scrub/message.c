/* A message with its envelope, and notes. */
#include <stdlib.h>

#include "base/bounds.h"
#include "scrub/rules.h"
#include "text/envelope.h"

struct scrubber *scrubber_new(struct stand_ins *stand_ins)
{
    struct scrubber *scrubber = mem_alloc_table(sizeof *scrubber);
    scrubber->stand_ins = stand_ins;
    return scrubber;
}

void scrubber_free(struct scrubber *scrubber)
{
    for (size_t i = 0; i < SCRUB_TABLES; i++)
        map_free(&scrubber->indexes[i]);
    free(scrubber->kept_fields);
    buf_free(&scrubber->key);
    for (size_t i = 0; i < MAX_SCRUB_DEPTH; i++)
        buf_free(&scrubber->bodies[i]);
    buf_free(&scrubber->text);
    buf_free(&scrubber->envelope_keys);
    buf_free(&scrubber->address);
    free(scrubber);
}

void scrubber_keep_kind(struct scrubber *scrubber, enum stand_in_kind kind)
{
    scrubber->keeps[kind] = true;
}

void scrubber_keep_field(struct scrubber *scrubber, span name)
{
    scrubber->kept_fields = mem_grow(scrubber->kept_fields, &scrubber->kept_field_capacity,
                                     scrubber->kept_field_count + 1, sizeof name);
    scrubber->kept_fields[scrubber->kept_field_count++] = name;
}

/* The parser has made sure of the version and of the status code. */
static void scrub_status_line(struct scrubber *scrubber, struct buf *out, span line)
{
    span phrase = line;
    span_cut_word(&phrase);
    span_cut_word(&phrase);
    buf_add(out, span_between(line.ptr, phrase.ptr));
    scrub_prose(scrubber, out, phrase);
}

static void scrub_request_line(struct scrubber *scrubber, struct buf *out, span line)
{
    scrub_next_word(scrubber, out, &line, scrub_tokens);
    span uri = span_trim_end(line);
    while (uri.len && !is_blank(uri.ptr[uri.len - 1]))
        uri.len--;
    scrub_trimmed(scrubber, out, uri, scrub_address);
    buf_add(out, span_skip(line, uri.len));
}

/* A length that was right is right again. One that was wrong is wrong in the same direction. */
static void write_length(struct scrubber *scrubber, struct buf *out,
                         const struct sip_header *header, size_t old_length, size_t new_length)
{
    uint64_t length;
    if (old_length == new_length || !span_to_number(header->value, UINT32_MAX, &length)) {
        scrub_field_line(scrubber, out, header);
        return;
    }
    buf_add(out, span_between(header->line.ptr, header->value.ptr));
    buf_add_number(out, length >= old_length ? length - old_length + new_length
                                             : length + (length == new_length));
    buf_add(out, span_between(span_end(header->value), span_end(header->line)));
}

void scrub_message(struct scrubber *scrubber, struct buf *out, const struct sip_msg *msg)
{
    const struct sip_header *header = msg->headers, *end = header + msg->header_count;
    struct buf *body = &scrubber->bodies[scrubber->message_depth++];
    scrub_cached(scrubber, out, SCRUB_START_LINE, msg->start_line,
                 msg->is_request ? scrub_request_line : scrub_status_line);
    buf_add(out, span_between(span_end(msg->start_line),
                              header < end ? header->line.ptr : msg->headers_end));
    for (; header < end && header->id != SIP_H_CONTENT_LENGTH; header++)
        scrub_field_line(scrubber, out, header);

    buf_clear(body);
    if (msg->body.len)
        scrub_body(scrubber, body, msg);
    for (; header < end; header++) {
        if (header->id == SIP_H_CONTENT_LENGTH)
            write_length(scrubber, out, header, msg->body.len, body->len);
        else
            scrub_field_line(scrubber, out, header);
    }
    buf_add(out, span_between(msg->headers_end, msg->body.ptr));
    buf_add(out, buf_span(body));
    if (msg->flaws & SIP_FLAW_EXCESS)
        scrub_trimmed(scrubber, out, span_between(span_end(msg->body), span_end(msg->raw)),
                      scrub_remove);
    scrubber->message_depth--;
}

/* Both the value and the result are the 4 or 16 bytes of an address. */
static void scrub_address_bytes(struct scrubber *scrubber, struct buf *out, span bytes)
{
    struct endpoint address;
    struct buf *text = &scrubber->address;
    const size_t start = out->len;
    endpoint_set_address(&address, bytes, 0);
    buf_clear(text);
    endpoint_write(text, &address);
    scrub_host(scrubber, out, buf_span(text));
    endpoint_parse(span_skip(buf_span(out), start), &address);
    out->len = start;
    buf_add(out, endpoint_bytes(&address));
}

static void scrub_endpoint(struct scrubber *scrubber, struct endpoint *endpoint)
{
    struct buf *text = &scrubber->text;
    buf_clear(text);
    if (endpoint->kind == ENDPOINT_NAME) {
        scrub_host_port(scrubber, text, endpoint_bytes(endpoint));
        endpoint_parse(span_head(buf_span(text), MAX_NODE_NAME), endpoint);
    } else if (endpoint->kind != ENDPOINT_UNKNOWN) {
        scrub_cached(scrubber, text, SCRUB_ADDRESS, endpoint_bytes(endpoint), scrub_address_bytes);
        endpoint_set_address(endpoint, buf_span(text), endpoint->port);
    }
}

/* KEY=VALUE */
static void scrub_envelope_key(struct scrubber *scrubber, struct buf *out, span text)
{
    const span key = span_cut(&text, '=');
    scrub_label(scrubber, out, key);
    buf_add_char(out, '=');
    (span_is(key, "frame") ? scrub_count : scrub_id)(scrubber, out, text);
}

static void scrub_envelope(struct scrubber *scrubber, struct envelope *envelope)
{
    scrub_endpoint(scrubber, &envelope->from);
    scrub_endpoint(scrubber, &envelope->to);
    buf_clear(&scrubber->envelope_keys);
    while (envelope->extra.len)
        scrub_next_word(scrubber, &scrubber->envelope_keys, &envelope->extra, scrub_envelope_key);
    envelope->extra = buf_span(&scrubber->envelope_keys);
}

const struct record *scrub_record(struct scrubber *scrubber, const struct record *record)
{
    /* A response repeats the lines of its request, which are mostly still in the cache. */
    if (record->msg->is_request)
        scrub_prefetch_ids(scrubber, record->msg);
    scrubber->record = *record;
    scrubber->record.msg = &scrubber->msg;
    if (record->envelope.present)
        scrub_envelope(scrubber, &scrubber->record.envelope);
    buf_clear(&scrubber->text);
    scrub_message(scrubber, &scrubber->text, record->msg);
    scrubber->msg.raw = buf_span(&scrubber->text);
    scrubber->msg.flaws = record->msg->flaws;
    return scrubber->text.len <= MAX_MESSAGE_SIZE ? &scrubber->record : NULL;
}

span scrub_note(struct scrubber *scrubber, span text)
{
    struct buf *out = &scrubber->text;
    struct note note;
    note_parse(text, &note);
    scrub_endpoint(scrubber, &note.node);
    buf_clear(out);
    if (note.text.ptr != span_trim(text).ptr) {
        /* It starts with a time and a node. */
        span rest = text;
        span_cut_word(&rest);
        buf_add(out, span_between(text.ptr, span_cut_word(&rest).ptr));
        endpoint_write(out, &note.node);
        buf_add_char(out, ':');
        text = rest;
    }
    scrub_note_text(scrubber, out, text);
    return buf_span(out);
}

span scrub_bare_sdp(struct scrubber *scrubber, span text)
{
    buf_clear(&scrubber->text);
    scrub_sdp(scrubber, &scrubber->text, text);
    return buf_span(&scrubber->text);
}
