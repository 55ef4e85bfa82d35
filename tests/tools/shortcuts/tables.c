/* The hash table against a plain search, with hashes that crowd the slots at its two ends. */
#include "base/table/table.h"
#include "shortcuts.h"

enum { NODES = 100 };

static uint64_t crowded_hash(void)
{
    return (uint64_t)below(2) << 40 | (uint64_t)below(4) << 16 | (uint16_t)(below(12) - 8);
}

void try_table(void)
{
    static struct table table;
    static struct member {
        struct table_node node;
        bool is_in;
    } members[NODES];
    struct member *member = &members[below(NODES)];
    if (member->is_in)
        table_remove(&table, &member->node);
    else
        table_insert(&table, &member->node, crowded_hash());
    member->is_in = !member->is_in;

    const uint64_t hash = crowded_hash();
    size_t expected = 0, found = 0;
    for (size_t i = 0; i < NODES; i++)
        expected += members[i].is_in && members[i].node.hash == hash;
    for (struct table_node *node = table_first(&table, hash); node; node = table_next(node))
        found += CONTAINER_OF(node, struct member, node)->is_in && node->hash == hash ? 1 : NODES;
    compare(found == expected, "table_first", NO_SPAN);
}
