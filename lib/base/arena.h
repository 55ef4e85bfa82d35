/* Memory that is released all at once. All zeros is an empty arena; nothing in it ever moves. */
#ifndef MMTEL_BASE_ARENA_H
#define MMTEL_BASE_ARENA_H

#include "base/mem.h"
#include "base/span.h"

struct arena {
    struct arena_block *blocks;
    size_t size; /* bytes taken from the system */
};

/* Zeroed, and aligned for any type. */
void *arena_alloc(struct arena *arena, size_t size);

/* The copies have a NUL after them. An absent span stays absent. */
span arena_copy(struct arena *arena, span bytes);
span arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

void arena_free(struct arena *arena);

#endif
