/*
 * The transactions and dialogs of one Call-ID, as seen on any number of hops (RFC 3261 12, 17).
 * This layer knows nothing of other Call-IDs, and serves the call model and the roles alike. A leg
 * owns its parts. Each part has room at its end for plain state of the layer's user.
 */
#ifndef MMTEL_CALL_LEG_LEG_H
#define MMTEL_CALL_LEG_LEG_H

#include <stdalign.h>

#include "base/table/table.h"
#include "call/message.h"

/* One request and its responses between two neighbouring nodes. A 2xx's ACK counts as its own. */
struct transaction {
    struct transaction *next;          /* in its leg, the latest first */
    uint64_t branch, from_tag, to_tag; /* the last is 0 in an initial INVITE */
    uint32_t cseq;
    uint16_t status; /* of the first final response, or 0 */
    uint8_t method;  /* an enum sip_method */
    uint8_t side;    /* an enum side: whose request it is */
    bool is_initial; /* an INVITE outside a dialog */
    bool is_client;  /* with leg_add_at_node(): the node sent the request */
    bool request_seen, provisional_seen;
    bool is_acknowledged;           /* a failure's ACK was seen on this hop, or a 2xx's on any */
    uint8_t via_count;              /* 0 unless the request was seen */
    uint16_t sip_cause, q850_cause; /* of the final response's Reason */
    uint32_t last_response;         /* its status and RSeq, */
    uint64_t last_to_tag;           /* and its To tag */

    struct leg *leg;
    struct dialog *dialog;      /* of its request, or of an initial INVITE's first 2xx; or NULL */
    struct transaction *cause;  /* what its client received, and sent this for; or NULL */
    struct transaction *cancel; /* the CANCEL of an INVITE */
    struct invite *invite;      /* the call model's record of an initial INVITE */
    size_t pins;                /* while there are any, the call model does not forget it */
    uint64_t upper_branch;
    struct node_address client, server;
    struct moment began, ended; /* its first message, and its first final response */
    struct offer offer;         /* of an initial INVITE, with which each of its dialogs starts */
    alignas(uint64_t) char state[];
};

struct dialog {
    struct dialog *next; /* in its leg, the latest first */
    uint64_t tags[2];    /* by side */
    bool is_joined;      /* the trace lacks its start, so the sides may be the other way round */
    bool has_ended;
    struct transaction *opening; /* its initial INVITE on the hop nearest the callee, or NULL */
    struct {
        struct moment at;
        struct node_address sender;
        uint8_t side; /* an enum side */
    } bye;            /* the first */
    struct media media;
    alignas(uint64_t) char state[];
};

/* All zeros is a leg of which nothing has been seen. */
struct leg {
    struct transaction *transactions;
    struct dialog *dialogs;
    uint32_t transaction_count, dialog_count;

    /* The call model's own. */
    struct table_node node;
    struct call *call;
    struct leg *next;
    span call_id;
};

/* Where the parts of legs come from, and how much room their user wants in each. */
struct leg_store {
    struct pool *pool;
    size_t transaction_state, dialog_state;
};

enum copy {
    COPY_FIRST,
    COPY_OTHER_HOP, /* a request that has been seen on another hop */
    COPY_REPEAT,    /* a retransmission, or the same hop at another tap */
};

/* Where a message belongs, and what it did. */
struct leg_event {
    struct transaction *transaction; /* NULL for an ACK whose INVITE the trace lacks */
    struct transaction *cancelled;   /* the INVITE of a CANCEL, if it was seen */
    struct dialog *dialog;           /* NULL without a To tag, and for a failure that made none */
    enum side sender;
    enum copy copy;
    struct media_step media;
    bool is_new_transaction, is_new_dialog;
    bool is_first_final; /* of its transaction */
    bool ends_dialog;
    bool reopens_dialog; /* an early one that had ended, with `opening` set anew */
};

struct leg_event leg_add(const struct leg_store *store, struct leg *leg,
                         const struct call_message *message);

/*
 * The same for a node that keeps a leg of its own messages. It knows which way each went, and need
 * not guess at any that are missing: a stray response and the ACK of a 2xx have no transaction, and
 * a request of an unknown dialog has no dialog. A leg is kept by one of the two functions only.
 */
struct leg_event leg_add_at_node(const struct leg_store *store, struct leg *leg,
                                 const struct call_message *message, bool is_sent);

/* In such a leg: the transaction of a response, or the INVITE of an ACK or CANCEL; or NULL. */
struct transaction *leg_find_at_node(const struct leg *leg, const struct call_message *message,
                                     bool is_client);

/* Whether two transactions carry one request, on different hops or to different targets. */
static inline bool transaction_same_request(const struct transaction *a,
                                            const struct transaction *b)
{
    return a->cseq == b->cseq && a->method == b->method && a->from_tag == b->from_tag;
}

/* Releases the parts of a leg. */
void leg_clear(const struct leg_store *store, struct leg *leg);

static inline bool dialog_is_established(const struct dialog *dialog)
{
    return dialog->media.confirmed && !dialog->has_ended;
}

/* transaction.c: these set the event's `transaction`, `cancelled` and `copy`. */
void transaction_add(const struct leg_store *store, struct leg *leg,
                     const struct call_message *message, struct leg_event *event);
void transaction_add_at_node(const struct leg_store *store, struct leg *leg,
                             const struct call_message *message, bool is_sent,
                             struct leg_event *event);

/* A transaction that the trace proves and does not show, with the message's ends and tags. */
struct transaction *transaction_assume(const struct leg_store *store, struct leg *leg,
                                       const struct call_message *message);

/* Takes the transaction at `*place` out of its leg. Nothing may point to it any more. */
void transaction_release(const struct leg_store *store, struct transaction **place);

#endif
