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

struct table {
    struct table_bucket {
        struct table_node *first;
    } * buckets;
    size_t bucket_count, count;
};

static inline struct table_node **table_chain(const struct table *table, uint64_t hash)
{
    return &table->buckets[hash & (table->bucket_count - 1)].first;
}

/* Starts to fetch what a later call for this hash will need, since a large table is seldom cached.
 */
static inline void table_prefetch(const struct table *table, uint64_t hash)
{
    if (table->buckets)
        PREFETCH(table_chain(table, hash));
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
    return table->count ? table_match(*table_chain(table, hash), hash) : NULL;
}

static inline struct table_node *table_next(const struct table_node *node)
{
    return table_match(node->next, node->hash);
}

void table_insert(struct table *table, struct table_node *node, uint64_t hash);
void table_remove(struct table *table, struct table_node *node);

/* Releases the buckets. The nodes are their owners' to release. */
void table_free(struct table *table);

#endif
