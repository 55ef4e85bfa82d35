/* What can be said of an INVITE and a possible parent, before any of it is weighed. */
#ifndef MMTEL_CALL_JOIN_FACTS_H
#define MMTEL_CALL_JOIN_FACTS_H

#include "call/join/evidence.h"

struct facts {
    bool has_ends;        /* both have envelopes that name their nodes */
    bool at_node;         /* the node that received the parent sent the INVITE */
    bool has_sibling;     /* and is known to have sent another for it */
    bool repeats_root;    /* its sender is where the parent's call began */
    bool has_firm_branch; /* one that the INVITE cannot be a missing hop to */
    bool same_caller, is_anonymous;
    bool same_target, same_uri;
    bool same_asked;        /* To names the same party */
    enum join_reason names; /* JOIN_HISTORY or JOIN_GROUP if it names the parent's user */
    bool same_fingerprint;  /* the tag or the media address came through unchanged */
    bool is_served;         /* the parent has already gone on to whom it was for */
    timestamp gap;
};

struct facts facts_of(const struct inquiry *inquiry, const struct invite *parent);

/* Where a call came in. The parents that would do for an orphan are alike in that. */
const struct invite *first_invite_of(const struct invite *invite);

/* Whether it is for a member of the group that the model was given. */
bool is_group_member(const struct model *model, const struct invite *invite);

static inline bool same_user(const struct users *users, const struct named_user *a,
                             const struct named_user *b)
{
    return identity_resembles(&a->identity, &b->identity) ||
           users_same(users, &a->identity, &b->identity);
}

static inline bool is_sender_of(const struct invite *invite, const struct node_address *address)
{
    return address_is_node(address, &invite->hop->client, &invite->hop->server);
}

#endif
