#include "text/unescape.h"

#include "base/escape.h"
#include "text/shape.h"

/* Longer ones first, where one starts another. */
static const struct line_end {
    const char *written, *meant;
} line_ends[] = {{"\\r\\n", "\r\n"}, {"\\n", "\n"},  {"#015#012", "\r\n"}, {"#012", "\n"},
                 {"^M^J", "\r\n"},   {"\r", "\r\n"}, {"<br>", "\n"}};

static const struct line_end *line_end_at(span text)
{
    if (!is_one_of(text.ptr[0], "\\#^\r<"))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(line_ends); i++)
        if (span_starts(text, line_ends[i].written))
            return &line_ends[i];
    return NULL;
}

/* Takes what follows a backslash. */
static void cut_escape(span *text, struct buf *out)
{
    const size_t digits = text->ptr[0] == 'u' ? 4 : text->ptr[0] == 'x' ? 2 : 0;
    uint32_t code = 0;
    size_t read = 0;
    for (; read < digits && read + 1 < text->len && hex_digit_value(text->ptr[read + 1]) >= 0;
         read++)
        code = code * 16 + (uint32_t)hex_digit_value(text->ptr[read + 1]);
    if (digits == 4 && read == digits)
        utf8_encode(out, code);
    else if (digits == 2 && read == digits)
        buf_add_char(out, (char)code);
    else if (text->ptr[0] == 't')
        buf_add_char(out, '\t');
    else if (is_one_of(text->ptr[0], "\\\"'/"))
        buf_add_char(out, text->ptr[0]);
    else
        buf_printf(out, "\\%c", text->ptr[0]);
    *text = span_skip(*text, 1 + (read == digits ? digits : 0));
}

/* Adds text up to the closing `quote`, if it is not NUL. */
static void add_unescaped(span text, char quote, bool backslashes, struct buf *out)
{
    while (text.len && (!quote || text.ptr[0] != quote)) {
        const struct line_end *line_end = line_end_at(text);
        if (line_end && backslashes == (line_end->written[0] == '\\')) {
            buf_add_string(out, line_end->meant);
            text = span_skip(text, strlen(line_end->written));
        } else if (backslashes && text.ptr[0] == '\\' && text.len > 1) {
            text = span_skip(text, 1);
            cut_escape(&text, out);
        } else {
            buf_add_char(out, text.ptr[0]);
            text = span_skip(text, 1);
        }
    }
}

static span find_first_line(span text)
{
    return span_ends(text, "v=0") ? span_skip(text, text.len - 3) : find_start_line(text, false);
}

bool unescape_lines(span line, struct buf *out)
{
    size_t piece = 0;
    for (size_t at = 0; at < line.len; at++) {
        const struct line_end *line_end = line_end_at(span_skip(line, at));
        if (!line_end)
            continue;
        const span first = find_first_line(span_skip(span_head(line, at), piece));
        piece = at + strlen(line_end->written);
        at = piece - 1;
        if (!first.ptr || span_trim(span_skip(line, piece)).len < 3)
            continue;
        const bool backslashes = line_end->written[0] == '\\';
        /* CR alone ends every line of the text, and not just the message's. */
        const char *start = line_end->written[0] == '\r' ? line.ptr : first.ptr;
        const bool quoted = backslashes && start > line.ptr && is_one_of(start[-1], "\"'");
        buf_clear(out);
        add_unescaped(span_between(start, span_end(line)), *(quoted ? start - 1 : ""), backslashes,
                      out);
        return true;
    }
    return false;
}
