#include "base/mem.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/fatal.h"

_Noreturn void mem_exhausted(void)
{
    fatal("out of memory");
}

static void *checked(void *memory)
{
    if (!memory)
        mem_exhausted();
    return memory;
}

void *mem_alloc(size_t size)
{
    return checked(calloc(1, size ? size : 1));
}

void *mem_alloc_raw(size_t size)
{
    return checked(malloc(size ? size : 1));
}

void *mem_alloc_slab(size_t size)
{
    /* From a quarter on, one huge page costs less than the faults of all the small ones. */
    if (size < HUGE_PAGE / 4 || size > SIZE_MAX - HUGE_PAGE)
        return mem_alloc_raw(size);
    size = round_up(size, HUGE_PAGE);
    void *memory = checked(aligned_alloc(HUGE_PAGE, size));
#if defined(MADV_HUGEPAGE)
    madvise(memory, size, MADV_HUGEPAGE);
#endif
    return memory;
}

void *mem_alloc_table(size_t size)
{
    return memset(mem_alloc_slab(size), 0, size);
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
    *capacity = grown;
    return checked(realloc(items, grown * item_size));
}
