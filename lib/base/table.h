/*
 * A hash table whose nodes live inside their owners, who hash and compare the keys. All zeros is
 * an empty table. It cannot be walked, since its order differs from run to run: keep a list too.
 */
#ifndef MMTEL_BASE_TABLE_H
#define MMTEL_BASE_TABLE_H

#include <stddef.h>
#include <stdint.h>

struct table_node {
    struct table_node *next;
    uint64_t hash;
};

struct table {
    struct table_bucket *buckets;
    size_t bucket_count, count;
};

/* The first node with this hash, and the next with the same hash; NULL when there is none. */
struct table_node *table_first(const struct table *table, uint64_t hash);
struct table_node *table_next(const struct table_node *node);

void table_insert(struct table *table, struct table_node *node, uint64_t hash);
void table_remove(struct table *table, struct table_node *node);

/* Releases the buckets. The nodes are their owners' to release. */
void table_free(struct table *table);

#endif
