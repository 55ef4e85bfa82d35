/*
 * What the caller would call one call: the tree of INVITEs that the first one caused, with the legs
 * that they are on. The model owns it. Two calls become one when evidence comes late, so keep no
 * pointer to a call from one event to the next; pointers to its parts last until it is finished.
 */
#ifndef MMTEL_CALL_CALL_H
#define MMTEL_CALL_CALL_H

#include "call/invite.h"

enum call_phase {
    CALL_RINGING,
    CALL_ANSWERED,
    CALL_WINDING_DOWN, /* over for the caller, but a retry or a straggling leg may follow */
    CALL_ENDED,
    CALL_PHASE_COUNT
};

struct call {
    struct leg *legs, *last_leg; /* in order of appearance */
    struct invite *invites;      /* the latest first */
    struct invite *roots;        /* those whose cause the trace does not show */
    size_t invite_count;
    struct participant *caller, *participants;
    struct hold *holds; /* the latest first */
    size_t hold_count;
    stream_set holding[2]; /* by side */
    struct moment began, transferred;

    bool is_notable; /* it has signs, a busy user or a fork, and so gets an `on_settled` */
    bool has_losses; /* something of it was forgotten, so silence proves nothing */
    bool is_chosen;  /* for the model's user, who may set it at any event */
    bool is_finished;
    size_t references; /* by other calls, which keep it in memory when it is finished */

    /* The model's own. */
    enum call_phase phase;
    struct link by_age, settling;
    timestamp last_seen, queued, settles; /* the last is 0 unless it is in that queue */
    struct shared_id_entry *shared_ids;
};

/* The root that speaks for the call: the one that was answered, or else the last to end. */
const struct invite *call_root(const struct call *call);

/* From, or the asserted identity where From is anonymous. */
span call_caller(const struct call *call);

/* Whom the caller asked for: the pilot of a group, or the first target of a diversion. */
span call_callee(const struct call *call);

/* The Call-ID of the first leg; absent if it was empty. */
span call_id_of(const struct call *call);

/* Whether a refusal asks the caller to try again in another way. */
bool status_invites_retry(unsigned status);

/* Adds an INVITE of one of the call's legs, as its last root. */
void call_add_root(struct call *call, struct invite *invite);

/* Makes a root a branch of another INVITE of its call. */
void call_attach(struct invite *root, struct invite *parent);

/* Makes a branch a root again. */
void call_detach(struct invite *branch);

#endif
