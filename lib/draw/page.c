#include "draw/page.h"

#include "base/bounds.h"
#include "base/escape.h"
#include "draw/fit.h"

enum {
    USUAL_WIDTH = 100,
    USUAL_GAP = 14,    /* by which a page with no limit grows past that */
    SMALLEST_GAP = 3,  /* |->| */
    LABEL_PADDING = 6, /* |-- and --> */
    WIDEST_LABEL = 44,
    WIDEST_EDGE = 8, /* for half a heading, outside the first and the last lifeline */
    LOOP_ROOM = 4,   /* |--. */
};

static void start_line(struct page *page)
{
    page_fill(page, 0, page->width, ' ');
    for (size_t i = 0; page->has_lifelines && i < page->ladder->column_count; i++)
        page->cells.ptr[page->x[i]] = '|';
}

/* Cuts every gap down to `widest`, and returns where the last lifeline then stands. */
static size_t set_lifelines(struct page *page, const size_t *gaps, size_t widest)
{
    const size_t last = page->ladder->column_count - 1;
    for (size_t i = 0; i < last; i++)
        page->x[i + 1] = page->x[i] + smaller(gaps[i], widest);
    return page->x[last];
}

static bool place_lifelines(struct page *page)
{
    const struct ladder *ladder = page->ladder;
    const size_t first_heading = utf8_width(ladder->columns[0]),
                 last_heading = utf8_width(ladder->columns[ladder->column_count - 1]);
    const size_t edge = larger(LOOP_ROOM, smaller((last_heading + 1) / 2, WIDEST_EDGE));
    size_t gaps[MAX_LADDER_COLUMNS];
    fit_gaps(ladder, LABEL_PADDING, WIDEST_LABEL, gaps);
    page->x[0] = larger(page->margin, smaller(first_heading / 2, WIDEST_EDGE));
    for (size_t widest = MAX_NODE_NAME + LABEL_PADDING; widest >= SMALLEST_GAP; widest--)
        if (set_lifelines(page, gaps, widest) + edge <= page->width)
            return true;
    return false;
}

void page_open(struct page *page, struct buf *out, const struct ladder *ladder,
               struct text_style style)
{
    *page = (struct page){.out = out, .ladder = ladder, .colour = style.colour};
    page->margin = (ladder->time_width ? ladder->time_width + 1 : 0) + ladder_tag_width(ladder);
    page->width = style.width ? larger(style.width, NARROWEST_TEXT)
                              : larger(USUAL_WIDTH, ladder->column_count * USUAL_GAP);
    page->has_lifelines = place_lifelines(page);
    /* However wide the terminal, notes stay near the ladder and readable. */
    if (page->has_lifelines)
        page->width = smaller(page->width, page->x[ladder->column_count - 1] + USUAL_WIDTH);
    buf_reserve(&page->cells, page->width);
    page->cells.len = page->width;
    start_line(page);
}

void page_put(struct page *page, size_t at, span ascii)
{
    if (ascii.len)
        memcpy(page->cells.ptr + at, ascii.ptr, ascii.len);
}

void page_mark_margin(struct page *page, const struct row *row)
{
    const struct ladder *ladder = page->ladder;
    page_put(page, ladder->time_width - row->time.len, row->time);
    if (row_is_arrow(row) && ladder_has_legend(ladder)) {
        const span tag = ladder->calls[row->call].tag;
        page_put(page, page->margin - 1 - tag.len, tag);
    }
}

void page_fill(struct page *page, size_t start, size_t end, char c)
{
    memset(page->cells.ptr + start, c, excess(smaller(end, page->width), start));
}

void page_write_inked(const struct page *page, span text, const char *ink)
{
    const bool inked = page->colour && *ink;
    buf_add_string(page->out, inked ? ink : "");
    buf_add(page->out, text);
    buf_add_string(page->out, inked ? INK("0") : "");
}

void page_write_line(struct page *page, size_t at, span text, const char *ink)
{
    const span cells = buf_span(&page->cells);
    buf_add(page->out, text.len ? span_head(cells, at) : span_trim_end(cells));
    if (text.len) {
        page_write_inked(page, text, ink);
        buf_add(page->out, span_trim_end(span_skip(cells, at + utf8_width(text))));
    }
    buf_add_char(page->out, '\n');
    start_line(page);
}

void page_close(struct page *page)
{
    buf_free(&page->cells);
}
