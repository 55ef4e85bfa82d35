/* Allocation. Running out of memory is fatal (base/fatal.h). */
#ifndef MMTEL_BASE_MEM_H
#define MMTEL_BASE_MEM_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The structure that holds `pointer` as its `member`. */
#define CONTAINER_OF(pointer, type, member) \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

#if defined(__GNUC__)
#define PRINTF_LIKE(format_index, first_argument) \
    __attribute__((format(printf, format_index, first_argument)))
#define ALWAYS_INLINE __attribute__((always_inline)) inline
#define NEVER_INLINE __attribute__((noinline)) /* keeps a rare case out of its busy caller */
#define USUALLY(condition) __builtin_expect(!!(condition), 1)
#define SELDOM(condition) __builtin_expect(!!(condition), 0)
/* Without the empty statement, GCC drops calls of a function that does nothing but prefetch. */
#define PREFETCH(address)            \
    do {                             \
        __builtin_prefetch(address); \
        __asm__ volatile("");        \
    } while (0)
#else
#define PRINTF_LIKE(format_index, first_argument)
#define ALWAYS_INLINE inline
#define NEVER_INLINE
#define USUALLY(condition) (condition)
#define SELDOM(condition) (condition)
#define PREFETCH(address) ((void)(address))
#endif

static inline size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

/* Starts to fetch `size` bytes of something that may be NULL. */
static inline void prefetch_object(const void *object, size_t size)
{
    enum { CACHE_LINE = 64 };
    if (!object)
        return;
    for (size_t offset = 0; offset < size; offset += CACHE_LINE)
        PREFETCH((const char *)object + offset);
    PREFETCH((const char *)object + size - 1);
}

_Noreturn void mem_exhausted(void);

/* Zeroed memory, to be released with free(). */
void *mem_alloc(size_t size);

/* The same, but not zeroed. */
void *mem_alloc_raw(size_t size);

/*
 * For the few large blocks that are used all the time: a table is zeroed, and a slab is not. They
 * get huge pages where the system allows it, and so may be rounded up to a multiple of that size.
 */
enum { HUGE_PAGE = 2 << 20 };
void *mem_alloc_slab(size_t size);
void *mem_alloc_table(size_t size);

/* Returns `items`, moved if need be, with room for `needed` elements. */
void *mem_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

#endif
