#include "base/mem.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/fatal.h"

_Noreturn void mem_exhausted(void)
{
    fatal("out of memory");
}

/* From this size on, one huge page costs less than the faults of all the small ones. */
static bool is_large(size_t size)
{
    return size >= HUGE_PAGE / 4 && size <= SIZE_MAX - HUGE_PAGE;
}

static void *alloc_huge_pages(size_t size)
{
    size = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    void *memory = aligned_alloc(HUGE_PAGE, size);
#if defined(MADV_HUGEPAGE)
    if (memory)
        madvise(memory, size, MADV_HUGEPAGE);
#endif
    return memory;
}

void *mem_alloc_raw(size_t size)
{
    void *memory = is_large(size) ? alloc_huge_pages(size) : malloc(size ? size : 1);
    if (!memory)
        mem_exhausted();
    return memory;
}

void *mem_alloc(size_t size)
{
    return memset(mem_alloc_raw(size), 0, size);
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
