#include "base/pool.h"

#include <stdlib.h>

#include "base/mem.h"

/* Under AddressSanitizer each block is the system's, or it would miss a use after release. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define UNDER_ASAN
#endif
#endif
#if defined(UNDER_ASAN) || defined(__SANITIZE_ADDRESS__)
enum { POOLED_CLASSES = 0 };
#else
enum { POOLED_CLASSES = POOL_CLASSES };
#endif

enum { FIRST_SLAB = 128 << 10 };

static size_t class_of(size_t size)
{
    return size ? (size + POOL_STEP - 1) / POOL_STEP : 1;
}

static void add_slab(struct pool *pool)
{
    const size_t size = pool->slabs ? HUGE_PAGE : FIRST_SLAB;
    void **slab = mem_alloc_slab(size);
    *slab = pool->slabs;
    pool->slabs = slab;
    pool->room = (char *)slab + POOL_STEP;
    pool->end = (char *)slab + size;
}

static void *alloc_raw(struct pool *pool, size_t size)
{
    const size_t index = class_of(size), rounded = index * POOL_STEP;
    pool->in_use += rounded;
    if (index + 1 > POOLED_CLASSES)
        return mem_alloc_raw(rounded);
    void **block = pool->spare[index];
    if (block) {
        pool->spare[index] = *block;
        prefetch_object(*block, rounded); /* it was released long ago, and is needed next */
        return block;
    }
    if (!pool->room || (size_t)(pool->end - pool->room) < rounded)
        add_slab(pool);
    pool->room += rounded;
    return pool->room - rounded;
}

void *pool_alloc(struct pool *pool, size_t size)
{
    return memset(alloc_raw(pool, size), 0, size);
}

void pool_release(struct pool *pool, void *memory, size_t size)
{
    const size_t index = class_of(size);
    pool->in_use -= index * POOL_STEP;
    if (index + 1 > POOLED_CLASSES) {
        free(memory);
        return;
    }
    *(void **)memory = pool->spare[index];
    pool->spare[index] = memory;
}

span pool_copy(struct pool *pool, span bytes)
{
    return bytes.ptr ? (span){memcpy(alloc_raw(pool, bytes.len), bytes.ptr, bytes.len), bytes.len}
                     : NO_SPAN;
}

void pool_release_copy(struct pool *pool, span copy)
{
    const union {
        const char *view;
        char *block;
    } memory = {copy.ptr};
    if (memory.block)
        pool_release(pool, memory.block, copy.len);
}

void pool_free(struct pool *pool)
{
    for (void **slab; (slab = pool->slabs);) {
        pool->slabs = *slab;
        free(slab);
    }
    *pool = (struct pool){.in_use = pool->in_use};
}
