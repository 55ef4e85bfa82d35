#include "sip/sdp.h"

#include "base/seek.h"

static const char direction_names[][sizeof "sendrecv"] = {
    [SDP_INACTIVE] = "inactive",
    [SDP_SENDONLY] = "sendonly",
    [SDP_RECVONLY] = "recvonly",
    [SDP_SENDRECV] = "sendrecv",
};

const char *sdp_direction_name(enum sdp_direction direction)
{
    return direction_names[direction];
}

bool sdp_direction_parse(span word, enum sdp_direction *direction)
{
    /* The commonest is the last. */
    for (size_t i = COUNT_OF(direction_names); i-- > 0;) {
        const span name = {direction_names[i], sizeof direction_names[i] - 1};
        if (span_equal(word, name) || span_equal_nocase(word, name)) {
            *direction = (enum sdp_direction)i;
            return true;
        }
    }
    return false;
}

/* RFC 8840 4.1.1: with this port, 0.0.0.0 stands for an address that ICE has yet to find. */
static bool awaits_candidates(const struct sdp_section *stream)
{
    return span_is(stream->port, "9");
}

/* m=<media> <port>[/<count>] <protocol> <format>... */
static void start_stream(struct sdp_section *stream, const struct sdp_section *session, span line)
{
    span fields = span_skip(line, 2);
    stream->text = line;
    stream->media = span_cut_word(&fields);
    stream->port = span_cut_word(&fields);
    stream->protocol = span_cut_word(&fields);
    stream->formats = span_trim(fields);
    stream->attribute = NO_SPAN;
    stream->direction = session->direction;
    stream->zero_address = session->zero_address && !awaits_candidates(stream);
    stream->rejected = span_is(stream->port, "0") || span_starts(stream->port, "0/");
}

/* o=<user> <session id> <version> <network> <address type> <address> */
static void read_origin(struct sdp *sdp, span value)
{
    sdp->origin = span_trim_end(value);
    span_cut_word(&value);
    span_cut_word(&value);
    const span version = span_cut_word(&value);
    sdp->version = span_is_digits(version) ? version : NO_SPAN;
}

static inline void read_attribute(struct sdp_section *section, span value)
{
    enum { LENGTH = sizeof direction_names[0] - 1 };
    if (value.len >= LENGTH && (value.len == LENGTH || is_space(value.ptr[LENGTH])) &&
        span_trim_end(value).len == LENGTH &&
        sdp_direction_parse(span_head(value, LENGTH), &section->direction))
        section->attribute = span_head(value, LENGTH);
}

bool sdp_parse(struct sdp *sdp, span text, struct error *error)
{
    struct sdp_section *section = &sdp->session;
    *section = (struct sdp_section){.text = text, .direction = SDP_SENDRECV};
    sdp->text = text;
    sdp->origin = sdp->version = NO_SPAN;
    sdp->stream_count = 0;
    struct line_ends ends = line_ends_of(text);
    const char *const end = span_end(text);
    for (const char *start = text.ptr, *newline; start != end;
         start = newline ? newline + 1 : end) {
        newline = next_line_end(&ends);
        const span line = span_between(start, newline ? newline : end);
        if (line.len < 2 || line.ptr[1] != '=')
            continue;
        const span value = {line.ptr + 2, line.len - 2};
        if (line.ptr[0] == 'a') {
            read_attribute(section, value);
        } else if (line.ptr[0] == 'c') {
            section->zero_address =
                span_ends(span_trim_end(value), " 0.0.0.0") && !awaits_candidates(section);
        } else if (line.ptr[0] == 'o' && !sdp->origin.ptr) {
            read_origin(sdp, value);
        } else if (line.ptr[0] == 'm') {
            if (sdp->stream_count == MAX_SDP_STREAMS)
                return fail(error, "the SDP has more than the limit of %d streams",
                            MAX_SDP_STREAMS);
            section->text = span_between(section->text.ptr, line.ptr);
            section = &sdp->streams[sdp->stream_count++];
            start_stream(section, &sdp->session, line);
        }
    }
    section->text = span_between(section->text.ptr, span_end(text));
    return sdp->origin.ptr || sdp->stream_count ||
           fail(error, "the SDP has no o= line and no m= line");
}

span sdp_line_value(const struct sdp_section *section, const char *prefix)
{
    for (span rest = section->text; rest.len;) {
        const span line = span_cut_line(&rest);
        if (span_starts(line, prefix))
            return span_trim(span_skip(line, strlen(prefix)));
    }
    return NO_SPAN;
}
