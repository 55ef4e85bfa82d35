#include "base/pool.h"

#include <stdlib.h>

#include "base/mem.h"

/* Under AddressSanitizer nothing is used again, or it would miss a use after release. */
#if defined(__SANITIZE_ADDRESS__)
enum { MAX_SPARE = 0 };
#else
enum { MAX_SPARE = 512 };
#endif

struct pool_block {
    struct pool_block *next;
};

static size_t class_of(size_t size)
{
    return size ? (size + POOL_STEP - 1) / POOL_STEP : 1;
}

static void *take_dirty(struct pool *pool, size_t size)
{
    const size_t index = class_of(size);
    pool->in_use += (index + 1) * POOL_STEP;
    if (index >= POOL_CLASSES || !pool->classes[index].spare)
        return mem_alloc(index * POOL_STEP);
    struct pool_class *class = &pool->classes[index];
    struct pool_block *block = class->spare;
    class->spare = block->next;
    class->spare_count--;
    return block;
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
    struct pool_block *block = memory;
    block->next = class->spare;
    class->spare = block;
    class->spare_count++;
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
    for (size_t i = 0; i < POOL_CLASSES; i++) {
        for (struct pool_block *block = pool->classes[i].spare, *next; block; block = next) {
            next = block->next;
            free(block);
        }
    }
    *pool = (struct pool){0};
}
