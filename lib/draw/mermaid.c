#include "base/escape.h"
#include "draw/render.h"
#include "draw/script.h"

/* After these words Mermaid reads a colon as syntax, wherever they stand. */
static bool has_keyword(span text)
{
    return span_find_nocase(text, SPAN("wrap")) || span_find(text, SPAN("style")) ||
           span_find(text, SPAN("classDef"));
}

/* All but plain punctuation becomes an entity code. So does what Mermaid stores those as. */
static void escape(struct buf *out, span text)
{
    enum { PILCROW = 0xb6, FL_LIGATURE = 0xfb02 };
    const bool colon_is_safe = !has_keyword(text);
    uint32_t c;
    for (size_t size; (size = utf8_decode(text, &c)) > 0; text = span_skip(text, size)) {
        const char first = text.ptr[0];
        const bool safe = size > 1 ? c != PILCROW && c != FL_LIGATURE
                                   : is_alnum(first) || is_one_of(first, " !()+,-./=?@[]_") ||
                                         (first == ':' && colon_is_safe);
        if (safe)
            buf_add(out, span_head(text, size));
        else
            buf_printf(out, "#%u;", c);
    }
}

static void declare(struct buf *out, size_t column, span heading)
{
    buf_printf(out, "participant " COLUMN_ID " as %.*s\n", column, SPAN_ARG(heading));
}

void render_mermaid(struct buf *out, const struct ladder *ladder)
{
    static const struct language mermaid = {
        .start = "sequenceDiagram\n",
        .end = "",
        .request = "->>",
        .response = "-->>",
        .note = "Note over",
        .line_break = "<br/>",
        .declare = declare,
        .escape = escape,
    };
    script_write(out, ladder, &mermaid);
}
