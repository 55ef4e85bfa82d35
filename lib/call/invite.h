/*
 * An initial INVITE on one hop. The INVITEs that its receiver sends for it, as a proxy or as a
 * B2BUA, are its branches. A call is a tree of them, so an INVITE with its branches shows what one
 * node did. The call owns them, and their texts.
 */
#ifndef MMTEL_CALL_INVITE_H
#define MMTEL_CALL_INVITE_H

#include "call/leg/leg.h"
#include "call/user/users.h"

/* Why an INVITE is taken to be of its call, the strongest evidence first. */
enum join_reason {
    JOIN_NONE,
    JOIN_VIA,
    JOIN_ICID,
    JOIN_SESSION_ID,
    JOIN_X_CID,
    JOIN_RETRY,
    JOIN_HISTORY,
    JOIN_GROUP,
    JOIN_CAUSE_AND_EFFECT,
};

/* A URI, and what it says of its user. */
struct named_user {
    span uri;
    struct identity identity;
};

/* How much an INVITE says of whom it is for. */
enum target_kind {
    TARGET_UNSTATED, /* nothing: it goes to a bare address */
    TARGET_DEVICE,   /* a contact whose user is not known */
    TARGET_STATED,
};

enum { INVITE_KEYS = 4 };

struct invite {
    struct transaction *hop;
    struct invite *next;                            /* in its call, the latest first */
    struct invite *parent, *branches, *next_branch; /* branches are in the order sent */
    struct participant *callee;                     /* if a user was alerted on this very hop */

    struct moment rang, forwarded; /* its first 180, and its latest 181 */
    uint64_t responded;            /* the order of its first response after 100, or 0 */
    struct {
        uint64_t order, to_tag;
        uint16_t status;
    } progress; /* its latest provisional response after 100 */

    uint8_t joined_by;                     /* an enum join_reason */
    uint8_t target_kind;                   /* an enum target_kind */
    uint8_t request_signs, response_signs; /* the latter where the response began */
    bool is_assumed;                       /* the trace starts inside its dialog */
    bool to_media_server;                  /* RFC 4240 */
    bool follows_181;
    bool spans_gap;                     /* the trace may lack a hop between it and its parent */
    bool is_settled;                    /* it was there at an earlier `on_settled` */
    bool is_orphan;                     /* see call/join/join.h */
    const struct invite *likely_parent; /* of an orphan: one of several that would do, or NULL */
    struct invite_fields fields;
    uint64_t icid;
    uint64_t search; /* the latest search that came upon it */

    /* The calls that its user was in when it was sent, unless its parent has them. */
    size_t busy_calls;
    struct participant *active; /* the user in the latest of them, or NULL */

    span uri, contact;
    struct named_user from, asserted, to, target, original;
    struct invite_listing {
        struct table_node node; /* its hash is 0 unless it is listed */
        struct invite *invite;
    } listings[INVITE_KEYS];
    size_t size;
    alignas(uint64_t) char state[]; /* of the model's user; the texts follow */
};

#define EACH_BRANCH(branch, first) \
    for (const struct invite *(branch) = (first); (branch); (branch) = (branch)->next_branch)

/* `message` is the first of the transaction, and need not be its request. */
struct invite *invite_new(struct users *users, size_t state_size, struct transaction *hop,
                          const struct call_message *message);

static inline struct call *invite_call(const struct invite *invite)
{
    return invite->hop->leg->call;
}

/* Its 2xx was seen, or is proved by an ACK. */
static inline bool invite_is_answered(const struct invite *invite)
{
    return invite->hop->dialog != NULL || sip_is_success(invite->hop->status);
}

static inline bool invite_is_pending(const struct invite *invite)
{
    return !invite->hop->status && !invite->hop->is_acknowledged && !invite->hop->dialog;
}

/* When it was cancelled; all zeros if it was not. */
const struct moment *invite_cancelled(const struct invite *invite);

/* Whether it had been sent, and was neither cancelled nor refused, at some moment. */
bool invite_was_live(const struct invite *invite, const struct moment *at);

const struct invite *invite_root(const struct invite *invite);
bool invite_descends_from(const struct invite *invite, const struct invite *ancestor);

/* The first of the INVITEs that its sender sent for the same cause. */
const struct invite *invite_siblings(const struct invite *invite);

/* Whether its sender diverted the call with it (TS 24.604 4.5.2.6). */
bool invite_is_diverted(const struct invite *invite);

/* Whom it is for. What it does not say itself, it inherits. */
const struct named_user *invite_user(const struct invite *invite);

/* Whether it is for another user than its parent, and not only under another identity. */
bool invite_is_retargeted(const struct users *users, const struct invite *invite);

/* The INVITE, this one or one further on, at whose receiver its final response began. */
const struct invite *invite_decider(const struct invite *invite);

/* Whether its answer served the node that sent it, as for an announcement, and not the caller. */
bool invite_is_auxiliary(const struct invite *invite);

#endif
