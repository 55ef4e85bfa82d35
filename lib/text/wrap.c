#include "text/wrap.h"

#include "text/lines.h"
#include "text/shape.h"

enum { NARROWEST_PAGE = 40, NARROWEST_USUAL_PAGE = 60 };

static void add_piece(struct wrap *wrap, struct buf *text, span piece)
{
    for (size_t i = 0; i < piece.len; i++) {
        const char c = piece.ptr[i];
        if (c == '\\')
            i++;
        else if (c == '"')
            wrap->in_quotes = !wrap->in_quotes;
        else if (!wrap->in_quotes && (c == '<' || c == '>'))
            wrap->in_angles = c == '<';
    }
    wrap->width = piece.len;
    if (piece.len > wrap->widest)
        wrap->widest = piece.len;
    buf_add(text, piece);
    buf_add_string(text, "\r\n");
}

void wrap_add_line(struct wrap *wrap, struct buf *text, span line)
{
    if (line.len == 0 || !is_blank(line.ptr[0]))
        wrap->in_angles = wrap->in_quotes = false;
    add_piece(wrap, text, line);
}

static bool is_usual_margin(size_t width)
{
    static const size_t margins[] = {60, 64, 70, 72, 75, 76, 78, 79, 80, 100, 120, 132};
    for (size_t i = 0; i < COUNT_OF(margins); i++)
        if (width == margins[i])
            return true;
    return false;
}

static bool is_full(const struct wrap *wrap)
{
    return wrap->width >= NARROWEST_PAGE && wrap->width == wrap->widest;
}

static bool is_at_margin(const struct wrap *wrap)
{
    return is_full(wrap) && (wrap->width == wrap->margin || is_usual_margin(wrap->width));
}

/* As Via does before its host. */
static bool ends_with_protocol(span line)
{
    const span tail = span_skip(line, line.len > 11 ? line.len - 11 : 0);
    return span_starts(tail, "SIP/2.0/");
}

static bool lacks_value(span line)
{
    return span_ends(line, ":") && field_name(line).len == line.len - 1;
}

/* Whether the break took the place of a space. */
static bool hides_space(const struct wrap *wrap, span before, span after)
{
    if (ends_with_protocol(before) || lacks_value(before))
        return true;
    if (wrap->in_angles || is_at_margin(wrap) || is_one_of(after.ptr[0], ";,>"))
        return false;
    if (span_ends(before, ","))
        return span_find(before, SPAN(", ")) || !span_chr(span_head(before, before.len - 1), ',');
    if (span_ends(before, ";"))
        return span_find(before, SPAN("; ")) != NULL;
    return !is_full(wrap) && !is_one_of(span_end(before)[-1], "-=/:@");
}

void wrap_join(struct wrap *wrap, struct buf *text, span line)
{
    const span last = last_line_of(buf_span(text)), before = span_trim_end(last);
    const bool padded = before.len < last.len;
    bool spaced = false;
    if (before.len && !is_blank(line.ptr[0]))
        spaced =
            padded ? !wrap->in_angles && !span_ends(before, "-") : hides_space(wrap, before, line);
    if (is_full(wrap) && !spaced)
        wrap->margin = wrap->width;
    text->len -= 2 + last.len - before.len;
    if (spaced)
        buf_add_char(text, ' ');
    add_piece(wrap, text, line);
}

bool wrap_is_unfinished(const struct wrap *wrap, span text)
{
    const span last = span_trim_end(last_line_of(text));
    return wrap->in_angles || wrap->in_quotes || ends_with_protocol(last) || span_ends(last, ",") ||
           span_ends(last, ";");
}

enum wrap_evidence wrap_evidence(const struct wrap *wrap, span text, span line)
{
    const span last = last_line_of(text), before = span_trim_end(last);
    if (is_blank(line.ptr[0]))
        return wrap->width == wrap->margin ? WRAP_PLAIN : WRAP_NONE;
    const bool has_syntax = has_any_of(line, ";=<>@\"");
    if (wrap_is_unfinished(wrap, text) || is_one_of(line.ptr[0], ";,") ||
        span_starts(line, "<sip") || span_starts(line, "<tel:") || wrap->width == wrap->margin)
        return WRAP_PLAIN;
    if (has_syntax && (lacks_value(before) || span_ends(before, "-") || span_ends(before, "=")))
        return WRAP_PLAIN;
    if (is_at_margin(wrap) || (is_full(wrap) && (has_syntax || has_any_of(line, "0123456789,"))))
        return WRAP_LIKELY;
    const size_t unbroken = wrap->width + span_cut_word(&line).len;
    const bool overflows = unbroken >= NARROWEST_USUAL_PAGE && unbroken >= wrap->widest;
    return overflows && (has_syntax || before.len < last.len) ? WRAP_LIKELY : WRAP_NONE;
}
