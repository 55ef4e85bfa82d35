#include "base/table/table.h"

#include <stdlib.h>

static void grow(struct table *table)
{
    const struct table old = *table;
    const size_t old_count = old.slots ? old.mask + 1 : 0, count = old_count ? old_count * 2 : 64;
    table->slots = mem_alloc_table(count * sizeof *table->slots);
    table->mask = count - 1;
    for (size_t i = 0; i < old_count; i++)
        if (old.slots[i].first)
            *table_slot(table, old.slots[i].hash) = old.slots[i];
    free(old.slots);
}

void table_insert(struct table *table, struct table_node *node, uint64_t hash)
{
    if (table->count >= table->mask / 3 * 2)
        grow(table);
    struct table_slot *slot = table_slot(table, hash);
    *node = (struct table_node){.next = slot->first, .hash = hash};
    if (node->next)
        node->next->previous = node;
    *slot = (struct table_slot){hash, node};
    table->count++;
}

/* A search stops at an empty slot, so later ones that it would cut off move back into the gap. */
static void vacate(struct table *table, size_t gap)
{
    struct table_slot *slots = table->slots;
    const size_t mask = table->mask;
    for (size_t at = (gap + 1) & mask; slots[at].first; at = (at + 1) & mask) {
        if (((at - slots[at].hash) & mask) >= ((at - gap) & mask)) {
            slots[gap] = slots[at];
            gap = at;
        }
    }
    slots[gap].first = NULL;
}

void table_remove(struct table *table, struct table_node *node)
{
    table->count--;
    if (node->next)
        node->next->previous = node->previous;
    if (node->previous) {
        node->previous->next = node->next;
        return;
    }
    struct table_slot *slot = table_slot(table, node->hash);
    slot->first = node->next;
    if (!slot->first)
        vacate(table, (size_t)(slot - table->slots));
}

void table_free(struct table *table)
{
    free(table->slots);
    *table = (struct table){0};
}
