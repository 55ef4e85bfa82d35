/*
 * A hash table whose nodes live inside their owners, who hash and compare the keys. All zeros is
 * an empty table. It cannot be walked, since its order differs from run to run: keep a list too.
 */
#ifndef MMTEL_BASE_TABLE_TABLE_H
#define MMTEL_BASE_TABLE_TABLE_H

#include <stddef.h>
#include <stdint.h>

#include "base/mem.h"

struct table_node {
    struct table_node *next, *previous;
    uint64_t hash;
};

/*
 * Open addressing. Only nodes of one hash share a chain, so no search has to visit the node of
 * another key, which would seldom be in the cache.
 */
struct table {
    struct table_slot {
        uint64_t hash;
        struct table_node *first; /* NULL in an empty slot */
    } * slots;
    size_t mask; /* one less than the number of slots */
    size_t count;
};

/* The slot that has the hash, or the empty one where it would go. The table has slots. */
static inline struct table_slot *table_slot(const struct table *table, uint64_t hash)
{
    size_t at = hash & table->mask;
    while (table->slots[at].hash != hash && table->slots[at].first)
        at = (at + 1) & table->mask;
    return &table->slots[at];
}

/* Starts to fetch what a later call for this hash will need: a large table is seldom cached. */
static inline void table_prefetch(const struct table *table, uint64_t hash)
{
    if (table->slots)
        PREFETCH(&table->slots[hash & table->mask]);
}

/* The nodes with one hash, the latest inserted first; NULL when there is no other. */
static inline struct table_node *table_first(const struct table *table, uint64_t hash)
{
    return table->count ? table_slot(table, hash)->first : NULL;
}

static inline struct table_node *table_next(const struct table_node *node)
{
    return node->next;
}

void table_insert(struct table *table, struct table_node *node, uint64_t hash);
void table_remove(struct table *table, struct table_node *node);

/* Releases the slots. The nodes are their owners' to release. */
void table_free(struct table *table);

#endif
