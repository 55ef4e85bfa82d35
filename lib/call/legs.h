/*
 * Numbers the calls of a trace by Call-ID, and groups those that are legs of one call across a
 * B2BUA. It remembers every call to the end. All zeros is ready.
 */
#ifndef MMTEL_CALL_LEGS_H
#define MMTEL_CALL_LEGS_H

#include "base/map.h"
#include "sip/message.h"

struct legs {
    bool join; /* whether to group at all */
    struct map keys;
    uint64_t *groups; /* by label: an earlier label of the same group, or its own */
    size_t count, capacity;
    struct buf key;
};

/* The label of the message's call, from 1. A message with no Call-ID is a call of its own. */
uint64_t legs_add(struct legs *legs, const struct sip_msg *msg);

/* The lowest label in the same group. */
uint64_t legs_group(struct legs *legs, uint64_t label);

void legs_free(struct legs *legs);

#endif
