#include "text/other.h"

#include "text/opening.h"
#include "text/shape.h"

bool is_decoded_start_line(span line)
{
    line = span_head(line, 256);
    return span_find(line, SPAN("Request-Line: ")) || span_find(line, SPAN("Status-Line: "));
}

bool is_own_json(span line)
{
    return span_starts(line, "{\"time\":") && span_find(line, SPAN(",\"headers\":["));
}

const char *remains_of_message(span line, bool announced)
{
    line = span_trim(line);
    if (span_find(line, SPAN("SIP/2.0 ")) && span_find(line, SPAN(" Via:")) &&
        span_find(line, SPAN(" CSeq:")))
        return "a message that has lost its line ends";
    if (span_starts(line, "CSeq: "))
        return "header fields that follow no start line";
    if (announced && is_usual_start_line(line) && find_start_line(line, false).ptr)
        return "a start line that no header fields follow";
    return NULL;
}

enum text_kind kind_with_line(enum text_kind so_far, span line)
{
    line = span_trim(line);
    if (so_far != TEXT_EMPTY && so_far != TEXT_OTHER)
        return so_far;
    if (is_binary(line))
        return TEXT_BINARY;
    if (is_own_json(line))
        return TEXT_OWN_JSON;
    if (is_decoded_start_line(line))
        return TEXT_DECODED_TREE;
    if (so_far == TEXT_EMPTY && line.len > 1 && line.ptr[0] == '<' &&
        (is_alpha(line.ptr[1]) || is_one_of(line.ptr[1], "?!")))
        return TEXT_XML;
    if (so_far == TEXT_EMPTY && (span_starts(line, "HTTP/") || span_find(line, SPAN(" HTTP/"))))
        return TEXT_HTTP;
    return TEXT_OTHER;
}

static void add_with_line_ends(struct buf *out, span text, const char *line_end)
{
    while (text.len) {
        buf_add(out, span_cut_line(&text));
        buf_add_string(out, line_end);
    }
}

static bool has_same_lines(span a, span b)
{
    while (a.len && b.len)
        if (!span_equal(span_cut_line(&a), span_cut_line(&b)))
            return false;
    return a.len == b.len;
}

bool take_bare_sdp(struct taker *taker, struct lines *lines, struct buf *sdp)
{
    struct gathered *gathered = &taker->gathered;
    page_start(&taker->page, lines);
    if (!open_sdp(&taker->page))
        return false;
    const struct line first = page_line(&taker->page, 0);
    const bool padded = span_trim_end(first.text).len < first.text.len;
    const bool crlf = first.crlf || (first.marked && taker->page.mark[0] != '<');
    const bool spaced = page_line(&taker->page, first.next).kind == LINE_BLANK;
    buf_clear(&gathered->body);
    buf_clear(&gathered->head);
    *gathered = (struct gathered){.head = gathered->head, .body = gathered->body, .gaps = spaced};
    gather_sdp(gathered, &taker->page, 0);
    if (gathered->too_large)
        refuse_too_large(taker, lines->number);
    if (padded)
        trim_line_ends(&gathered->body);

    const span raw = span_head(lines_window(lines), gathered->end);
    buf_clear(sdp);
    if (has_same_lines(raw, buf_span(&gathered->body)))
        buf_add(sdp, raw);
    else
        add_with_line_ends(sdp, buf_span(&gathered->body), crlf ? "\r\n" : "\n");
    lines_consume(lines, gathered->end);
    return true;
}
