#include "base/bounds.h"
#include "text/repair/gather.h"
#include "text/wire.h"

/* Copies the body as it stands, if it is binary or the fields before it still have their CRs. */
static bool gather_raw(struct gathered *gathered, struct page *page, uint64_t stated)
{
    const size_t at = gathered->end;
    if (!gathered->closed || gathered->gaps || page->prefix.len || page->mark ||
        stated > MAX_MESSAGE_SIZE)
        return false;
    const enum body_type type = gathered_body_type(gathered);
    if ((!gathered->crlf && type == BODY_SDP) || !lines_need(page->lines, at + (size_t)stated))
        return false;
    const struct body_extent body = {at, (size_t)stated};
    const span bytes = span_head(span_skip(lines_window(page->lines), at), body.size);
    if (!(gathered->crlf || is_binary(bytes)) || overlaps_next_message(bytes, type) ||
        !wire_body_ends(page->lines, body, type, gathered->logged))
        return false;
    buf_add(&gathered->body, span_head(span_skip(lines_window(page->lines), at), body.size));
    return gathered_include(gathered, &(struct line){.next = at + body.size, .ended = true});
}

/* Whether the lines so far are `stated` bytes, with or without the last line end. */
static bool fit_to_length(struct gathered *gathered, const struct page *page,
                          const struct line *last, size_t line_count, uint64_t stated)
{
    struct buf *body = &gathered->body;
    const bool may_count_lf =
        (!gathered->crlf || gathered->from_log) && gathered_body_type(gathered) != BODY_MULTIPART;
    const size_t with_lf = may_count_lf ? body->len - line_count : body->len;
    if (body->len == stated || with_lf == stated) {
        gathered->supplied_line_end = !gathered->last_ended;
        return true;
    }
    /* The dot that ends the last line may be its own. */
    const bool own_dot = last->marked && page->mark[0] == '.' && body->len - 1 == stated;
    if (!own_dot && body->len - 2 != stated && (!may_count_lf || with_lf - 1 != stated))
        return false;
    body->len -= 2;
    if (own_dot)
        buf_add_char(body, '.');
    return true;
}

/* Takes lines up to `limit` until they make up the stated length. An opaque body may have any. */
static bool gather_lines_to_length(struct gathered *gathered, struct page *page, uint64_t stated,
                                   size_t limit)
{
    const enum body_type type = gathered_body_type(gathered);
    const bool is_opaque = type != BODY_SDP && type != BODY_UNTYPED;
    bool fits = false;
    page->verbatim = true;
    for (size_t count = 0; !fits && gathered->body.len - count < stated && gathered->end < limit;) {
        const struct line line = page_line(page, gathered->end);
        if (line.kind == LINE_NONE ||
            (!is_opaque && (line.kind == LINE_START || line.kind == LINE_BOUNDARY)))
            break;
        buf_add(&gathered->body, line.text);
        buf_add_string(&gathered->body, "\r\n");
        if (!gathered_include(gathered, &line))
            break;
        fits = fit_to_length(gathered, page, &line, ++count, stated);
    }
    page->verbatim = false;
    return fits;
}

static void start_over(struct gathered *gathered, const struct gathered *before)
{
    const struct buf body = gathered->body;
    *gathered = *before;
    gathered->body = body;
    buf_clear(&gathered->body);
}

static bool gather_counted(struct gathered *gathered, struct page *page, uint64_t stated)
{
    struct lines *lines = page->lines;
    if (gathered->gaps > 1 || lines->position + gathered->end < lines->uncounted_until)
        return false;
    const struct gathered before = *gathered;
    const enum body_type type = gathered_body_type(gathered);
    if (gather_lines_to_length(gathered, page, stated, SIZE_MAX) &&
        has_proper_end(buf_span(&gathered->body), type) &&

        (gathered->amid_prose || page_line(page, gathered->end).kind != LINE_TEXT))
        return true;
    lines->uncounted_until = lines->position + gathered->end;
    start_over(gathered, &before);
    return false;
}

/* SDP shows where it ends. The length can only tell about empty lines and the last line end. */
static void gather_sdp_of_length(struct gathered *gathered, struct page *page, size_t at,
                                 uint64_t stated)
{
    const struct gathered before = *gathered;
    gather_sdp(gathered, page, at);
    const size_t end = gathered->end;
    const bool edited = gathered->crlf && !gathered->logged && gathered->body.len > stated &&
                        span_ends(span_head(lines_window(page->lines), end), "\r\n");
    if (gathered->body.len == stated + 2 && !edited) {
        gathered->body.len -= 2;
        return;
    }
    if (stated && gathered->body.len < stated && !gathered->too_large) {
        const size_t limit = page_skip_blanks(page, end, NULL).at;
        start_over(gathered, &before);
        if (gather_lines_to_length(gathered, page, stated, limit) && gathered->end >= end &&
            gathered->body.len == stated)
            return;
        start_over(gathered, &before);
        gather_sdp(gathered, page, at);
    }
    gathered->supplied_line_end = !gathered->last_ended;
}

/* How many more elements a line of XML opens than it closes. */
static ptrdiff_t depth_change(span text)
{
    ptrdiff_t change = 0;
    for (size_t i = 0; i + 1 < text.len; i++) {
        if (text.ptr[i] == '<' && is_alpha(text.ptr[i + 1]))
            change++;
        else if (span_starts(span_skip(text, i), "</") || span_starts(span_skip(text, i), "/>"))
            change--;
    }
    return change;
}

static void gather_xml(struct gathered *gathered, struct page *page, size_t at)
{
    for (ptrdiff_t depth = 0;; at = gathered->end) {
        size_t blanks;
        const struct line line = page_skip_blanks(page, at, &blanks);
        if (line.kind != LINE_TEXT)
            return;
        if (line.is_entry && gathered->from_log) {
            gathered_skip(gathered, &line);
            if (!gathered_include(gathered, &line))
                return;
            continue;
        }
        gathered_add_gap(gathered, blanks);
        wrap_add_line(&gathered->wrap, &gathered->body, line.text);
        depth += depth_change(line.text);
        const bool closes = span_find(line.text, SPAN("</")) || span_find(line.text, SPAN("/>"));
        if (!gathered_include(gathered, &line) || (closes && depth <= 0))
            return;
    }
}

/* Nothing in such a body shows its end, so amid prose it is one paragraph. */
static void gather_text(struct gathered *gathered, struct page *page, size_t at, uint64_t stated)
{
    for (;; at = gathered->end) {
        size_t blanks;
        const struct line line = page_skip_blanks(page, at, &blanks);
        const bool first = gathered->body.len == 0;
        if (!first && (line.kind != LINE_TEXT || line.foreign))
            return;
        if (blanks > (gathered->gaps > 1) && !stated)
            gathered_warn(gathered, &line,
                          gathered->amid_prose
                              ? "with no Content-Length to go by, ended the body before this line"
                              : "with no Content-Length to go by, took this line for body too");
        if (blanks > (gathered->gaps > 1) && gathered->amid_prose)
            return;
        if (blanks && stated && (gathered->body.len == stated || gathered->body.len == stated + 2))
            return;
        gathered_add_gap(gathered, blanks);
        wrap_add_line(&gathered->wrap, &gathered->body, line.text);
        if (!gathered_include(gathered, &line))
            return;
    }
}

static bool is_text_body(const struct gathered *gathered, const struct line *first)
{
    uint64_t stated;
    const bool empty = gathered_length(gathered, &stated) == LENGTH_NUMBER && stated == 0;
    const span type = gathered_type(gathered);
    if (first->kind == LINE_START)
        return span_starts_nocase(type, "message/") && !empty;
    if (first->kind != LINE_TEXT || first->foreign)
        return false;
    if (!gathered->closed && !gathered->length_at && !first->ended)
        return false; /* more likely the name of a field, cut off */
    if (body_type_of(type) == BODY_OTHER && !empty)
        return true;
    return !gathered->amid_prose && (stated || (type.len && first->at == gathered->end));
}

/* Chatter may stand between the empty line and a body that is due. */
static struct line first_line_of_body(const struct gathered *gathered, struct page *page,
                                      uint64_t stated)
{
    const struct line first = page_skip_blanks(page, gathered->end, NULL);
    if (!stated || !first.is_entry)
        return first;
    const struct line later = page_skip_chatter(page, first.at);
    return starts_body(later.text, gathered_body_type(gathered)) ? later
                                                                 : page_line(page, first.at);
}

static void gather_by_type(struct gathered *gathered, struct page *page, uint64_t stated)
{
    const enum body_type type = gathered_body_type(gathered);
    const struct line first = first_line_of_body(gathered, page, stated);
    const bool plain = starts_body(first.text, type) && !is_divider(first.text);
    if (plain && is_sdp_line(span_trim_start(first.text))) {
        gather_sdp_of_length(gathered, page, first.at, stated);
        return;
    }
    if (type == BODY_MULTIPART && (plain || is_text_body(gathered, &first)))
        gather_multipart(gathered, page, first.at);
    else if (plain && first.kind == LINE_TEXT)
        gather_xml(gathered, page, first.at);
    else if (is_text_body(gathered, &first))
        gather_text(gathered, page, first.at, stated);
    if (stated && gathered->body.len == stated + 2)
        gathered->body.len -= 2;
    else
        gathered->supplied_line_end = gathered->body.len && !gathered->last_ended;
}

/* A wrap or a lost line can add up to the stated length by chance, so the rules of the type come
 * first. */
static bool gather_multipart_of_length(struct gathered *gathered, struct page *page,
                                       uint64_t stated)
{
    const struct gathered before = *gathered;
    gather_by_type(gathered, page, 0);
    if (gathered->body.len == stated || gathered->too_large)
        return true;
    const uint64_t reached = page->lines->position + gathered->end;
    start_over(gathered, &before);
    const bool counted = gather_counted(gathered, page, stated);
    if (reached > page->lines->uncounted_until)
        page->lines->uncounted_until = reached;
    return counted;
}

/* False if the stated length leads to no plausible end, or is not needed to find one. */
static bool gather_by_length(struct gathered *gathered, struct page *page, uint64_t stated)
{
    if (gather_raw(gathered, page, stated) || gathered->too_large)
        return true;
    if (starts_body(page_skip_blanks(page, gathered->end, NULL).text, BODY_UNTYPED))
        return false;
    return gathered_body_type(gathered) == BODY_MULTIPART
               ? gather_multipart_of_length(gathered, page, stated)
               : gather_counted(gathered, page, stated);
}

void gather_body(struct gathered *gathered, struct page *page)
{
    uint64_t stated;
    const bool empty = gathered_length(gathered, &stated) == LENGTH_NUMBER && stated == 0;
    const enum body_type type = gathered_body_type(gathered);
    if (empty && type == BODY_UNTYPED && gathered->closed)
        return;
    if (!stated || !gather_by_length(gathered, page, stated))
        gather_by_type(gathered, page, stated);
}
