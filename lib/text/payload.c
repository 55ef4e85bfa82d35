#include "text/payload.h"

#include "base/bounds.h"
#include "text/shape.h"

enum { LARGEST_BLOCK = 1 << 20 };

/* Without -W byline, ngrep indents the payload, prints ".." for CRLF and wraps it anywhere. */
static bool is_run_together(span line)
{
    return span_starts(line, "  ") && span_find(line, SPAN(".."));
}

bool is_payload_block(const struct banner *banner, struct page *page)
{
    if (!(banner->style & BANNER_PACKET))
        return false;
    return banner->facts.envelope.transport == TRANSPORT_TCP || is_fragment(banner) ||
           ((banner->style & BANNER_SPACED) && is_run_together(page_plain(page, 0)));
}

static void drop_line_end(struct buf *text)
{
    if (span_ends(buf_span(text), "\n"))
        text->len--;
}

static bool ends_block(span line, const struct banner *banner)
{
    if (banner->style & BANNER_FOLLOWED)
        return span_is_digits(span_trim(line)) || is_divider(line);
    if (span_starts(line, "```") || span_is(line, "exit") || span_ends(line, "#exit"))
        return true;
    if (banner->style & BANNER_HEADERS)
        return is_banner(line) || (stamp_leads(line) && span_find(line, SPAN(" IP")));
    return is_banner(line) || span_is(line, "#") || span_starts(line, "##");
}

/* Adds lines with LF, less the line end that the tool put after the payload. */
static void read_lines(struct page *page, const struct banner *banner, struct buf *out)
{
    page->verbatim = true;
    for (size_t size; out->len < LARGEST_BLOCK && (size = lines_peek(page->lines, 0).len);) {
        const span line = page_plain(page, 0);
        if (ends_block(line, banner)) {
            if ((banner->style & BANNER_SPACED) && is_banner(line))
                drop_line_end(out);
            break;
        }
        buf_add(out, line);
        buf_add_char(out, '\n');
        lines_consume(page->lines, size);
    }
    drop_line_end(out);
}

static void split_run_together(struct buf *text)
{
    size_t length = 0;
    for (span rest = buf_span(text); rest.len;) {
        const span piece = span_skip(span_cut_line(&rest), 2);
        memmove(text->ptr + length, piece.ptr, piece.len);
        length += piece.len;
    }
    text->len = span_trim_end(span_head(buf_span(text), length)).len;
    /* From the end, since in an odd run of dots it is the first that is a dot. */
    for (size_t at = text->len; at >= 2; at--)
        if (text->ptr[at - 1] == '.' && text->ptr[at - 2] == '.')
            memcpy(text->ptr + at - 2, (char[]){'\r', '\n'}, 2);
}

/* Where tcpdump -A has done with the packet's headers, which may hold any character. */
static size_t payload_offset(span text, uint64_t size, bool continues)
{
    enum { MOST_HEADER_LINES = 4 };
    span rest = text;
    for (size_t i = 0; i < MOST_HEADER_LINES && !continues; i++) {
        const span start = find_start_line(span_cut_line(&rest), true);
        if (start.ptr && (size_t)(span_end(text) - start.ptr) <= size)
            return (size_t)(start.ptr - text.ptr);
    }
    size_t at = text.len;
    for (uint64_t counted = 0; at > 0 && counted < size; at--)
        counted += text.ptr[at - 1] == '\n' ? 2 : 1;
    /* A final CR is counted and not printed. Headers come in words of four bytes. */
    return at % 4 == 3 && at < text.len && !span_ends(text, "\n") ? at + 1 : at;
}

void payload_read(struct page *page, const struct banner *banner, bool continues, struct buf *out)
{
    buf_clear(out);
    /* sipgrep leaves a line after its banner, for the flags of TCP. */
    const span first = span_trim(page_plain(page, 0));
    if ((banner->style & BANNER_SPACED) && !banner->facts.envelope.frame &&
        (first.len == 0 || (first.len <= 8 && span_starts(first, "[") && span_ends(first, "]"))))
        lines_consume(page->lines, lines_peek(page->lines, 0).len);
    read_lines(page, banner, out);
    span text = buf_span(out);
    if (banner->style & BANNER_HEADERS)
        buf_drop_front(out, payload_offset(text, banner->facts.size, continues));
    else if (is_run_together(span_cut_line(&text)))
        split_run_together(out);
}

static bool decode_hex(span line, struct buf *out)
{
    for (size_t i = 0; i + 1 < line.len; i += 2) {
        const int high = hex_digit_value(line.ptr[i]), low = hex_digit_value(line.ptr[i + 1]);
        if (high < 0 || low < 0)
            return false;
        buf_add_char(out, (char)(high * 16 + low));
    }
    return line.len && line.len % 2 == 0;
}

/* The count is exact unless pasting or masking has changed the text. */
static void read_counted(struct page *page, const struct banner *banner, struct buf *out)
{
    struct lines *lines = page->lines;
    const size_t size = (size_t)banner->facts.size;
    if (lines_need(lines, size + 1) && lines_window(lines).ptr[size] == '\n' &&
        ends_block(without_line_end(lines_peek(lines, size + 1)), banner)) {
        buf_add(out, span_head(lines_window(lines), size));
        lines_consume(lines, size + 1);
    } else {
        read_lines(page, banner, out);
    }
}

bool payload_read_chunk(struct page *page, struct banner *banner, struct buf *out)
{
    enum { LONGEST_COUNT = 7 };
    const size_t heading_size = lines_peek(page->lines, 0).len;
    const span heading = page_plain(page, 0), word = span_trim(heading);
    buf_clear(out);
    const bool counted =
        word.len <= LONGEST_COUNT && span_to_number(word, MAX_MESSAGE_SIZE, &banner->facts.size);
    if (!counted && !decode_hex(word, out))
        return false;
    if (is_blank(heading.ptr[0])) {
        const struct endpoint first = banner->facts.envelope.from;
        banner->facts.envelope.from = banner->facts.envelope.to;
        banner->facts.envelope.to = first;
    }
    lines_consume(page->lines, heading_size);
    if (counted)
        read_counted(page, banner, out);
    return true;
}
