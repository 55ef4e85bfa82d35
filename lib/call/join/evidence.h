/*
 * How well one INVITE explains another. A B2BUA that shares no identifier still shows cause and
 * effect: it takes an INVITE and soon sends one for the same caller, and the responses and CANCELs
 * of the two then mirror each other.
 */
#ifndef MMTEL_CALL_JOIN_EVIDENCE_H
#define MMTEL_CALL_JOIN_EVIDENCE_H

#include "call/model.h"

/* Within this time a node has passed on what it was going to. */
#define SOON (2 * SECOND)

/* An INVITE that the trace lacks shows up late, by its response, after the legs that it caused. */
static inline bool is_late(const struct invite *invite)
{
    return !invite->hop->request_seen && !invite->is_assumed;
}

struct inquiry {
    const struct model *model;
    const struct invite *invite; /* a root, whose cause is sought */
    bool is_crowded;             /* its caller is in other calls too, so timing proves little */
};

struct evidence {
    int rank;      /* 0 if the join is ruled out; of two, the higher is the likelier */
    bool suffices; /* it would justify the join if there were no rival */
    timestamp gap; /* since the last thing that could have prompted the INVITE */
    enum join_reason reason;
};

/* That the INVITE is a branch of `parent`, which may be of the same call or of another. */
struct evidence evidence_of_parent(const struct inquiry *inquiry, const struct invite *parent);

/* That it has the same cause as the root of another call; JOIN_NONE if there is too little. */
enum join_reason evidence_of_sibling(const struct inquiry *inquiry, const struct invite *root);

bool evidence_same_caller(const struct users *users, const struct invite *a,
                          const struct invite *b);

/* mirror.c: a rank for how far the later messages of two INVITEs mirror each other. */
enum { MIRROR_LOOSE = 12, MIRROR_TIGHT = 24 };
int evidence_of_mirror(const struct model *model, const struct invite *parent,
                       const struct invite *invite);

/* Whether they mirror each other at once both early on and at the end. `gap` is the evidence's. */
bool evidence_rules_out_chance(const struct model *model, const struct invite *parent,
                               const struct invite *invite, timestamp gap);

#endif
