/*
 * A path is one dialog between two neighbouring nodes. Offer and answer are followed on each path
 * apart, since a server between two paths may rightly change the SDP. A call owns its paths, which
 * hold no views; a pointer to one lasts until the next message.
 */
#ifndef MMTEL_CHECK_PATH_H
#define MMTEL_CHECK_PATH_H

#include "call/call.h"
#include "check/keys.h"
#include "check/outline.h"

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
    uint32_t requests;       /* the dialog's count, at the last message here */
    bool is_blurred;         /* several hops look the same, as when no addresses are known */
};

/* The state of a dialog in the tracker. */
struct dialog_count {
    uint32_t requests; /* on any path; not ACK, CANCEL or BYE */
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

#endif
