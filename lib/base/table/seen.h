/*
 * Remembers recent keys in a fixed amount of memory: at least the last SEEN_CAPACITY of them.
 * Keys are keyed hashes (base/table/hash.h). All zeros is an empty set.
 */
#ifndef MMTEL_BASE_TABLE_SEEN_H
#define MMTEL_BASE_TABLE_SEEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SEEN_CAPACITY = 100000 };

struct seen_set {
    uint64_t *generations[2]; /* the newer first */
    size_t count;             /* in the newer */
};

/* Starts to fetch what adding this key will need. */
void seen_prefetch(const struct seen_set *set, uint64_t key);

bool seen_has(const struct seen_set *set, uint64_t key);

/* Adds a key, and returns whether it was there already. */
bool seen_add(struct seen_set *set, uint64_t key);

void seen_free(struct seen_set *set);

#endif
