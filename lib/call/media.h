/*
 * Offer and answer in one dialog (RFC 3264, RFC 6337 2), and who holds which streams. It is a
 * value that holds no views. All zeros is a dialog of which nothing is known.
 */
#ifndef MMTEL_CALL_MEDIA_H
#define MMTEL_CALL_MEDIA_H

#include "sip/message.h"
#include "sip/sdp/sdp.h"

/* The side that sent the dialog's first request that we saw, and the other. */
enum side { SIDE_CALLER, SIDE_CALLEE };

static inline enum side other_side(enum side side)
{
    return side == SIDE_CALLER ? SIDE_CALLEE : SIDE_CALLER;
}

/* What one description says of its streams. A rejected stream is in none of the sets. */
struct stream_states {
    stream_set live, sends, receives;
};

enum offer_state {
    OFFER_NONE,
    OFFER_SOLICITED,   /* by an INVITE with no SDP */
    OFFER_IN_REQUEST,  /* the answer is due in a response */
    OFFER_IN_RESPONSE, /* the answer is due in PRACK or ACK */
};

/* An exchange that one side has begun and that has not ended. */
struct offer {
    struct stream_states streams;
    uint32_t cseq;
    uint8_t state;  /* an enum offer_state */
    uint8_t method; /* an enum sip_method */
};

struct media {
    struct media_party {
        struct stream_states agreed; /* its half of the last complete exchange */
        struct offer offer;
        stream_set holding;
    } parties[2];
    bool negotiated; /* `agreed` is known */
    bool confirmed;  /* only then can a change of direction be a hold */

    /* How things stood before a re-INVITE that has had an answer but no final response. */
    struct {
        struct stream_states agreed[2];
        stream_set holding[2];
        uint32_t cseq;
        uint8_t requester; /* an enum side */
        bool is_due;
    } rollback;
};

enum sdp_role {
    SDP_NO_PART, /* no SDP, or one that repeats or previews an answer */
    SDP_OFFER,
    SDP_ANSWER,
    SDP_REFUSAL, /* a failure response that ends an offer */
};

/* What one message did. */
struct media_step {
    /*
     * The streams that `by` puts on hold and takes off it. An offer proposes the change, and its
     * answer or refusal repeats it. A side that asked for an offer makes its change in the answer.
     */
    stream_set held, resumed;
    enum side by;
    stream_set resumed_in_answer; /* by the other side, which held them and now receives them */
    enum sdp_role role;
};

/* What offer and answer need to know of a message. */
struct media_message {
    struct stream_states streams;
    uint32_t cseq;
    uint16_t status;
    uint8_t method; /* an enum sip_method */
    bool is_request, is_reliable, has_sdp;
};

/* If the message has an SDP, `sdp` is left as its parse. */
void media_read(const struct sip_msg *msg, struct sdp *sdp, struct media_message *message);

/* The offer of a request, or the fact that an INVITE has none. */
struct offer media_offer(const struct media_message *request);

/* Takes each request of the dialog once. A first INVITE's offer is put in place by the caller. */
struct media_step media_add(struct media *media, enum side sender,
                            const struct media_message *message);

#endif
