/* A session description, as far as hold needs it (RFC 8866). Views are of the text parsed. */
#ifndef MMTEL_SIP_SDP_SDP_H
#define MMTEL_SIP_SDP_SDP_H

#include "base/bounds.h"
#include "base/error.h"
#include "base/span.h"

/* A set of two bits, seen from the side that wrote the description. */
enum sdp_direction { SDP_INACTIVE = 0, SDP_SENDONLY = 1, SDP_RECVONLY = 2, SDP_SENDRECV = 3 };
enum { SDP_SENDS = SDP_SENDONLY, SDP_RECEIVES = SDP_RECVONLY };

/* Bit n stands for the stream at index n. */
typedef uint64_t stream_set;

#define STREAM_BIT(index) ((stream_set)1 << (index))

/* The session level, or one stream. A stream inherits the direction and address that it lacks. */
struct sdp_section {
    span text;                    /* all of its lines */
    span media, port, after_port; /* the parts of m= */
    span connection;              /* the value of its own first c=; absent if it has none */
    span attribute; /* the word of its own direction attribute; absent if it has none */
    enum sdp_direction direction;
    bool zero_address; /* c= is 0.0.0.0 or ::, the hold of RFC 2543 */
    bool rejected;     /* its port is 0 */
};

struct sdp {
    span text;
    span origin; /* the value of o= */
    struct sdp_section session;
    size_t stream_count;
    struct sdp_section streams[MAX_SDP_STREAMS];
};

/* Lenient, like receivers: it fails only if `text` is no SDP at all, or has too many streams. */
bool sdp_parse(struct sdp *sdp, span text, struct error *error);

/* The third field of o=; absent unless it is digits. */
span sdp_version(const struct sdp *sdp);

/* The last fields of a stream's m=. */
span sdp_protocol(const struct sdp_section *stream);
span sdp_formats(const struct sdp_section *stream);

/* The value of the first line of a section that starts with `prefix`, such as "b=AS:"; or absent.
 */
span sdp_line_value(const struct sdp_section *section, const char *prefix);

const char *sdp_direction_name(enum sdp_direction direction);
bool sdp_direction_parse(span word, enum sdp_direction *direction);

/* The most that an answer may say to an offered direction (RFC 3264 6.1). */
static inline enum sdp_direction sdp_mirror(enum sdp_direction offered)
{
    return offered == SDP_SENDONLY   ? SDP_RECVONLY
           : offered == SDP_RECVONLY ? SDP_SENDONLY
                                     : offered;
}

static inline enum sdp_direction sdp_without_receiving(enum sdp_direction direction)
{
    return direction & SDP_SENDS ? SDP_SENDONLY : SDP_INACTIVE;
}

static inline enum sdp_direction sdp_with_receiving(enum sdp_direction direction)
{
    return direction & SDP_SENDS ? SDP_SENDRECV : SDP_RECVONLY;
}

/* The direction with the zero address taken into account: it means "send me nothing" (RFC
 * 3264 8.4). */
static inline enum sdp_direction sdp_effective_direction(const struct sdp_section *stream)
{
    return stream->zero_address ? sdp_without_receiving(stream->direction) : stream->direction;
}

#endif
