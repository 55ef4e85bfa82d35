#include "text/mend.h"

#include "sip/record.h"

/* Whether the start line and the first field both end in blanks, which no sender's do. */
static bool is_padded(span head)
{
    size_t padded = 0;
    while (padded < 2 && head.len) {
        const span line = span_cut_line(&head);
        if (span_trim_end(line).len == line.len)
            break;
        padded++;
    }
    return padded == 2;
}

/* Blanks at the ends of lines came with the pasting, unless a length or a count vouches for them.
 */
static void settle_blanks(struct gathered *gathered, uint64_t size)
{
    uint64_t stated;
    const bool numbered = gathered_length(gathered, &stated) == LENGTH_NUMBER;
    if (gathered->head.len + 2 + gathered->body.len == size)
        return;
    const bool typed =
        is_padded(buf_span(&gathered->head)) ||
        (!numbered && !gathered->logged && !(gathered->crlf && !gathered->length_at));
    if (gathered->body.len != stated && !is_binary(buf_span(&gathered->body))) {
        struct buf trimmed = {0};
        buf_add(&trimmed, buf_span(&gathered->body));
        trim_line_ends(&trimmed);
        if (stated && trimmed.len == stated + 2 && trimmed.len < gathered->body.len)
            trimmed.len -= 2;
        if (typed || trimmed.len == stated) {
            buf_clear(&gathered->body);
            buf_add(&gathered->body, buf_span(&trimmed));
        }
        buf_free(&trimmed);
    }
    if (typed)
        trim_line_ends(&gathered->head);
}

static unsigned judge_length(const struct gathered *gathered, span value)
{
    const span body = buf_span(&gathered->body);
    uint64_t stated = 0;
    if (!span_is_digits(span_skip(value, span_starts(value, "-"))))
        return REPAIR_PLACEHOLDER_LENGTH;
    if (!span_to_number(value, INT64_MAX, &stated))
        return REPAIR_WRONG_LENGTH;
    if (stated == body.len)
        return 0;
    /* Whoever typed it with LF may have counted it so. */
    return !gathered->crlf && stated == body.len - count_newlines(body) ? REPAIR_LAYOUT
                                                                        : REPAIR_WRONG_LENGTH;
}

static void write_length(struct buf *out, const struct sip_header *header, size_t length)
{
    if (header->value.len) {
        buf_add(out, span_between(header->line.ptr, header->value.ptr));
    } else {
        buf_add(out, header->name);
        buf_add_string(out, ": ");
    }
    buf_add_number(out, length);
    buf_add_string(out, "\r\n");
}

unsigned mend_message(struct gathered *gathered, uint64_t size, struct buf *out,
                      struct error *warning)
{
    settle_blanks(gathered, size);
    const size_t length = gathered->body.len;
    unsigned repairs = gathered->length_at ? 0 : REPAIR_NO_LENGTH;
    span rest = buf_span(&gathered->head), first_length = NO_SPAN;
    buf_clear(out);
    buf_add(out, span_cut(&rest, '\n'));
    buf_add_char(out, '\n');
    for (struct sip_header header; sip_cut_header(&rest, &header);) {
        unsigned repair = 0;
        if (header.id == SIP_H_CONTENT_LENGTH) {
            repair = judge_length(gathered, header.value);
            /* Two that are spelt differently would not frame, though both were right. */
            if (first_length.ptr && !repair && !span_equal(first_length, header.value))
                repair = REPAIR_LAYOUT;
            first_length = header.value;
        }
        if (repair == REPAIR_WRONG_LENGTH && !(repairs & repair))
            fail(warning, "Content-Length is %.*s, but the body has %zu bytes; corrected",
                 SPAN_ARG(span_head(header.value, 24)), length);
        if (repair)
            write_length(out, &header, length);
        else
            buf_add(out, header.line);
        repairs |= repair;
    }
    if (!gathered->length_at)
        buf_printf(out, "Content-Length: %zu\r\n", length);
    buf_add_string(out, "\r\n");
    buf_add(out, buf_span(&gathered->body));
    return repairs;
}

bool is_whole_by_length(const struct gathered *gathered)
{
    uint64_t stated;
    return gathered->closed && gathered_length(gathered, &stated) == LENGTH_NUMBER &&
           stated == gathered->body.len && !gathered->supplied_line_end;
}

static bool has_field(const struct gathered *gathered, enum sip_header_id id)
{
    span rest = buf_span(&gathered->head);
    for (struct sip_header header; sip_cut_header(&rest, &header);)
        if (header.id == id)
            return true;
    return false;
}

/* With no Content-Length and no empty line, there is little to go by. */
static bool are_fields_cut_off(const struct gathered *gathered, bool recorded)
{
    const span head = buf_span(&gathered->head), last = span_trim_end(last_line_of(head));
    const bool identified = has_field(gathered, SIP_H_CALL_ID) && has_field(gathered, SIP_H_CSEQ);
    if (recorded || gathered->type_at)
        return true;
    if (gathered->last_ended)
        return gathered->crlf && !identified;
    span value = last;
    span_cut(&value, ':');
    if (!identified || value.len == 0 || wrap_is_unfinished(&gathered->wrap, head))
        return true;
    if (sip_header_id(field_name(last)) != SIP_H_CSEQ)
        return gathered->crlf;
    span_cut_word(&value);
    return !is_usual_start_line(value);
}

/* The lines that an SDP most often ends with, and that show themselves to be whole. */
static bool is_whole_sdp_line(span line)
{
    static const char *const endings[] = {"=sendrecv", "=sendonly", "=recvonly", "=inactive", "000",
                                          "ptime:20",  " 0-15",     " 0-16",     "=rtcp-mux"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (span_ends(line, endings[i]))
            return true;
    return false;
}

/* A length such as 9999, or one out of all proportion, was never counted (RFC 4475 3.1.2.2). */
static bool is_made_up(uint64_t stated, size_t present)
{
    enum { PROPORTION = 16 };
    return stated == 999 || stated == 9999 || stated / PROPORTION > present;
}

static bool is_body_cut_off(const struct gathered *gathered, uint64_t stated, bool recorded)
{
    const span body = buf_span(&gathered->body);
    const enum body_type type = body_type_of(gathered_type(gathered));
    const bool intact = recorded || gathered->crlf, well_short = body.len < stated - stated / 3;
    if (span_starts(body, "v=")) {
        if (!gathered->last_ended && (intact || !is_whole_sdp_line(last_line_of(body))))
            return true;
        if (!span_find(body, SPAN("\nm=")))
            return well_short;
        return intact && well_short && !is_made_up(stated, body.len);
    }
    if (type == BODY_MULTIPART || type == BODY_XML)
        return !span_ends(span_trim_end(body), type == BODY_XML ? ">" : "--") ||
               (type == BODY_XML && well_short);
    return body.len == 0 || !gathered->last_ended || is_binary(body) || (intact && well_short);
}

bool is_cut_off(const struct gathered *gathered, bool recorded)
{
    uint64_t stated;
    const enum length_kind kind = gathered_length(gathered, &stated);
    if (kind == LENGTH_NUMBER)
        return stated > gathered->body.len && is_body_cut_off(gathered, stated, recorded);
    if (gathered->closed || gathered->body.len)
        return false;
    if (kind == LENGTH_PLACEHOLDER)
        return !gathered->last_ended && span_ends(span_trim_end(buf_span(&gathered->head)), ":");
    return are_fields_cut_off(gathered, recorded);
}
