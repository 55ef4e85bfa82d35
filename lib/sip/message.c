#include "sip/message.h"

#include <stdlib.h>

#include "base/bounds.h"
#include "base/seek.h"
#include "sip/scan.h"
#include "sip/start_line.h"

static enum sip_method method_of(span name)
{
    static const char *const names[] = {
        [SIP_INVITE] = "INVITE",   [SIP_ACK] = "ACK",          [SIP_BYE] = "BYE",
        [SIP_CANCEL] = "CANCEL",   [SIP_PRACK] = "PRACK",      [SIP_UPDATE] = "UPDATE",
        [SIP_OPTIONS] = "OPTIONS", [SIP_REGISTER] = "REGISTER"};
    for (size_t method = SIP_INVITE; method < COUNT_OF(names); method++)
        if (span_is(name, names[method]))
            return (enum sip_method)method;
    return SIP_OTHER_METHOD;
}

/* Takes the fields that start `rest`. False if they are too many. */
static bool cut_headers(struct sip_msg *msg, span *rest)
{
    size_t count = 0;
    for (msg->is_folded = false;; count++) {
        if (count == msg->header_capacity)
            msg->headers =
                mem_grow(msg->headers, &msg->header_capacity, count + 1, sizeof *msg->headers);
        count +=
            sip_cut_usual_headers(rest, msg->headers + count, msg->header_capacity - count - 1);
        if (count > MAX_HEADERS)
            return false;
        struct sip_header *header = &msg->headers[count];
        if (span_starts(*rest, "\r\n") || !sip_cut_header(rest, header))
            break;
        msg->flaws |= header->bare_lf ? SIP_FLAW_BARE_LF : 0;
        msg->is_folded |= seek_count(header->line, '\n') > 1;
    }
    msg->header_count = count;
    return true;
}

static void index_headers(struct sip_msg *msg)
{
    /* In halves, since compilers make a slow string instruction of one this long. */
    enum { HALF = SIP_H_COUNT / 2 + 1 };
    memset(msg->first, 0, HALF * sizeof *msg->first);
    memset(msg->first + HALF, 0, (SIP_H_COUNT - HALF) * sizeof *msg->first);
    for (size_t i = msg->header_count; i > 0; i--)
        msg->first[msg->headers[i - 1].id] = (uint16_t)i;
    if (msg->first[SIP_H_STRAY])
        msg->flaws |= SIP_FLAW_STRAY_LINE;
}

/* CSeq = 1*DIGIT LWS Method */
static void decode_cseq(struct sip_msg *msg)
{
    span value = sip_value(msg, SIP_H_CSEQ);
    uint64_t number = 0;
    const bool numbered =
        span_cut_number(&value, UINT32_MAX, &number) && value.len && is_space(value.ptr[0]);
    if (!numbered)
        span_cut_word(&value);
    value = span_trim_start(value);
    msg->cseq = (uint32_t)number;
    msg->cseq_method = numbered && value.len ? value : NO_SPAN;
    msg->method = method_of(msg->is_request ? msg->method_name : value);
}

static void decode_length(struct sip_msg *msg)
{
    const struct sip_header *first = sip_first(msg, SIP_H_CONTENT_LENGTH);
    msg->declared_length = 0;
    if (!first) {
        msg->flaws |= SIP_FLAW_NO_LENGTH;
        return;
    }
    if (!span_to_number(first->value, INT64_MAX, &msg->declared_length))
        msg->flaws |= SIP_FLAW_BAD_LENGTH;
    for (const struct sip_header *other = first; (other = sip_next(msg, other));)
        if (!span_equal(other->value, first->value))
            msg->flaws |= SIP_FLAW_BAD_LENGTH;
}

/* Parses up to the empty line, and takes all that follows for the body. */
static enum sip_framing parse_head(struct sip_msg *msg, span bytes)
{
    span rest = bytes;
    msg->parses++;
    if (bytes.len == 0 || !sip_is_token_char(bytes.ptr[0]) ||
        !sip_parse_start_line(msg, span_cut_line(&rest)))
        return SIP_NOT_SIP;
    msg->raw = bytes;
    msg->flaws = rest.ptr == span_end(msg->start_line) + 2 ? 0 : SIP_FLAW_BARE_LF;
    if (!cut_headers(msg, &rest))
        return SIP_TOO_LARGE;
    index_headers(msg);
    msg->headers_end = rest.ptr;
    if (rest.len == 0)
        msg->flaws |= SIP_FLAW_NO_EMPTY_LINE;
    else if (rest.ptr[0] == '\n')
        msg->flaws |= SIP_FLAW_BARE_LF;
    msg->body = span_skip(rest, span_starts(rest, "\r") ? 2 : 1);
    decode_cseq(msg);
    decode_length(msg);
    return SIP_WHOLE;
}

static bool has_usable_length(const struct sip_msg *msg)
{
    return !(msg->flaws & (SIP_FLAW_NO_LENGTH | SIP_FLAW_BAD_LENGTH));
}

enum sip_framing sip_parse(struct sip_msg *msg, span bytes)
{
    const enum sip_framing framing = parse_head(msg, bytes);
    if (framing != SIP_WHOLE)
        return framing;
    if (bytes.len > MAX_MESSAGE_SIZE)
        return SIP_TOO_LARGE;
    if (has_usable_length(msg) && msg->declared_length > msg->body.len) {
        msg->flaws |= SIP_FLAW_SHORT_BODY;
    } else if (has_usable_length(msg) && msg->declared_length < msg->body.len) {
        msg->flaws |= SIP_FLAW_EXCESS;
        msg->body.len = (size_t)msg->declared_length;
    }
    return SIP_WHOLE;
}

static const char *moved(const char *place, uintptr_t from, const char *to)
{
    return to + ((uintptr_t)place - from);
}

void sip_msg_move(struct sip_msg *msg, const char *to)
{
    const uintptr_t from = (uintptr_t)msg->raw.ptr;
    span *const views[] = {&msg->raw,     &msg->start_line, &msg->method_name, &msg->uri,
                           &msg->version, &msg->phrase,     &msg->cseq_method, &msg->body};
    for (size_t i = 0; i < COUNT_OF(views); i++)
        if (views[i]->ptr)
            views[i]->ptr = moved(views[i]->ptr, from, to);
    for (struct sip_header *header = msg->headers; header < msg->headers + msg->header_count;
         header++) {
        header->line.ptr = moved(header->line.ptr, from, to);
        header->name.ptr = moved(header->name.ptr, from, to);
        header->value.ptr = moved(header->value.ptr, from, to);
    }
    msg->headers_end = moved(msg->headers_end, from, to);
}

/* Whether the bytes that came since the last look can change the answer. */
static bool is_worth_parsing(struct sip_framer *framer, span stream)
{
    if (framer->needed)
        return stream.len >= framer->needed;
    if (framer->scanned == 0)
        return true;
    if (!framer->started)
        return span_chr(span_skip(stream, framer->scanned), '\n') ||
               stream.len >= 2 * framer->scanned;
    const span fresh = span_skip(stream, framer->scanned - 2);
    return span_find(fresh, SPAN("\n\r\n")) || span_find(fresh, SPAN("\n\n"));
}

/* Makes the message end after `size` bytes of the stream. */
static enum sip_framing end_at(struct sip_msg *msg, size_t size)
{
    msg->raw.len = size;
    msg->body = span_between(msg->body.ptr, msg->raw.ptr + size);
    return SIP_WHOLE;
}

static enum sip_framing frame(struct sip_framer *framer, struct sip_msg *msg, span stream)
{
    /* The body's last segment tends to come straight after the head, whose index is then at hand.
     */
    if (framer->needed && framer->parse == msg->parses) {
        sip_msg_move(msg, stream.ptr);
        return end_at(msg, framer->needed);
    }
    const enum sip_framing framing = parse_head(msg, stream);
    if (framing == SIP_NOT_SIP)
        return sip_match_start_line(stream);
    if (framing != SIP_WHOLE)
        return framing;
    framer->started = msg->header_count || span_chr(stream, '\n');
    if (msg->flaws & SIP_FLAW_NO_EMPTY_LINE)
        return SIP_INCOMPLETE;
    const uint64_t head_size = stream.len - msg->body.len;
    const uint64_t size = head_size + (has_usable_length(msg) ? msg->declared_length : 0);
    if (size > MAX_MESSAGE_SIZE)
        return SIP_TOO_LARGE;
    framer->needed = (size_t)size;
    framer->parse = msg->parses;
    return stream.len < size ? SIP_INCOMPLETE : end_at(msg, framer->needed);
}

enum sip_framing sip_frame(struct sip_framer *framer, struct sip_msg *msg, span stream)
{
    enum sip_framing framing = SIP_INCOMPLETE;
    const bool parsed = is_worth_parsing(framer, stream);
    if (parsed)
        framing = frame(framer, msg, stream);
    if (parsed || framer->started)
        framer->scanned = stream.len;
    if (framing == SIP_INCOMPLETE && stream.len > MAX_MESSAGE_SIZE)
        framing = framer->started ? SIP_TOO_LARGE : SIP_NOT_SIP;
    if (framing != SIP_INCOMPLETE)
        *framer = (struct sip_framer){0};
    return framing;
}

void sip_explain_too_large(struct error *error)
{
    fail(error, "message refused: it is over the limit of %d MiB or %d header fields",
         MAX_MESSAGE_SIZE >> 20, MAX_HEADERS);
}

const struct sip_msg *sip_msg_keep(struct arena *arena, const struct sip_msg *msg)
{
    struct sip_msg *copy = arena_alloc(arena, sizeof *copy);
    copy->header_capacity = msg->header_count + 1;
    copy->headers = arena_alloc(arena, copy->header_capacity * sizeof *copy->headers);
    sip_parse(copy, arena_copy(arena, msg->raw));
    return copy;
}

void sip_msg_free(struct sip_msg *msg)
{
    free(msg->headers);
    *msg = (struct sip_msg){0};
}
