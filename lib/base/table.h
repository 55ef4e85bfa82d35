/*
 * A hash table whose nodes live inside their owners, who hash and compare the keys. All zeros is
 * an empty table. It cannot be walked, since its order differs from run to run: keep a list too.
 */
#ifndef MMTEL_BASE_TABLE_H
#define MMTEL_BASE_TABLE_H

#include <stddef.h>
#include <stdint.h>

#include "base/mem.h"

struct table_node {
    struct table_node *next;
    uint64_t hash;
};

/*
 * Open addressing, by 31 bits of the hash. Only nodes that agree in all of those share a chain, so
 * no search has to visit the node of another key, which would seldom be in the cache.
 */
struct table {
    uint32_t *keys; /* by slot; 0 in an empty one */
    struct table_chain {
        struct table_node *first;
    } * chains;
    size_t mask; /* one less than the number of slots */
    size_t count;
};

static inline uint32_t table_key(uint64_t hash)
{
    return (uint32_t)hash | UINT32_C(1) << 31;
}

/* The slot that has the key, or the empty one where it would go. The table has slots. */
static inline size_t table_slot(const struct table *table, uint32_t key)
{
    size_t slot = key & table->mask;
    while (table->keys[slot] != key && table->keys[slot])
        slot = (slot + 1) & table->mask;
    return slot;
}

/* Starts to fetch what a later call for this hash will need, since a large table is seldom cached.
 */
static inline void table_prefetch(const struct table *table, uint64_t hash)
{
    if (!table->keys)
        return;
    PREFETCH(&table->keys[table_key(hash) & table->mask]);
    PREFETCH(&table->chains[table_key(hash) & table->mask]);
}

/* Almost always what table_first() answers, but it reads no node: for fetching one in advance. */
static inline struct table_node *table_guess(const struct table *table, uint64_t hash)
{
    if (!table->count)
        return NULL;
    const size_t slot = table_slot(table, table_key(hash));
    return table->keys[slot] ? table->chains[slot].first : NULL;
}

static inline struct table_node *table_match(struct table_node *node, uint64_t hash)
{
    while (node && node->hash != hash)
        node = node->next;
    return node;
}

/* The first node with this hash, and the next with the same hash; NULL when there is none. */
static inline struct table_node *table_first(const struct table *table, uint64_t hash)
{
    return table_match(table_guess(table, hash), hash);
}

static inline struct table_node *table_next(const struct table_node *node)
{
    return table_match(node->next, node->hash);
}

void table_insert(struct table *table, struct table_node *node, uint64_t hash);
void table_remove(struct table *table, struct table_node *node);

/* Releases the slots. The nodes are their owners' to release. */
void table_free(struct table *table);

#endif
