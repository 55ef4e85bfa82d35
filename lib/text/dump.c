#include "text/dump.h"

static bool is_hex(span digits)
{
    for (size_t i = 0; i < digits.len; i++)
        if (hex_digit_value(digits.ptr[i]) < 0)
            return false;
    return digits.len && digits.len % 2 == 0;
}

bool dump_add_hex(span digits, struct buf *out)
{
    if (!is_hex(digits))
        return false;
    for (size_t i = 0; i < digits.len; i += 2)
        buf_add_char(
            out, (char)(hex_digit_value(digits.ptr[i]) * 16 + hex_digit_value(digits.ptr[i + 1])));
    return true;
}

/* The columns that hold a line's sixteen bytes: after tcpdump's offset, or after ngrep's indent. */
static span hex_columns(span line)
{
    enum { OFFSET = sizeof "0x0000:  " - 1, TCPDUMP_WIDTH = 39, NGREP_WIDTH = 52 };
    const span text = span_trim_start(line);
    if (span_starts(text, "0x") && span_starts(span_skip(text, OFFSET - 3), ":  "))
        return span_head(span_skip(text, OFFSET), TCPDUMP_WIDTH);
    return span_starts(line, "  ") && line.len > NGREP_WIDTH && is_blank(line.ptr[4])
               ? span_head(line, NGREP_WIDTH)
               : NO_SPAN;
}

bool is_dump_line(span line)
{
    span columns = span_trim(hex_columns(line));
    bool all_hex = columns.len > 0;
    while (all_hex && columns.len)
        all_hex = is_hex(span_cut_word(&columns));
    return all_hex;
}

void dump_decode(struct buf *text)
{
    struct buf bytes = {0};
    for (span rest = buf_span(text); rest.len;) {
        const span line = span_cut_line(&rest);
        for (span columns = is_dump_line(line) ? hex_columns(line) : NO_SPAN; columns.len;)
            dump_add_hex(span_cut_word(&columns), &bytes);
    }
    buf_free(text);
    *text = bytes;
}
