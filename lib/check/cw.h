/*
 * TS 24.615 4.5.5: what the AS and the UE do with a waiting call. Each function judges the message
 * in hand, once its attempt has taken note of it.
 */
#ifndef MMTEL_CHECK_CW_H
#define MMTEL_CHECK_CW_H

#include "check/attempt.h"

/* A party of a call whose Contact is a GRUU. It lives in the call's state; all zeros is none. */
struct gruu_party {
    struct table_node node;
    const struct call *call;
};

/* All zeros is empty. */
struct gruu_parties {
    struct table by_user;
    struct seen_set told; /* which node has received a GRUU of which party */
    struct buf scratch;
};

/* `parties` are those of the message's call, by side. */
void gruu_note(struct gruu_parties *gruus, struct gruu_party *parties,
               const struct sighting *sighting);
void gruu_forget(struct gruu_parties *gruus, struct gruu_party *party);
void gruu_free(struct gruu_parties *gruus);

void check_cw_invite(struct judge *judge, struct pool *pool, struct attempt *attempt);
void check_cw_gruu(struct judge *judge, struct gruu_parties *gruus, const struct attempt *attempt);
void check_cw_ringing(struct judge *judge, struct attempt *attempt);
void check_cw_cancel(struct judge *judge, const struct attempt *attempt);
void check_cw_failure(struct judge *judge, const struct attempt *attempt);

/* Whether the trace shows that the sender of this INVITE is the AS that marked it. */
static inline bool is_marked_here(const struct attempt *attempt)
{
    return attempt->cw.form && !attempt->parent->is_stand_in && !attempt->parent->cw.form;
}

#endif
