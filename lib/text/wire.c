#include "text/wire.h"

#include "base/bounds.h"
#include "text/start_lines.h"

static span bytes_of_body(const struct lines *lines, struct body_extent extent)
{
    return span_head(span_skip(lines_window(lines), extent.at), extent.size);
}

/* Whether what follows is what a trace would have there: a "#" line, a message, or nothing. */
static bool ends_as_in_trace(struct lines *lines, size_t end)
{
    if (!lines_need(lines, end + 1))
        return true;
    const bool inside_line = lines_window(lines).ptr[end - 1] != '\n';
    if (inside_line && lines_window(lines).ptr[end] == '\n')
        return !lines_need(lines, end + 2) || lines_window(lines).ptr[end + 1] == '#';
    if (lines_window(lines).ptr[end] == '#')
        return !inside_line;
    const span next = lines_peek(lines, end);
    if (sip_match_start_line(next) != SIP_WHOLE)
        return false;
    const span last = last_line_of(span_head(lines_window(lines), end));
    /* A length that is too great may take in an envelope, or the first letters of a method. */
    if (inside_line)
        return is_usual_start_line(next) || !begins_start_line(last);
    return !span_starts(last, "# ") || !span_find(last, SPAN(" > ")) ||
           !span_find(span_head(lines_window(lines), end), SPAN("\r\n\r\nv=0\r\n"));
}

bool has_proper_end(span body, enum body_type type)
{
    enum { TAIL = 1024 };
    const span last =
        last_line_of(span_trim_end(span_skip(body, body.len > TAIL ? body.len - TAIL : 0)));
    switch (type) {
    case BODY_SDP:
        return is_sdp_line(last) || !span_starts(body, "v=");
    case BODY_MULTIPART:
        return span_starts(last, "--") && span_ends(last, "--");
    case BODY_XML:
        return span_ends(last, ">");
    case BODY_UNTYPED:
    case BODY_OTHER:
        break;
    }
    return true;
}

bool overlaps_next_message(span body, enum body_type type)
{
    return (type == BODY_SDP || type == BODY_UNTYPED) && count_start_lines(body) > 0;
}

/* For a body that is followed by something that no trace has. */
static bool ends_before_other_text(struct lines *lines, struct body_extent body,
                                   enum body_type type, bool logged)
{
    size_t end = body.at + body.size;
    const bool binary = is_binary(bytes_of_body(lines, body));
    if (lines_window(lines).ptr[end - 1] != '\n') {
        const span rest = lines_peek(lines, end);
        if (is_one_of(rest.ptr[0], "|\v\x1b"))
            return logged;
        if (without_line_end(rest).len || (type == BODY_SDP && rest.len > 1 && !logged))
            return false;
        end += rest.len;
    }
    const span next = span_trim(lines_peek(lines, end));
    if (body.size == 0)
        return !starts_body(next, type) && (logged || type != BODY_OTHER || next.len == 0);
    if (!has_proper_end(bytes_of_body(lines, body), type))
        return false;
    if (type == BODY_SDP)
        return !is_sdp_line(next);
    if (type == BODY_XML && span_starts(next, "<"))
        return logged && span_starts(next, "<-");
    return type == BODY_XML || type == BODY_MULTIPART || logged || binary || next.len == 0;
}

bool wire_body_ends(struct lines *lines, struct body_extent body, enum body_type type, bool logged)
{
    const size_t end = body.at + body.size;
    /* One more character in a line of text leaves the last LF outside the length. */
    if (type != BODY_OTHER && lines_window(lines).ptr[end - 1] == '\r' &&
        !is_binary(bytes_of_body(lines, body)) && lines_need(lines, end + 1) &&
        lines_window(lines).ptr[end] == '\n')
        return false;
    const bool as_in_trace = ends_as_in_trace(lines, end);
    if (as_in_trace && !logged && !lines->is_unpacked)
        return true;
    return !overlaps_next_message(bytes_of_body(lines, body), type) &&
           (as_in_trace || ends_before_other_text(lines, body, type, logged));
}

static bool frame_in_window(struct lines *lines, struct sip_msg *msg)
{
    struct sip_framer framer = {0};
    enum sip_framing framing;
    do
        framing = sip_frame(&framer, msg, lines_window(lines));
    while (framing == SIP_INCOMPLETE && lines_read_more(lines));
    return framing == SIP_WHOLE && !msg->flaws;
}

/* Any other start line before the next empty line would be framed over the same lines again. */
static void give_up_until_empty_line(struct lines *lines)
{
    size_t at = 0;
    for (span line; at <= MAX_MESSAGE_SIZE && without_line_end(line = lines_peek(lines, at)).len;)
        at += line.len;
    lines->unframed_until = lines->position + at;
}

/*
 * Lines added to a body by hand can leave its old length at the end of a line, so only what follows
 * can confirm a length. To wait for that would hold a live pipe one message back, so a writer that
 * has paused just there is believed as well.
 */
static bool ends_plausibly(struct lines *lines, struct sip_msg *msg, bool logged)
{
    const size_t size = msg->raw.len;
    const span window = lines_window(lines);
    if (msg->body.len == 0 && !msg->first[SIP_H_CONTENT_TYPE])
        return true;
    if (window.len > size ? window.ptr[size] == '#' && window.ptr[size - 1] == '\n'
                          : lines_pause_at(lines, size))
        return true;
    const struct body_extent body = {size - msg->body.len, msg->body.len};
    const bool ends =
        wire_body_ends(lines, body, body_type_of(sip_value(msg, SIP_H_CONTENT_TYPE)), logged);
    sip_msg_move(msg, lines_window(lines).ptr); /* reading on may have moved the window */
    return ends;
}

bool wire_frame(struct lines *lines, struct sip_msg *msg, bool logged)
{
    if (lines->position < lines->unframed_until || !span_ends(lines_peek(lines, 0), "\r\n"))
        return false;
    if (frame_in_window(lines, msg))
        return ends_plausibly(lines, msg, logged);
    if (sip_match_start_line(lines_peek(lines, 0)) == SIP_WHOLE)
        give_up_until_empty_line(lines);
    return false;
}

bool wire_frame_exact(struct lines *lines, struct sip_msg *msg, size_t size)
{
    return sip_match_start_line(lines_peek(lines, 0)) == SIP_WHOLE && lines_need(lines, size) &&
           (lines_pause_at(lines, size) || ends_as_in_trace(lines, size)) &&
           sip_parse(msg, span_head(lines_window(lines), size)) == SIP_WHOLE;
}
