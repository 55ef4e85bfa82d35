#include "base/table/map.h"

#include <stdalign.h>

#include "base/table/hash.h"

struct entry {
    struct table_node node;
    span key;
    alignas(max_align_t) char value[];
};

void *map_find(const struct map *map, span key)
{
    struct table_node *node = table_first(&map->table, hash_keyed(0, key));
    for (; node; node = table_next(node)) {
        struct entry *entry = CONTAINER_OF(node, struct entry, node);
        if (span_equal(entry->key, key))
            return entry->value;
    }
    return NULL;
}

void *map_obtain(struct map *map, span key, size_t size)
{
    void *value = map_find(map, key);
    if (value)
        return value;
    struct entry *entry = arena_alloc(&map->arena, sizeof *entry + size);
    entry->key = arena_copy(&map->arena, key);
    table_insert(&map->table, &entry->node, hash_keyed(0, key));
    return entry->value;
}

void map_free(struct map *map)
{
    table_free(&map->table);
    arena_free(&map->arena);
}
