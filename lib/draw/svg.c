#include "draw/svg.h"

#include "base/escape.h"
#include "draw/fit.h"
#include "draw/render.h"

/* Monospaced type is about 0.6 em wide whatever the font, so text is measured without one. */
#define FONT \
    "font-family=\"Menlo,Consolas,'DejaVu Sans Mono','Liberation Mono',monospace\" font-size=\"13\""
#define DARK "#1f2937"
#define GREY "#6b7280"

/* In pixels. */
static const size_t CELL = 8, LINE = 16, BASELINE = 12, PAD = 6, EDGE = 16, HEAD = 9, LOOP = 28,
                    SAMPLE = 48, NARROWEST = 480;

/* In cells. */
enum { WIDEST_LABEL = 34, WIDEST_EVENT = 30, LABEL_PADDING = 3 };

struct pen {
    const char *colour, *dashes;
};

struct paper {
    const char *fill, *border;
    size_t border_width;
    bool is_bold;
};

static const struct paper papers[] = {
    [ROW_EVENT] = {"#fef9c3", "#ca8a04", 1, false},
    [ROW_COMMENT] = {"#f3f4f6", "#9ca3af", 1, false},
    [ROW_WARNING] = {"#ffedd5", "#c2410c", 1, true},
    [ROW_ERROR] = {"#fee2e2", "#b91c1c", 3, true},
};

static struct pen pen_of(size_t call)
{
    static const char *const colours[] = {"#1d4ed8", "#b45309", "#047857", "#7e22ce", "#be185d"};
    static const char *const dashes[] = {"none", "8 4", "2 3", "10 3 2 3"};
    return (struct pen){colours[call % COUNT_OF(colours)], dashes[call % COUNT_OF(dashes)]};
}

static size_t pixels(span text)
{
    return utf8_width(text) * CELL;
}

void svg_open(struct canvas *canvas, const struct ladder *ladder)
{
    const size_t count = ladder->column_count;
    size_t gaps[MAX_LADDER_COLUMNS];
    *canvas = (struct canvas){.ladder = ladder, .margin = EDGE + ladder->time_width * CELL + PAD};
    fit_gaps(ladder, LABEL_PADDING + ladder_tag_width(ladder), WIDEST_LABEL, gaps);
    canvas->x[0] = canvas->margin + (count ? pixels(ladder->columns[0]) / 2 : 0) + EDGE;
    for (size_t i = 0; i < count; i++)
        canvas->x[i + 1] = canvas->x[i] + gaps[i] * CELL;
    canvas->width = larger(canvas->x[count], NARROWEST);
}

static void draw_box(struct canvas *canvas, size_t x, size_t width, size_t height,
                     const struct paper *paper)
{
    buf_printf(
        &canvas->marks,
        "<rect x=\"%zu\" y=\"%zu\" width=\"%zu\" height=\"%zu\" rx=\"4\" fill=\"%s\" stroke=\"%s\" stroke-width=\"%zu\"/>\n",
        x, canvas->y, width, height, paper->fill, paper->border, paper->border_width);
}

/* One line at the present height, with its first `bold` bytes in bold. */
static void draw_text(struct canvas *canvas, size_t x, span text, size_t bold, const char *colour)
{
    struct buf *marks = &canvas->marks;
    buf_printf(marks, "<text x=\"%zu\" y=\"%zu\" fill=\"%s\">", x, canvas->y + BASELINE, colour);
    if (bold) {
        buf_add_string(marks, "<tspan font-weight=\"bold\">");
        escape_markup(marks, span_head(text, bold));
        buf_add_string(marks, "</tspan>");
    }
    escape_markup(marks, span_skip(text, bold));
    buf_add_string(marks, "</text>\n");
}

static void draw_paragraph(struct canvas *canvas, size_t x, span text, size_t cells, bool is_bold)
{
    for (; text.len; canvas->y += LINE) {
        const span line = fit_cut_line(&text, cells);
        draw_text(canvas, x, line, is_bold ? line.len : 0, DARK);
    }
}

/* A time is shown when it changes. */
static void draw_time(struct canvas *canvas, const struct row *row)
{
    if (row->time.len && (row == canvas->ladder->rows || !span_equal(row->time, row[-1].time)))
        draw_text(canvas, canvas->margin - PAD - pixels(row->time), row->time, 0, GREY);
}

void svg_draw_headings(struct canvas *canvas)
{
    static const struct paper paper = {DARK, DARK, 1, true};
    for (size_t i = 0; i < canvas->ladder->column_count; i++) {
        const span heading = canvas->ladder->columns[i];
        const size_t x = canvas->x[i] - pixels(heading) / 2;
        canvas->y = EDGE;
        draw_box(canvas, x - 2 * PAD, pixels(heading) + 4 * PAD, LINE + 2 * PAD, &paper);
        canvas->y += PAD;
        draw_text(canvas, x, heading, heading.len, "#fff");
    }
    canvas->lifelines_top = EDGE + LINE + 2 * PAD;
    canvas->lifelines_bottom = canvas->y = canvas->lifelines_top + PAD;
}

/* A label stands by its sender, on a white ground that hides the lifelines that it crosses. */
static void draw_label(struct canvas *canvas, const struct row *row, const char *colour)
{
    const size_t left = canvas->x[row_left(row)],
                 right = canvas->x[larger(row_right(row), row_left(row) + 1)];
    buf_clear(&canvas->text);
    ladder_write_tagged(&canvas->text, canvas->ladder, row);
    const span label = buf_span(&canvas->text);
    const size_t title_end = label.len - row->text.len + row->title_length;
    const size_t cells = (right - left) / CELL - LABEL_PADDING;
    for (span rest = label; rest.len; canvas->y += LINE) {
        const size_t bold = row->is_repeat ? 0 : excess(title_end, label.len - rest.len);
        const span line = fit_cut_line(&rest, cells);
        const size_t x = row->to >= row->from ? left + CELL : right - CELL - pixels(line);
        if (row_right(row) - row_left(row) > 1)
            buf_printf(&canvas->marks,
                       "<path class=\"ground\" d=\"M%zu %zuh%zuv%zuH%zuz\" fill=\"#fff\"/>\n", x,
                       canvas->y, pixels(line), LINE, x);
        draw_text(canvas, x, line, bold, colour);
    }
}

/* Starts a stroke, to which the caller adds the rest of the path and the end of the element. */
static void start_stroke(struct canvas *canvas, struct pen pen, size_t x, size_t y)
{
    buf_printf(
        &canvas->marks,
        "<path fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"%s\" d=\"M%zu %zu",
        pen.colour, pen.dashes, x, y);
}

/* A request has a solid head and a response a hollow one. */
static void draw_arrow(struct canvas *canvas, const struct row *row)
{
    struct pen pen = pen_of(row->call);
    pen.colour = row->is_repeat ? GREY : pen.colour;
    const size_t tip = canvas->x[row->to], base = row->to > row->from ? tip - HEAD : tip + HEAD;
    buf_add_string(&canvas->marks, "<g class=\"arrow\">\n");
    canvas->y += PAD / 2;
    draw_label(canvas, row, pen.colour);
    start_stroke(canvas, pen, canvas->x[row->from], canvas->y + 2);
    if (row->from == row->to) {
        buf_printf(&canvas->marks, "h%zuv%zu", LOOP, 2 * PAD);
        canvas->y += 2 * PAD;
    }
    buf_printf(&canvas->marks,
               "H%zu\"/>\n<path fill=\"%s\" stroke=\"%s\" d=\"M%zu %zuL%zu %zuv8z\"/>\n</g>\n",
               base, row->kind == ROW_REQUEST ? pen.colour : "#fff", pen.colour, tip, canvas->y + 2,
               base, canvas->y - 2);
    canvas->y -= HEAD;
    draw_time(canvas, row);
    canvas->y += LINE;
}

/* An event may cover several lifelines, so a pin marks its own. */
static void draw_note(struct canvas *canvas, const struct row *row)
{
    const struct paper *paper = &papers[row->kind];
    const size_t right = canvas->width - PAD, room = right - canvas->margin;
    const size_t cells =
        smaller((room - 2 * PAD) / CELL, row->kind == ROW_EVENT ? WIDEST_EVENT : SIZE_MAX);
    size_t width = 0, height = PAD;
    for (span rest = row->text; rest.len; height += LINE)
        width = larger(width, pixels(fit_cut_line(&rest, cells)) + 2 * PAD);
    width = row->kind == ROW_EVENT ? width : room;
    const size_t x = fit_centred(width, canvas->x[row->from], canvas->margin, right);
    canvas->y += PAD;
    draw_box(canvas, x, width, height, paper);
    if (row->kind == ROW_EVENT)
        buf_printf(&canvas->marks, "<circle cx=\"%zu\" cy=\"%zu\" r=\"3.5\" fill=\"%s\"/>\n",
                   canvas->x[row->from], canvas->y, paper->border);
    canvas->y += PAD / 2;
    draw_time(canvas, row);
    draw_paragraph(canvas, x + PAD, row->text, cells, paper->is_bold);
    canvas->y += PAD;
}

void svg_draw_row(struct canvas *canvas, const struct row *row)
{
    if (row_is_arrow(row))
        draw_arrow(canvas, row);
    else
        draw_note(canvas, row);
    canvas->lifelines_bottom = canvas->y;
}

void svg_draw_foot(struct canvas *canvas)
{
    const struct ladder *ladder = canvas->ladder;
    canvas->lifelines_bottom = canvas->y + PAD;
    canvas->y += EDGE;
    for (size_t i = 0; ladder_has_legend(ladder) && i < ladder->call_count; i++) {
        const struct ladder_call *call = &ladder->calls[i];
        const size_t tag = EDGE + SAMPLE + CELL, description = tag + pixels(call->tag) + CELL;
        start_stroke(canvas, pen_of(i), EDGE, canvas->y + LINE / 2);
        buf_printf(&canvas->marks, "h%zu\"/>\n", SAMPLE);
        draw_text(canvas, tag, call->tag, call->tag.len, pen_of(i).colour);
        draw_paragraph(canvas, description, call->description,
                       (canvas->width - EDGE - description) / CELL, false);
        canvas->y += PAD / 2;
    }
    canvas->y += PAD;
}

void svg_write(struct canvas *canvas, struct buf *out)
{
    buf_printf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%zu\" height=\"%zu\" viewBox=\"0 0 %zu %zu\" " FONT
        ">\n"
        "<rect class=\"ground\" width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n<path stroke=\"#9ca3af\" d=\"",
        canvas->width, canvas->y, canvas->width, canvas->y);
    for (size_t i = 0; i < canvas->ladder->column_count; i++)
        buf_printf(out, "M%zu %zuV%zu", canvas->x[i], canvas->lifelines_top,
                   canvas->lifelines_bottom);
    buf_add_string(out, "\"/>\n");
    buf_add(out, buf_span(&canvas->marks));
    buf_add_string(out, "</svg>\n");
    buf_clear(&canvas->marks);
    canvas->y = canvas->lifelines_top = canvas->lifelines_bottom = 0;
}

void svg_close(struct canvas *canvas)
{
    buf_free(&canvas->marks);
    buf_free(&canvas->text);
}

void render_svg(struct buf *out, const struct ladder *ladder)
{
    struct canvas canvas;
    svg_open(&canvas, ladder);
    svg_draw_headings(&canvas);
    for (size_t i = 0; i < ladder->row_count; i++)
        svg_draw_row(&canvas, &ladder->rows[i]);
    svg_draw_foot(&canvas);
    buf_add_string(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    svg_write(&canvas, out);
    svg_close(&canvas);
}
