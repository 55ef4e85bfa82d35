#include "sip/sdp/edit.h"

/* Takes a line with its line end. */
static span cut_whole_line(span *rest)
{
    const char *start = rest->ptr;
    span_cut(rest, '\n');
    return span_between(start, rest->ptr);
}

static const char *line_end_of(const struct sdp *sdp)
{
    const char *newline = span_chr(sdp->text, '\n');
    return newline && newline > sdp->text.ptr && newline[-1] != '\r' ? "\n" : "\r\n";
}

/*
 * Starts a line after the one that ends `before`. It goes in ahead of that line's own end, so a
 * description that lacks its last line end needs no special care, and stays that way.
 */
static struct buf *start_line_after(struct patch *patch, const struct sdp *sdp, span before)
{
    span rest = span_skip(before, span_trim_end(before).len);
    struct buf *line = patch_at(patch, (span){span_end(span_cut_line(&rest)), 0});
    buf_add_string(line, line_end_of(sdp));
    return line;
}

/* Removes a line with the line end before it, so it must not be the first of its section. */
static void remove_line(struct patch *patch, const struct sdp_section *section, span whole_line)
{
    const span before = span_between(section->text.ptr, whole_line.ptr);
    const char *start = whole_line.ptr - (span_ends(before, "\r\n") ? 2 : 1);
    patch_remove(patch, span_between(start, span_end(span_cut_line(&whole_line))));
}

/* Removes the direction attributes of a section, but for the one at `spared`. */
static void remove_directions(struct patch *patch, const struct sdp_section *section,
                              const char *spared)
{
    span rest = section->text;
    enum sdp_direction ignored;
    for (cut_whole_line(&rest); rest.len;) {
        const span line = cut_whole_line(&rest), word = span_trim_end(span_skip(line, 2));
        if (span_starts(line, "a=") && word.ptr != spared && sdp_direction_parse(word, &ignored))
            remove_line(patch, section, line);
    }
}

void sdp_remove_direction(struct patch *patch, const struct sdp_section *section)
{
    remove_directions(patch, section, NULL);
}

void sdp_set_direction(struct patch *patch, const struct sdp *sdp,
                       const struct sdp_section *section, enum sdp_direction direction)
{
    if (section->attribute.ptr) {
        remove_directions(patch, section, section->attribute.ptr);
        patch_replace(patch, section->attribute, span_of(sdp_direction_name(direction)));
    } else {
        buf_printf(start_line_after(patch, sdp, section->text), "a=%s",
                   sdp_direction_name(direction));
    }
}

void sdp_set_bandwidth(struct patch *patch, const struct sdp *sdp, const struct sdp_section *stream,
                       const char *prefix, uint32_t value)
{
    span before_attributes = stream->text;
    bool past_place = false, placed = false;
    for (span rest = stream->text; rest.len;) {
        const span line = cut_whole_line(&rest);
        if (!past_place && (span_starts(line, "a=") || span_starts(line, "k="))) {
            before_attributes = span_between(stream->text.ptr, line.ptr);
            past_place = true;
        }
        if (!span_starts(line, prefix))
            continue;
        const span old = span_trim_end(line);
        uint64_t number;
        if (placed || past_place)
            remove_line(patch, stream, line);
        else if (!span_to_number(span_skip(old, strlen(prefix)), UINT32_MAX, &number) ||
                 number != value)
            buf_printf(patch_at(patch, old), "%s%u", prefix, value);
        placed = placed || !past_place;
    }
    if (!placed)
        buf_printf(start_line_after(patch, sdp, before_attributes), "%s%u", prefix, value);
}

void sdp_replace_lines(struct patch *patch, const struct sdp *sdp, const struct sdp_section *stream,
                       const char *const *prefixes, span lines)
{
    span first = NO_SPAN;
    for (span rest = stream->text; rest.len;) {
        span line = cut_whole_line(&rest);
        const char *const *prefix = prefixes;
        while (*prefix && !span_starts(line, *prefix))
            prefix++;
        if (*prefix && (first.ptr || lines.len == 0))
            remove_line(patch, stream, line);
        else if (*prefix)
            first = span_cut_line(&line);
    }
    if (lines.len == 0)
        return;
    struct buf *out =
        first.ptr ? patch_at(patch, first) : start_line_after(patch, sdp, stream->text);
    while (lines.len) {
        buf_add(out, span_cut_line(&lines));
        buf_add_string(out, lines.len ? line_end_of(sdp) : "");
    }
}

void sdp_add_refusal(struct patch *patch, const struct sdp *sdp, const struct sdp_section *offered)
{
    struct buf *line = start_line_after(patch, sdp, sdp->text);
    buf_add_string(line, "m=");
    buf_add(line, offered->media);
    buf_add_string(line, " 0");
    buf_add(line, span_between(span_end(offered->port), span_end(sdp_formats(offered))));
    /* RFC 8866 5.7: with no address for the session, each stream needs one. */
    const span connection = sdp->stream_count ? sdp->streams[0].connection : NO_SPAN;
    if (connection.len && !sdp->session.connection.ptr)
        buf_printf(start_line_after(patch, sdp, sdp->text), "c=%.*s", SPAN_ARG(connection));
}

static void set_connection(struct patch *patch, const struct sdp *sdp,
                           const struct sdp_section *section, span connection, bool add_if_missing)
{
    const span old = section->connection;
    span rest = section->text;
    cut_whole_line(&rest);
    if (span_starts(rest, "i="))
        cut_whole_line(&rest);
    if (old.ptr)
        patch_replace(patch, old, connection);
    else if (add_if_missing)
        buf_printf(start_line_after(patch, sdp, span_between(section->text.ptr, rest.ptr)),
                   "c=%.*s", SPAN_ARG(connection));
}

void sdp_redirect(struct patch *patch, const struct sdp *sdp, stream_set streams, span connection,
                  unsigned first_port)
{
    bool all = true;
    for (size_t i = 0; i < sdp->stream_count; i++)
        all = all && (sdp->streams[i].rejected || (streams & STREAM_BIT(i)));
    if (all)
        set_connection(patch, sdp, &sdp->session, connection, false);
    for (size_t i = 0; i < sdp->stream_count; i++) {
        const struct sdp_section *stream = &sdp->streams[i];
        if (!(streams & STREAM_BIT(i)) || stream->port.len == 0)
            continue;
        buf_add_number(patch_at(patch, stream->port), first_port + 2 * i);
        set_connection(patch, sdp, stream, connection, !all);
        /* RFC 3605: it would go on sending RTCP to the old place. */
        span rest = stream->text;
        for (span line; (line = cut_whole_line(&rest)).len;)
            if (span_starts(line, "a=rtcp:"))
                remove_line(patch, stream, line);
    }
}

/* The decimal number after `digits`, however many there are. */
static void write_next_version(struct buf *out, span digits)
{
    size_t kept = digits.len;
    while (kept > 0 && digits.ptr[kept - 1] == '9')
        kept--;
    buf_add(out, span_head(digits, kept ? kept - 1 : 0));
    buf_add_char(out, (char)(kept ? digits.ptr[kept - 1] + 1 : '1'));
    for (; kept < digits.len; kept++)
        buf_add_char(out, '0');
}

void sdp_write_successor(struct buf *out, const struct sdp *next, const struct sdp *previous)
{
    const span after = span_between(span_end(next->origin), span_end(next->text));
    const span version = sdp_version(previous);
    const bool same =
        span_equal(after, span_between(span_end(previous->origin), span_end(previous->text)));
    buf_add(out, span_between(next->text.ptr, next->origin.ptr));
    buf_add(out, span_between(previous->origin.ptr, version.ptr));
    if (same)
        buf_add(out, version);
    else
        write_next_version(out, version);
    buf_add(out, span_between(span_end(version), span_end(previous->origin)));
    buf_add(out, after);
}

enum edit_result sdp_revise(struct patch *patch, const struct sdp *sdp, struct buf *out,
                            struct error *error)
{
    const span version = sdp_version(sdp);
    enum edit_result result = patch->count ? EDIT_DONE : EDIT_NOT_DUE;
    if (result == EDIT_DONE && !version.ptr) {
        fail(error, "the SDP has no o= line with a version number to raise");
        result = EDIT_FAILED;
    }
    if (result == EDIT_DONE) {
        write_next_version(patch_at(patch, version), version);
        patch_apply(patch, sdp->text, out);
    }
    patch_free(patch);
    return result;
}
