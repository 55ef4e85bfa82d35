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

enum { DIRECTION_LENGTH = sizeof direction_names[0] - 1 };

/* The names are eight letters, so one word holds each, and one bit in each byte is its case. */
static inline bool match_direction(const char *letters, enum sdp_direction *direction)
{
    uint64_t word;
    memcpy(&word, letters, sizeof word);
    word |= 0x2020202020202020;
    for (size_t i = 0; i < COUNT_OF(direction_names); i++) {
        if (memcmp(&word, direction_names[i], sizeof word) == 0) {
            *direction = (enum sdp_direction)i;
            return true;
        }
    }
    return false;
}

bool sdp_direction_parse(span word, enum sdp_direction *direction)
{
    return word.len == DIRECTION_LENGTH && match_direction(word.ptr, direction);
}

/* RFC 8840 4.1.1: with this port, 0.0.0.0 stands for an address that ICE has yet to find. */
static bool awaits_candidates(const struct sdp_section *stream)
{
    return span_is(stream->port, "9");
}

/* m=<media> <port>[/<count>] <protocol> <format>... */
static NEVER_INLINE void start_stream(struct sdp_section *stream, const struct sdp_section *session,
                                      span line)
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

static void read_attribute(struct sdp_section *section, span value)
{
    value = span_trim_end(value);
    if (value.len == DIRECTION_LENGTH && match_direction(value.ptr, &section->direction))
        section->attribute = value;
}

static struct sdp_section *last_section(struct sdp *sdp)
{
    return sdp->stream_count ? &sdp->streams[sdp->stream_count - 1] : &sdp->session;
}

/* False at a stream that is one too many. */
static bool read_line(struct sdp *sdp, span line)
{
    if (line.len < 2 || line.ptr[1] != '=')
        return true;
    struct sdp_section *section = last_section(sdp);
    const span value = {line.ptr + 2, line.len - 2};
    if (line.ptr[0] == 'a') {
        read_attribute(section, value);
    } else if (line.ptr[0] == 'c') {
        section->zero_address =
            span_ends(span_trim_end(value), " 0.0.0.0") && !awaits_candidates(section);
    } else if (line.ptr[0] == 'o' && !sdp->origin.ptr) {
        sdp->origin = span_trim_end(value);
    } else if (line.ptr[0] == 'm') {
        if (sdp->stream_count == MAX_SDP_STREAMS)
            return false;
        section->text = span_between(section->text.ptr, line.ptr);
        start_stream(&sdp->streams[sdp->stream_count++], &sdp->session, line);
    }
    return true;
}

/* Most lines are attributes too long to be a direction, and are passed over at a glance. */
static inline bool may_matter(const char *start, const char *newline)
{
    static const bool types[UINT8_MAX + 1] = {['c'] = true, ['o'] = true, ['m'] = true};
    enum { AFTER_DIRECTION = sizeof "a=" - 1 + DIRECTION_LENGTH };
    return *start == 'a' ? newline - start >= AFTER_DIRECTION && start[AFTER_DIRECTION] <= ' '
                         : types[(unsigned char)*start];
}

static bool read_lines(struct sdp *sdp, span text)
{
    struct line_ends ends = line_ends_of(text);
    const char *start = text.ptr;
    for (const char *newline; next_line_end(&ends, &newline); start = newline + 1)
        if (may_matter(start, newline) && !read_line(sdp, span_between(start, newline)))
            return false;
    return start == span_end(text) || read_line(sdp, span_between(start, span_end(text)));
}

bool sdp_parse(struct sdp *sdp, span text, struct error *error)
{
    sdp->session = (struct sdp_section){.text = text, .direction = SDP_SENDRECV};
    sdp->text = text;
    sdp->origin = NO_SPAN;
    sdp->stream_count = 0;
    if (!read_lines(sdp, text))
        return fail(error, "the SDP has more than the limit of %d streams", MAX_SDP_STREAMS);
    struct sdp_section *last = last_section(sdp);
    last->text = span_between(last->text.ptr, span_end(text));
    return sdp->origin.ptr || sdp->stream_count ||
           fail(error, "the SDP has no o= line and no m= line");
}

/* o=<user> <session id> <version> <network> <address type> <address> */
span sdp_version(const struct sdp *sdp)
{
    span fields = sdp->origin;
    span_cut_word(&fields);
    span_cut_word(&fields);
    const span version = span_cut_word(&fields);
    return span_is_digits(version) ? version : NO_SPAN;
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
