#include "base/table.h"

#include <stdlib.h>

static void grow(struct table *table)
{
    const struct table old = *table;
    const size_t old_slots = old.keys ? old.mask + 1 : 0, slots = old_slots ? old_slots * 2 : 64;
    table->keys = mem_alloc(slots * sizeof *table->keys);
    table->chains = mem_alloc(slots * sizeof *table->chains);
    table->mask = slots - 1;
    for (size_t from = 0; from < old_slots; from++) {
        if (!old.keys[from])
            continue;
        const size_t to = table_slot(table, old.keys[from]);
        table->keys[to] = old.keys[from];
        table->chains[to] = old.chains[from];
    }
    free(old.keys);
    free(old.chains);
}

void table_insert(struct table *table, struct table_node *node, uint64_t hash)
{
    if (table->count >= table->mask / 2)
        grow(table);
    const size_t slot = table_slot(table, table_key(hash));
    *node = (struct table_node){table->keys[slot] ? table->chains[slot].first : NULL, hash};
    table->keys[slot] = table_key(hash);
    table->chains[slot].first = node;
    table->count++;
}

/* A search stops at an empty slot, so later keys that it would cut off move back into the gap. */
static void vacate(struct table *table, size_t gap)
{
    const size_t mask = table->mask;
    for (size_t slot = (gap + 1) & mask; table->keys[slot]; slot = (slot + 1) & mask) {
        if (((slot - table->keys[slot]) & mask) < ((slot - gap) & mask))
            continue;
        table->keys[gap] = table->keys[slot];
        table->chains[gap] = table->chains[slot];
        gap = slot;
    }
    table->keys[gap] = 0;
}

void table_remove(struct table *table, struct table_node *node)
{
    const size_t slot = table_slot(table, table_key(node->hash));
    struct table_node **at = &table->chains[slot].first;
    while (*at != node)
        at = &(*at)->next;
    *at = node->next;
    if (!table->chains[slot].first)
        vacate(table, slot);
    table->count--;
}

void table_free(struct table *table)
{
    free(table->keys);
    free(table->chains);
    *table = (struct table){0};
}
