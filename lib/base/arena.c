#include "base/arena.h"

#include <stdalign.h>
#include <stdlib.h>

#include "base/buf.h"

enum { SMALLEST_BLOCK = 512, LARGEST_BLOCK = 64 << 10 };

struct arena_block {
    struct arena_block *next;
    size_t used, size;
    alignas(max_align_t) char bytes[];
};

static struct arena_block *add_block(struct arena *arena, size_t needed)
{
    size_t size = arena->size < LARGEST_BLOCK ? arena->size + SMALLEST_BLOCK : LARGEST_BLOCK;
    if (size < needed)
        size = needed;
    struct arena_block *block = mem_alloc(sizeof *block + size);
    block->next = arena->blocks;
    block->size = size;
    arena->blocks = block;
    arena->size += size;
    return block;
}

void *arena_alloc(struct arena *arena, size_t size)
{
    size = round_up(size, alignof(max_align_t));
    struct arena_block *block = arena->blocks;
    if (!block || block->size - block->used < size)
        block = add_block(arena, size);
    void *memory = block->bytes + block->used;
    block->used += size;
    return memory;
}

span arena_copy(struct arena *arena, span bytes)
{
    if (!bytes.ptr)
        return NO_SPAN;
    return (span){memcpy(arena_alloc(arena, bytes.len + 1), bytes.ptr, bytes.len), bytes.len};
}

span arena_printf(struct arena *arena, const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    const span copy = arena_copy(arena, buf_span(&text));
    buf_free(&text);
    return copy;
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->size = 0;
}
