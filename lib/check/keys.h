/* Keyed hashes (base/hash.h) that stand for nodes and users in the checker's state. 0 is none. */
#ifndef MMTEL_CHECK_KEYS_H
#define MMTEL_CHECK_KEYS_H

#include "base/hash.h"
#include "base/table.h"
#include "sip/record.h"

static inline uint64_t key_join(uint64_t chain, uint64_t number)
{
    return hash_keyed(chain, (span){(const char *)&number, sizeof number});
}

struct nodes {
    uint64_t sender, receiver;
};

/* A node uses many ports, so they count only where both ends are on one host. */
struct nodes key_nodes(const struct envelope *envelope);

/* Whether so many nodes have this key that it tells nothing. Adding more would make removal slow.
 */
bool key_is_crowded(const struct table *table, uint64_t key);

/* The same for every way of writing one user's URI. */
uint64_t key_user(struct buf *scratch, span uri);

#endif
