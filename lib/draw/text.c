#include "base/escape.h"
#include "draw/fit.h"
#include "draw/page.h"

enum {
    NARROWEST_DETAILS = 18,
    LOOP_WIDTH = 3,
};

static const char *ink_of_call(size_t call)
{
    static const char *const inks[] = {INK("36"), INK("35"), INK("32"), INK("34")};
    return inks[call % COUNT_OF(inks)];
}

static const char *ink_of_arrow(const struct row *row)
{
    return row->is_repeat ? INK("2") : ink_of_call(row->call);
}

/* Adds the blanks from `start` up to `end`, with the lifelines that have begun. */
static void write_begun(const struct page *page, const bool *begun, size_t start, size_t end)
{
    const size_t offset = page->out->len;
    buf_printf(page->out, "%*s", (int)(end - start), "");
    for (size_t i = 0; i < page->ladder->column_count; i++)
        if (begun[i] && page->x[i] > start && page->x[i] + 1 < end)
            page->out->ptr[offset + page->x[i] - start] = '|';
}

/* Headings that would touch go on further lines, each still over its lifeline. */
static void write_headings(const struct page *page)
{
    const struct ladder *ladder = page->ladder;
    bool begun[MAX_LADDER_COLUMNS] = {false};
    for (size_t remaining = ladder->column_count; remaining; buf_add_char(page->out, '\n')) {
        size_t used = 0;
        for (size_t i = 0; i < ladder->column_count; i++) {
            span rest = ladder->columns[i];
            const span heading = fit_cut_line(&rest, page->width);
            const size_t size = utf8_width(heading),
                         at = fit_centred(size, page->x[i], 0, page->width);
            if (begun[i] || (used && at <= used))
                continue;
            write_begun(page, begun, used, at);
            page_write_inked(page, heading, INK("1"));
            used = at + size;
            begun[i] = true;
            remaining--;
        }
    }
}

/* Lays text over the lifelines, with a space on either side of it. */
static void write_over(struct page *page, size_t at, span line, const char *ink)
{
    page_fill(page, excess(at, 1), at + utf8_width(line) + 1, ' ');
    page_write_line(page, at, line, ink);
}

/* Writes text next to what occupies the cells `left` to `right`, on the side that suits it. */
static void write_beside(struct page *page, size_t left, size_t right, span text, const char *ink)
{
    const size_t before = excess(left, page->margin + 1), after = excess(page->width, right + 2);
    const bool goes_after = utf8_width(text) <= after || after >= before;
    do {
        const span line = fit_cut_line(&text, goes_after ? after : before);
        write_over(page, goes_after ? right + 2 : left - 1 - utf8_width(line), line, ink);
    } while (text.len);
}

/* Writes a line of at most `right - left - 3` cells between two lifelines. */
static void write_between(struct page *page, size_t left, size_t right, span line, const char *ink)
{
    page_write_line(page, (left + right + 1 - utf8_width(line)) / 2, line, ink);
}

/* The label goes in the shaft. The rest goes below a long arrow, or beside a short one. */
static void write_arrow(struct page *page, const struct row *row)
{
    const size_t left = page->x[row_left(row)], right = page->x[row_right(row)];
    const size_t room = right - left - 3, head = row->to > row->from ? right - 1 : left + 1;
    const span title = span_head(row->text, row->title_length);
    span details = span_trim(span_skip(row->text, title.len));
    const char *ink = ink_of_arrow(row);
    page_fill(page, left + 1, right, '-');
    page_fill(page, head, head + 1, row->to > row->from ? '>' : '<');

    if (utf8_width(row->text) <= room) {
        write_between(page, left, right, row->text, ink);
    } else if (utf8_width(title) <= room && room >= NARROWEST_DETAILS) {
        write_between(page, left, right, title, ink);
        while (details.len)
            write_between(page, left, right, fit_cut_line(&details, room), ink);
    } else if (title.len <= room && utf8_width(title) == title.len) {
        page_put(page, (left + right + 1 - title.len) / 2, title);
        write_beside(page, left, right, details, ink);
    } else {
        write_beside(page, left, right, row->text, ink);
    }
}

static void write_loop(struct page *page, const struct row *row)
{
    const size_t x = page->x[row->from];
    page_fill(page, x + 1, x + LOOP_WIDTH, '-');
    page_fill(page, x + LOOP_WIDTH, x + LOOP_WIDTH + 1, '.');
    write_beside(page, x, x + LOOP_WIDTH, row->text, ink_of_arrow(row));
    page_write_line(page, x + 1, SPAN("<-'"), INK_PLAIN);
}

static void write_event(struct page *page, const struct row *row)
{
    const size_t x = page->x[row->from];
    page_fill(page, x, x + 1, '*');
    write_beside(page, x, x, row->text, INK_PLAIN);
}

/* Wraps text over the whole width, with `mark` before each line. */
static void write_across(struct page *page, const char *mark, span text, const char *ink)
{
    const size_t at = page->margin + strlen(mark);
    while (text.len) {
        page_fill(page, page->margin, page->width, ' ');
        page_put(page, page->margin, span_of(mark));
        page_write_line(page, at, fit_cut_line(&text, page->width - at), ink);
    }
}

/* Where lifelines do not fit, a row names its nodes. */
static void write_listed(struct page *page, const struct row *row)
{
    const span *columns = page->ladder->columns;
    struct buf line = {0};
    buf_printf(&line, "%.*s", SPAN_ARG(columns[row->from]));
    if (row_is_arrow(row))
        buf_printf(&line, " -> %.*s", SPAN_ARG(columns[row->to]));
    buf_printf(&line, ": %.*s", SPAN_ARG(row->text));
    write_across(page, "", buf_span(&line), row_is_arrow(row) ? ink_of_arrow(row) : INK_PLAIN);
    buf_free(&line);
}

static void write_row(struct page *page, const struct row *row)
{
    page_mark_margin(page, row);
    if (row->kind == ROW_ERROR)
        write_across(page, "!! ", row->text, INK("1;31"));
    else if (row->kind == ROW_WARNING)
        write_across(page, "! ", row->text, INK("33"));
    else if (row->kind == ROW_COMMENT)
        write_across(page, "# ", row->text, INK_PLAIN);
    else if (!page->has_lifelines)
        write_listed(page, row);
    else if (row->kind == ROW_EVENT)
        write_event(page, row);
    else if (row->from == row->to)
        write_loop(page, row);
    else
        write_arrow(page, row);
}

static void write_legend(const struct page *page)
{
    buf_add_char(page->out, '\n');
    for (size_t i = 0; i < page->ladder->call_count; i++) {
        span tag = page->ladder->calls[i].tag, rest = page->ladder->calls[i].description;
        for (const size_t indent = tag.len + 1; rest.len; tag = NO_SPAN) {
            buf_printf(page->out, "%-*.*s", (int)indent, SPAN_ARG(tag));
            page_write_inked(page, fit_cut_line(&rest, page->width - indent), ink_of_call(i));
            buf_add_char(page->out, '\n');
        }
    }
}

void render_text(struct buf *out, const struct ladder *ladder, struct text_style style)
{
    struct page page;
    if (ladder->row_count == 0)
        return;
    page_open(&page, out, ladder, style);
    if (page.has_lifelines)
        write_headings(&page);
    for (size_t i = 0; i < ladder->row_count; i++)
        write_row(&page, &ladder->rows[i]);
    if (ladder_has_legend(ladder))
        write_legend(&page);
    page_close(&page);
}
