#include "sip/sdp/sdp.h"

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

/* RFC 8840 4.1.1: with port 9, the zero address stands for one that ICE has yet to find. */
static bool awaits_candidates(const struct sdp *sdp, const struct sdp_section *stream)
{
    return span_is(stream->port, "9") && span_find(sdp->text, SPAN("\na=ice-"));
}

/* The value of a c= line that ends in 0.0.0.0, or in any spelling of ::. */
static bool is_zero_address(span connection)
{
    size_t at = connection.len;
    while (at && is_one_of(connection.ptr[at - 1], "0.:"))
        at--;
    return at && connection.len - at > 1 && is_blank(connection.ptr[at - 1]);
}

/* m=<media> <port>[/<count>] <protocol> <format>... */
static NEVER_INLINE void start_stream(const struct sdp *sdp, struct sdp_section *stream, span line)
{
    const struct sdp_section *session = &sdp->session;
    span fields = span_skip(line, 2);
    stream->text = line;
    stream->media = span_cut_word(&fields);
    stream->port = span_cut_word(&fields);
    stream->after_port = fields;
    stream->connection = stream->attribute = NO_SPAN;
    stream->direction = session->direction;
    stream->zero_address = session->zero_address && !awaits_candidates(sdp, stream);
    stream->rejected = span_is(stream->port, "0") || span_starts(stream->port, "0/");
}

static inline void read_attribute(struct sdp_section *section, span value)
{
    enum sdp_direction direction;
    if (match_direction(value.ptr, &direction) && span_trim_end(value).len == DIRECTION_LENGTH) {
        section->direction = direction;
        section->attribute = (span){value.ptr, DIRECTION_LENGTH};
    }
}

/* Returns the section that the next line is in; NULL at a stream that is one too many. */
static ALWAYS_INLINE struct sdp_section *read_line(struct sdp *sdp, struct sdp_section *section,
                                                   span line)
{
    enum { TYPE_LENGTH = sizeof "a=" - 1, AFTER_DIRECTION = TYPE_LENGTH + DIRECTION_LENGTH };
    if (line.len < TYPE_LENGTH)
        return section;
    const span value = {line.ptr + TYPE_LENGTH, line.len - TYPE_LENGTH};
    if (USUALLY(span_starts(line, "a="))) {
        /* Most are too long to be a direction, which a glance shows. */
        if (SELDOM(line.len == AFTER_DIRECTION ||
                   (line.len > AFTER_DIRECTION && line.ptr[AFTER_DIRECTION] <= ' ')))
            read_attribute(section, value);
    } else if (span_starts(line, "c=")) {
        if (!section->connection.ptr)
            section->connection = span_trim(value);
        section->zero_address =
            is_zero_address(span_trim_end(value)) && !awaits_candidates(sdp, section);
    } else if (span_starts(line, "o=") && !sdp->origin.ptr) {
        sdp->origin = span_trim_end(value);
    } else if (span_starts(line, "m=")) {
        if (sdp->stream_count == MAX_SDP_STREAMS)
            return NULL;
        section->text = span_between(section->text.ptr, line.ptr);
        section = &sdp->streams[sdp->stream_count++];
        start_stream(sdp, section, line);
    }
    return section;
}

/* Returns the last section, or NULL as above. */
static struct sdp_section *read_lines(struct sdp *sdp, span text)
{
    struct sdp_section *section = &sdp->session;
    struct line_ends ends = line_ends_of(text);
    const char *start = text.ptr;
    for (const char *newline; section && next_line_end(&ends, &newline); start = newline + 1)
        section = read_line(sdp, section, span_between(start, newline));
    return section ? read_line(sdp, section, span_between(start, span_end(text))) : NULL;
}

bool sdp_parse(struct sdp *sdp, span text, struct error *error)
{
    static const struct sdp_section unread = {.direction = SDP_SENDRECV};
    memcpy(&sdp->session, &unread,
           sizeof unread); /* compilers clear one with a slow string instruction */
    sdp->session.text = text;
    sdp->text = text;
    sdp->origin = NO_SPAN;
    sdp->stream_count = 0;
    struct sdp_section *last = read_lines(sdp, text);
    if (!last)
        return fail(error, "the SDP has more than the limit of %d streams", MAX_SDP_STREAMS);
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

span sdp_protocol(const struct sdp_section *stream)
{
    span fields = stream->after_port;
    return span_cut_word(&fields);
}

span sdp_formats(const struct sdp_section *stream)
{
    return span_trim(span_between(span_end(sdp_protocol(stream)), span_end(stream->after_port)));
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
