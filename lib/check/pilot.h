/*
 * TS 24.239: the rules that need to know the group. Each function judges the message in hand, once
 * its attempt has taken note of it.
 */
#ifndef MMTEL_CHECK_PILOT_H
#define MMTEL_CHECK_PILOT_H

#include "check/attempt.h"
#include "config/group.h"

/* A group with the keys of its users. It keeps a view of the group. All zeros is no group. */
struct roster {
    const struct group *group;
    uint64_t pilot;
    uint64_t *members;
    struct buf scratch;
};

void roster_start(struct roster *roster, const struct group *group);
void roster_free(struct roster *roster);

/* Who an initial INVITE is for, as keys. */
struct addressee {
    uint64_t user;
    uint64_t pilot;  /* whose call it seems to be a leg of, by the group or History-Info; or 0 */
    uint32_t member; /* 1 + an index in the group, or 0 */
};

struct addressee roster_addressee(struct roster *roster, const struct sip_msg *invite);

void check_pilot_invite(struct judge *judge, const struct roster *roster, struct attempt *attempt,
                        struct addressee addressee);
void check_pilot_identity(struct judge *judge, struct roster *roster,
                          const struct attempt *attempt);
void check_pilot_final(struct judge *judge, const struct roster *roster, struct attempt *attempt);

#endif
