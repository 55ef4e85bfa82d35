/*
 * The media formats of an RTP stream (RFC 8866 6.6 and 6.15), and the choice that an answer makes
 * among them (RFC 3264 6.1). Views are of the description, or static.
 */
#ifndef MMTEL_SIP_SDP_FORMAT_H
#define MMTEL_SIP_SDP_FORMAT_H

#include "base/patch.h"
#include "sip/sdp/sdp.h"

struct sdp_format {
    span payload_type; /* as in the m= line */
    span name;         /* from a=rtpmap or the static type, such as "AMR"; empty if unknown */
    uint32_t clock_rate;
    span channels;   /* may be empty */
    span parameters; /* from a=fmtp; may be empty */
    bool has_rtpmap;
};

/* A stream's formats, in its order of preference. RTP has no more payload types than this. */
enum { MAX_SDP_FORMATS = 128 };

struct sdp_format_list {
    size_t count;
    struct sdp_format formats[MAX_SDP_FORMATS];
};

/* The list is empty if the stream is not RTP. */
void sdp_read_formats(struct sdp_format_list *list, const struct sdp_section *stream);

/* What an answer lists. `events` is telephone-event, and has no payload type if there is none. */
struct sdp_choice {
    struct sdp_format codec, events;
};

/*
 * Chooses from an offered stream one codec, which for audio is a speech codec, and telephone-event
 * at the same clock rate (RFC 4733 2.1). A codec that the NULL-ended `preferred` names comes first,
 * then one that has such a telephone-event, and then the offer's order decides. `preferred` may be
 * NULL. False if the stream must be refused.
 */
bool sdp_choose_formats(struct sdp_choice *choice, const struct sdp_section *offered,
                        const char *const *preferred);

/* Adds to `out` the choice's payload types, as in "97 96"; and its a=rtpmap and a=fmtp lines. */
void sdp_write_payload_types(struct buf *out, const struct sdp_choice *choice);
void sdp_write_format_lines(struct buf *out, const struct sdp_choice *choice);

/*
 * Makes a stream of an agent's last description fit to answer a new offer. It stays as it is if the
 * offer has all its formats. Otherwise it gets a new choice, with the same codec if that is still
 * offered, or port 0 if there is nothing to choose.
 */
void sdp_answer_formats(struct patch *patch, const struct sdp *sdp, const struct sdp_section *own,
                        const struct sdp_section *offered);

#endif
