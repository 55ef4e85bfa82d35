/*
 * A path is one dialog between two neighbouring nodes. Offer and answer are followed on each path
 * apart, since a server between two paths may rightly change the SDP. A call owns its paths, which
 * hold no views; a pointer to one lasts until the next message.
 */
#ifndef MMTEL_CHECK_PATH_H
#define MMTEL_CHECK_PATH_H

#include "call/call.h"
#include "check/keys.h"

enum { OUTLINED_STREAMS = 8 };

/* What is kept of one description. */
struct outline {
    uint64_t version;
    uint64_t origin;  /* hashes: of o= without its version, or 0 if that cannot be read */
    uint64_t essence; /* of the m= and c= lines and the directions */
    uint64_t detail;  /* of all lines but o= and b=, which an AS may lower in passing */
    struct stream_outline {
        uint16_t media, line; /* stable hashes of its type and of the rest of m= */
        uint8_t direction;    /* an enum sdp_direction */
        bool rejected : 1, zero_address : 1;
    } streams[OUTLINED_STREAMS];
    uint8_t stream_count;
    bool present;
};

struct path_end {
    struct outline sent;   /* its last offer or answer */
    struct outline agreed; /* its half of the last complete exchange */
    uint64_t highest_version;
    uint64_t pass; /* tells the hop of its last request from others */
    uint32_t cseq; /* of that request */
    bool has_cseq;
    bool has_gap; /* it may have sent an SDP that the trace lacks */
};

struct path {
    struct path *next;
    uint64_t key;
    struct media media;
    struct path_end ends[2]; /* by side */
    bool is_blurred;         /* several hops look the same, as when no addresses are known */
};

/* What a message did on its path. */
struct path_step {
    struct path *path; /* NULL for a copy, and for a message outside any dialog */
    struct media_step media;
    bool in_call; /* the dialog was confirmed before this exchange began */
};

struct path_step path_add(struct pool *pool, struct path **paths, const struct sip_msg *msg,
                          const struct call_event *event, struct nodes nodes);
void paths_release(struct pool *pool, struct path **paths);

void outline_read(struct outline *outline, const struct sdp *sdp);

static inline size_t outlined_streams(const struct outline *outline)
{
    return outline->stream_count < OUTLINED_STREAMS ? outline->stream_count : OUTLINED_STREAMS;
}

#endif
