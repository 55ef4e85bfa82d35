/*
 * What one node has sent and received. call/leg decides which transaction and dialog a message
 * belongs to, and the node keeps in their `state` what it needs to write messages of its own. A
 * role finds here all that is due, so it can continue any trace. All of it lasts until
 * node_calls_free().
 */
#ifndef MMTEL_ROLE_STATE_STATE_H
#define MMTEL_ROLE_STATE_STATE_H

#include "base/list.h"
#include "base/table/map.h"
#include "call/leg/leg.h"

/* The node's copy of a message. */
struct node_msg {
    struct node_msg *next;
    const struct sip_msg *msg;
    timestamp time;
    uint64_t order;
    bool sent;                              /* by this node */
    bool needs_reaction;                    /* it came after the node's last action in the trace */
    bool relayed;                           /* a proxy or B2BUA has passed it on */
    const struct node_msg *acknowledgement; /* the ACK or PRACK of a response */
    struct node_call *call;
    struct node_transaction *transaction; /* NULL for the ACK of a 2xx and for a stray response */

    struct node_dialog *dialog; /* NULL outside one, and for CANCEL and 100 */
    enum side sender;
    struct media_step step;
    stream_set holding[2]; /* by side, if what the message proposes is accepted */
};

struct node_transaction {
    struct transaction *base; /* whose `state` this is */
    struct node_transaction *next;
    struct node_call *call;
    struct node_msg *request, *responses, *final;
    struct endpoint peer;
    enum transport transport;
    bool timed_out;

    /* The client transactions in which a server transaction's request was passed on. */
    struct node_transaction *attempt;      /* of the server: its latest; of that: the one before */
    struct node_transaction *next_attempt; /* the same list from the first attempt on */
    struct node_transaction *server;       /* of a client that is in such a list */
    bool arrival_is_inferred;              /* of a proxy's client whose server the trace lacks */
};

struct node_dialog {
    struct dialog *base; /* whose `state` this is */
    struct node_dialog *next;
    struct node_call *call;
    enum side own; /* of a user agent */
    struct dialog_party {
        span tag, address; /* the value of From or To, with the tag */
        span target;       /* the URI of its Contact */
        span sdp;          /* its half of the last complete exchange */
        span latest_sdp;   /* which may be an offer that is pending or was refused */
        uint32_t cseq;
        bool is_focus;
    } parties[2];
    span route_set;
    bool route_set_is_final;
    struct node_dialog *across; /* at a B2BUA: the dialog on its other side, or NULL */
};

/* All that shares a Call-ID. Unlike the leg's lists, these are in order of arrival. */
struct node_call {
    struct node_call *older; /* among all calls of the node */
    span id;
    struct leg leg;
    struct node_transaction *transactions;
    struct node_transaction *invite; /* the latest initial one, in the direction of the first */
    struct node_dialog *dialogs;
    struct node_msg *stateless; /* messages of no transaction */
    size_t message_count;
    bool is_live; /* ringing or answered, and so in the node's `live` list */
    struct link live;

    bool is_queued; /* these three are for node.c */
    struct link queue;
    timestamp alarm;
    void *state; /* and this is the role's */
};

/* All zeros but `is_proxy` is a node with no calls. */
struct node_calls {
    bool is_proxy;
    struct map by_id;
    struct node_call *newest;
    struct list live;
    size_t live_count;
    uint64_t order;
    struct pool pool;
};

/* Whether a message has the fields that identify its transaction, and is within the limits. */
bool node_calls_accept(const struct node_calls *calls, const struct sip_msg *msg,
                       struct error *error);

/* Keeps a message that node_calls_accept() has passed. NULL for a retransmission. */
struct node_msg *node_calls_add(struct node_calls *calls, const struct record *record, bool sent);

/* The transaction of a response, or the INVITE of an ACK or CANCEL; NULL if there is none. */
struct node_transaction *node_calls_find(const struct node_calls *calls, const struct sip_msg *msg,
                                         bool is_client);

/* RFC 3891 3: the dialog that a value of Replaces names, or NULL. */
const struct node_dialog *node_calls_find_replaced(const struct node_calls *calls, span replaces);

/* Brings `is_live` up to date after a change that node_calls_add() did not make. */
void node_calls_update(struct node_calls *calls, struct node_call *call);

void node_calls_free(struct node_calls *calls);

/* Whether a call was dialled as an emergency call, or a response has said that it is one. */
bool node_call_is_emergency(const struct node_call *call);

/* The first established dialog of a call, or NULL. */
struct node_dialog *node_call_dialog(const struct node_call *call);

static inline struct node_transaction *node_transaction_of(struct transaction *transaction)
{
    return transaction ? (void *)transaction->state : NULL;
}

/* The INVITE that made a dialog; NULL if the trace begins inside the dialog. */
static inline struct node_transaction *opening_invite(const struct node_dialog *dialog)
{
    return node_transaction_of(dialog->base->opening);
}

/* 0 while there is none, and 408 after a time-out (RFC 3261 8.1.3.1). */
static inline unsigned final_status(const struct node_transaction *transaction)
{
    return transaction->final ? transaction->base->status : transaction->timed_out ? 408 : 0;
}

/* The first response with a status in this range, or NULL. */
struct node_msg *first_response(const struct node_transaction *transaction, unsigned lowest,
                                unsigned highest);

/* Records that `client` is the latest attempt to pass on the request of `server`. */
void link_attempt(struct node_transaction *server, struct node_transaction *client);

/* Whether the caller has given up an unanswered INVITE, by CANCEL or by BYE. */
bool invite_is_abandoned(const struct node_transaction *invite);

/* For calls.c: these keep a message with the transaction and the dialog that its leg has found. */
void node_transaction_keep(struct node_msg *entry, const struct leg_event *event,
                           const struct envelope *envelope);
void node_dialog_keep(struct arena *arena, struct node_msg *entry, const struct leg_event *event);

#endif
