#include "base/table.h"

#include <stdlib.h>

static void push(struct table *table, struct table_node *node)
{
    struct table_node **chain = table_chain(table, node->hash);
    node->next = *chain;
    *chain = node;
}

static void grow(struct table *table)
{
    const struct table old = *table;
    table->bucket_count = old.bucket_count ? old.bucket_count * 2 : 64;
    table->buckets = mem_alloc(table->bucket_count * sizeof *table->buckets);
    for (size_t i = 0; i < old.bucket_count; i++) {
        for (struct table_node *node = old.buckets[i].first, *next; node; node = next) {
            next = node->next;
            push(table, node);
        }
    }
    free(old.buckets);
}

void table_insert(struct table *table, struct table_node *node, uint64_t hash)
{
    if (table->count >= table->bucket_count / 2)
        grow(table);
    node->hash = hash;
    push(table, node);
    table->count++;
}

void table_remove(struct table *table, struct table_node *node)
{
    struct table_node **at = table_chain(table, node->hash);
    while (*at != node)
        at = &(*at)->next;
    *at = node->next;
    table->count--;
}

void table_free(struct table *table)
{
    free(table->buckets);
    *table = (struct table){0};
}
