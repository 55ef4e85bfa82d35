/* What the rules keep with the model's INVITEs, transactions and dialogs. It holds no views. */
#ifndef MMTEL_CHECK_STATE_H
#define MMTEL_CHECK_STATE_H

#include "call/participant.h"
#include "check/checker.h"
#include "check/media/outline.h"

struct invite_notes {
    uint32_t expires;
    uint8_t record_routes;  /* how many the INVITE has */
    bool has_optional_mark; /* a CW body with handling=optional */
    bool has_urn;           /* in a response on this very hop */
    bool rang_at_phone;     /* nothing in its 180 shows a node beyond the sender */
    bool is_emergency, is_callback;
    char body[160]; /* its parts in words, unless it has just an SDP */
};

struct transaction_notes {
    struct outline request_sdp; /* as it is on this hop */
    struct format_outline request_formats[STREAMS_WITH_FORMATS];
    uint8_t request_role; /* an enum sdp_role */
    stream_set resumed;   /* by the request */
    struct {
        uint64_t fingerprint; /* of the SDP */
        uint16_t status;
        uint8_t role;
    } from_beyond; /* the latest response that the server, a proxy, has had to pass on */
    struct moment request_repeated, answer_repeated; /* the latest retransmissions */
    uint64_t acknowledged;                           /* the order of its first ACK, or 0 */
    struct moment provisional;                       /* the first */
};

/* What one side has sent in a dialog, on the hop nearest to it. */
struct dialog_end {
    struct outline sent, sent_before; /* its last two offers or answers */
    struct outline agreed;            /* its half of the last complete exchange */
    struct outline delivered;         /* the last, on the furthest hop */
    struct format_outline offered[STREAMS_WITH_FORMATS]; /* in a response, on the furthest hop */
    uint64_t highest_version;
    stream_set ever_sent;
    uint32_t cseq; /* of its last request */
    bool has_cseq;
    bool awaits_answer;
    bool has_gap; /* it may have sent an SDP that the trace lacks */

    /* The first proxy that changes this side's SDP, and what it sent last. */
    struct node_address editor;
    struct outline edited;
    uint64_t edited_from; /* the order of the side's own message for that */
    uint64_t sent_at;
};

struct dialog_notes {
    struct dialog_end ends[2];             /* by side */
    const struct transaction *answered_on; /* the hop nearest the caller that its 2xx reached */
    struct moment answered;                /* there */
    struct node_address last_ack_receiver;
    const struct transaction *opened_by; /* the INVITE whose offer `ends` started from */
    /* By side: the order of the last message that gave some node its first GRUU. */
    uint64_t gruu_given[2];
    bool is_acknowledged;
};

static inline struct invite_notes *invite_notes(const struct invite *invite)
{
    return (void *)invite->hop->invite->state;
}

static inline struct transaction_notes *transaction_notes(struct transaction *transaction)
{
    return (void *)transaction->state;
}

static inline const struct transaction_notes *notes_of(const struct transaction *transaction)
{
    return (const void *)transaction->state;
}

static inline struct dialog_notes *dialog_notes(struct dialog *dialog)
{
    return (void *)dialog->state;
}

/* The hop before, if a proxy passed the request on from it; else NULL. */
static inline struct transaction *proxied_from(const struct transaction *transaction)
{
    struct transaction *cause = transaction->cause;
    return cause && cause->leg == transaction->leg && cause->from_tag == transaction->from_tag
               ? cause
               : NULL;
}

#endif
