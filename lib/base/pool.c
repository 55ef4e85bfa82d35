#include "base/pool.h"

#include <stdlib.h>

#include "base/mem.h"

/* Under AddressSanitizer nothing is used again, or it would miss a use after release. */
#if defined(__SANITIZE_ADDRESS__)
enum { MAX_SPARE = 0 };
#else
enum { MAX_SPARE = POOL_SPARE };
#endif

static size_t class_of(size_t size)
{
    return size ? (size + POOL_STEP - 1) / POOL_STEP : 1;
}

static void *take_dirty(struct pool *pool, size_t size)
{
    const size_t index = class_of(size);
    pool->in_use += (index + 1) * POOL_STEP;
    if (index >= POOL_CLASSES || !pool->classes[index].spare_count)
        return mem_alloc(index * POOL_STEP);
    struct pool_class *class = &pool->classes[index];
    return class->spare[--class->spare_count];
}

void *pool_take(struct pool *pool, size_t size)
{
    return memset(take_dirty(pool, size), 0, size);
}

void pool_give(struct pool *pool, void *memory, size_t size)
{
    const size_t index = class_of(size);
    pool->in_use -= (index + 1) * POOL_STEP;
    if (index >= POOL_CLASSES || pool->classes[index].spare_count == MAX_SPARE) {
        free(memory);
        return;
    }
    struct pool_class *class = &pool->classes[index];
    class->spare[class->spare_count++] = memory;
}

span pool_copy(struct pool *pool, span bytes)
{
    return bytes.ptr ? (span){memcpy(take_dirty(pool, bytes.len), bytes.ptr, bytes.len), bytes.len}
                     : NO_SPAN;
}

void pool_give_copy(struct pool *pool, span copy)
{
    const union {
        const char *view;
        char *block;
    } memory = {copy.ptr};
    if (memory.block)
        pool_give(pool, memory.block, copy.len);
}

void pool_free(struct pool *pool)
{
    for (struct pool_class *class = pool->classes; class < pool->classes + POOL_CLASSES; class ++)
        while (class->spare_count)
            free(class->spare[--class->spare_count]);
}
