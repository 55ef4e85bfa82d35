/*
 * Offer and answer in one dialog (RFC 3264, RFC 6337 2), and who holds which streams. It is a
 * value that holds no views. All zeros is a dialog of which nothing is known.
 */
#ifndef MMTEL_CALL_MEDIA_H
#define MMTEL_CALL_MEDIA_H

#include "sip/message.h"
#include "sip/sdp.h"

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
    enum sdp_role role;
};

/* Reads the offer of a request, or notes that an INVITE has none. */
void media_read_offer(struct offer *offer, const struct sip_msg *request);

/* Takes each message of the dialog once. A first INVITE's offer is put in place by the caller. */
struct media_step media_add(struct media *media, enum side sender, const struct sip_msg *msg);

#endif
