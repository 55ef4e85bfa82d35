#include "base/escape.h"
#include "draw/render.h"
#include "draw/svg.h"

/*
 * Each arrow is the summary of a details element, so the browser itself opens its message, by
 * mouse, keyboard or search. The page needs no script, and its policy allows none.
 */
static const char page_start[] =
    "<!DOCTYPE html>\n"
    "<html lang=\"en\">\n"
    "<head>\n"
    "<meta charset=\"utf-8\"/>\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
    "<meta name=\"viewport\" content=\"width=device-width\"/>\n"
    "<title>SIP flow</title>\n"
    "<style>\n"
    "html { scroll-padding-top: 56px }\n"
    "body { width: min-content; margin: 0 auto; background: #fff; color: #1f2937 }\n"
    "header { position: sticky; top: 0 }\n"
    "p { margin: 12px 16px 0; font: 13px sans-serif; color: #6b7280 }\n"
    "svg, summary { display: block }\n"
    "summary { cursor: pointer; outline-offset: -2px }\n"
    "summary::-webkit-details-marker { display: none }\n"
    "summary:hover .ground, [open] .ground { fill: #eff6ff }\n"
    "pre { margin: 0 6px 6px; padding: 10px; border: 1px solid #bfdbfe; background: #f8fafc;\n"
    "      font: 12px/1.4 monospace; white-space: pre-wrap; overflow-wrap: anywhere }\n"
    "</style>\n"
    "</head>\n"
    "<body>\n"
    "<p>Click an arrow, or use Tab and Enter, to see its message.</p>\n";

/* Line ends and tabs keep their meaning; every other control is made visible. */
static void write_lines(struct buf *out, span text)
{
    while (text.len) {
        span line = span_cut_line(&text);
        for (; span_chr(line, '\t'); buf_add_char(out, '\t'))
            escape_markup(out, span_cut(&line, '\t'));
        escape_markup(out, line);
        buf_add_char(out, '\n');
    }
}

static void write_row(struct canvas *canvas, struct buf *out, const struct row *row)
{
    svg_draw_row(canvas, row);
    if (!row_is_arrow(row)) {
        svg_write(canvas, out);
        return;
    }
    buf_add_string(out, "<details><summary>");
    svg_write(canvas, out);
    buf_add_string(out, "</summary><pre>");
    write_lines(out, row->envelope);
    write_lines(out, row->message);
    buf_add_string(out, "</pre></details>\n");
}

void render_html(struct buf *out, const struct ladder *ladder)
{
    struct canvas canvas;
    svg_open(&canvas, ladder);
    buf_add_string(out, page_start);
    buf_add_string(out, "<header>");
    svg_draw_headings(&canvas);
    svg_write(&canvas, out);
    buf_add_string(out, "</header>\n");
    for (size_t i = 0; i < ladder->row_count; i++)
        write_row(&canvas, out, &ladder->rows[i]);
    svg_draw_foot(&canvas);
    svg_write(&canvas, out);
    buf_add_string(out, "</body>\n</html>\n");
    svg_close(&canvas);
}
