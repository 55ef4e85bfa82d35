#include "text/repair/wire_form.h"

#include "sip/body/body.h"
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

/* Blanks at the ends of lines are kept if Content-Length or the banner's size counts them. */
static void remove_pasted_blanks(struct gathered *gathered, uint64_t size)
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

/* Gathering ends each line with CRLF. In a log, a length that fits LF alone shows what was sent. */
static void restore_lf_body(struct gathered *gathered)
{
    struct buf *body = &gathered->body;
    uint64_t stated;
    gathered_length(gathered, &stated);
    if (!gathered->from_log || stated != body->len - count_newlines(buf_span(body)))
        return;
    size_t length = 0;
    for (size_t i = 0; i < body->len; i++)
        if (!span_starts(span_skip(buf_span(body), i), "\r\n"))
            body->ptr[length++] = body->ptr[i];
    body->len = length;
}

static unsigned repair_of_length(const struct gathered *gathered, span value)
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

static void write_length_field(struct buf *out, const struct sip_header *header, size_t length)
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

unsigned write_wire_form(struct gathered *gathered, uint64_t size, struct buf *out,
                         struct error *warning)
{
    restore_lf_body(gathered);
    remove_pasted_blanks(gathered, size);
    const size_t length = gathered->body.len;
    unsigned repairs = gathered->length_at ? 0 : REPAIR_NO_LENGTH;
    span rest = buf_span(&gathered->head), first_length = NO_SPAN;
    buf_clear(out);
    buf_add(out, span_cut(&rest, '\n'));
    buf_add_char(out, '\n');
    for (struct sip_header header; sip_cut_header(&rest, &header);) {
        unsigned repair = 0;
        if (header.id == SIP_H_CONTENT_LENGTH) {
            repair = repair_of_length(gathered, header.value);
            /* Two that are spelt differently would not frame, though both were right. */
            if (first_length.ptr && !repair && !span_equal(first_length, header.value))
                repair = REPAIR_LAYOUT;
            first_length = header.value;
        }
        if (repair == REPAIR_WRONG_LENGTH && !(repairs & repair))
            fail(warning, "Content-Length is %.*s, but the body has %zu bytes; corrected",
                 SPAN_ARG(span_head(header.value, 24)), length);
        if (repair)
            write_length_field(out, &header, length);
        else
            buf_add(out, header.line);
        repairs |= repair;
    }
    if (gathered->elided && !gathered->type_at && span_starts(buf_span(&gathered->body), "v=0"))
        buf_add_string(out, "Content-Type: " SDP_MEDIA_TYPE "\r\n");
    if (!gathered->length_at)
        buf_printf(out, "Content-Length: %zu\r\n", length);
    buf_add_string(out, "\r\n");
    buf_add(out, buf_span(&gathered->body));
    return repairs;
}
