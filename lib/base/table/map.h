/*
 * Values by name, for state that only grows. All zeros is an empty map. It owns copies of the keys
 * and the values, which stay in place until map_free().
 */
#ifndef MMTEL_BASE_TABLE_MAP_H
#define MMTEL_BASE_TABLE_MAP_H

#include "base/arena.h"
#include "base/table/table.h"

struct map {
    struct table table;
    struct arena arena;
};

/* The value under `key`, or NULL. */
void *map_find(const struct map *map, span key);

/* The value under `key`; if there is none, a new one of `size` zero bytes. */
void *map_obtain(struct map *map, span key, size_t size);

void map_free(struct map *map);

#endif
