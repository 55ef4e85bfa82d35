/*
 * An attempt is one initial INVITE on one hop. The INVITEs that its receiver sends for it, as a
 * proxy or as a B2BUA, are its legs; so an attempt and its legs show what one node did. A tree
 * owns all attempts of one call through all of its Call-IDs, and lasts until the last is released.
 */
#ifndef MMTEL_CHECK_ATTEMPT_H
#define MMTEL_CHECK_ATTEMPT_H

#include "base/table.h"
#include "call/call.h"
#include "check/judge.h"
#include "check/keys.h"

enum tie { TIE_PILOT, TIE_CHARGING_ID, TIE_CALLER, TIE_COUNT };

/* A 2xx, and what became of its dialog. */
struct answer {
    uint64_t tag; /* 0 if there is none */
    struct moment at;
    bool acknowledged, released;
};

struct attempt {
    struct attempt *next; /* in its tree, oldest first */
    struct attempt *parent, *legs, *next_leg;
    struct tree *tree;
    struct listing {
        struct table_node node;
        struct attempt *attempt; /* NULL unless it is listed */
    } listings[TIE_COUNT];

    /* The trace may lack the INVITE that a node received. A stand-in then holds its legs. */
    bool is_stand_in;
    uint64_t call, branch, caller; /* hashes of Call-ID, Via branch and From URI */
    struct nodes nodes;
    uint32_t cseq, serial, leg_count;
    span call_id, target;
    struct endpoint sender;

    /* What happened on the hop. */
    bool provisional, alerted, heard; /* heard: any response came, to it or its CANCEL */
    bool cancelled, acknowledged;
    uint16_t status, cause; /* of the first final response, and its Q.850 cause */
    uint16_t cancel_cause;  /* SIP */
    struct moment cancel, final;
    struct answer answers[2];
    bool retried; /* a leg was added after another had failed or been cancelled */

    /* For the rules of CW. */
    struct {
        span body; /* in words; absent for SDP alone */
        timestamp rang;
        uint32_t expires;
        uint8_t form;   /* an enum cw_form */
        uint8_t routes; /* how many Record-Route values */
        bool optional, has_urn;
    } cw;

    /* For the rules of FA. */
    struct {
        struct attempt *decider; /* the leg whose answer or 486 dooms the others */
        timestamp progress;      /* when the node last had news of its legs, or cleared one */
        uint32_t member;         /* 1 + its target's index in the group, or 0 */
        bool to_pilot, early_cancel, settled;
        bool has_stranger; /* a leg that shows no sign of being a fork */
        bool is_staggered; /* one was added after another had rung */
        bool has_helper;   /* one was answered, and the node went on without passing that on */
    } fa;
};

struct tree {
    struct attempt *first, *last;
    uint32_t size, references;
    bool is_forked;  /* some attempt has several legs, or several answers */
    bool has_losses; /* something of it was forgotten, so silence proves nothing */
};

/* All zeros but the pool is an empty set. */
struct attempts {
    struct pool *pool;
    struct table open; /* attempts that may yet get legs, by each enum tie */
};

/* An initial INVITE or a message about it, and the tree of its call, which starts as NULL. */
struct sighting {
    const struct record *record;
    const struct call_event *event;
    struct nodes nodes;
    struct tree **tree;
};

/*
 * Adds the attempt of an INVITE; NULL for a copy. `user` is the key of its target, and `pilot` of
 * the identity on whose behalf it seems to be sent, or 0.
 */
struct attempt *attempt_open(struct attempts *attempts, const struct sighting *invite,
                             uint64_t user, uint64_t pilot);

/* The attempt that a response, CANCEL or ACK is about; or NULL. */
struct attempt *attempt_find(const struct sighting *sighting);

/* Notes a response to the INVITE. True if it is its first final one. */
bool attempt_respond(struct attempts *attempts, struct attempt *attempt,
                     const struct record *record);

void tree_release(struct attempts *attempts, struct tree *tree);

/* A finding that blames the sender of an attempt for what it did, or failed to do, at a moment. */
static inline struct finding attempt_finding(const struct attempt *attempt, struct moment at)
{
    return (struct finding){.at = at, .call_id = attempt->call_id, .sender = &attempt->sender};
}

static inline uint64_t attempt_key(const struct attempt *attempt)
{
    return key_join(attempt->call, attempt->branch);
}

#endif
