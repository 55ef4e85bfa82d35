#include "base/mem.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "base/fatal.h"

_Noreturn void mem_exhausted(void)
{
    fatal("out of memory");
}

void *mem_alloc(size_t size)
{
    void *memory = calloc(1, size ? size : 1);
    if (!memory)
        mem_exhausted();
    return memory;
}

void *mem_alloc_raw(size_t size)
{
    void *memory = size == LARGE_BLOCK ? aligned_alloc(LARGE_BLOCK, size) : malloc(size ? size : 1);
    if (!memory)
        mem_exhausted();
#if defined(MADV_HUGEPAGE)
    if (size == LARGE_BLOCK)
        madvise(memory, size, MADV_HUGEPAGE);
#endif
    return memory;
}

void *mem_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (items && needed <= *capacity)
        return items;
    if (needed > SIZE_MAX / 2 / item_size)
        mem_exhausted();
    size_t grown = *capacity ? *capacity : 16;
    while (grown < needed)
        grown *= 2;
    void *moved = realloc(items, grown * item_size);
    if (!moved)
        mem_exhausted();
    *capacity = grown;
    return moved;
}
