/* For call.c: the transactions and hops of one call. */
#ifndef MMTEL_CALL_TRANSACTION_H
#define MMTEL_CALL_TRANSACTION_H

#include "call/call.h"

/* Sets the event's `transaction`, `invite`, `hop` and `copy`. */
void transaction_add(struct call_store *store, const struct sip_msg *msg, const struct marks *marks,
                     struct call_event *event);

size_t transaction_size(const struct call_store *store);
void transaction_release(struct call_store *store, const struct call *call,
                         struct transaction *transaction);

static inline size_t part_size(size_t size)
{
    return (size + alignof(uint64_t) - 1) & ~(alignof(uint64_t) - 1);
}

/* Most calls have few parts, and those in the call's own block come into the cache with it. */
static inline void *part_take(struct call_store *store, struct call *call, size_t size)
{
    if (part_size(size) > (size_t)(call->end - call->room))
        return pool_take(&store->pool, size);
    call->room += part_size(size);
    return call->room - part_size(size);
}

static inline void part_give(struct call_store *store, const struct call *call, void *part,
                             size_t size)
{
    if ((uintptr_t)part < (uintptr_t)call || (uintptr_t)part >= (uintptr_t)call->end)
        pool_give(&store->pool, part, size);
}

#endif
