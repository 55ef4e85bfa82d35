/*
 * Small blocks that come and go all the time. Released ones are used again, so steady traffic
 * allocates nothing, and the pool knows how much is in use. All zeros is an empty pool.
 */
#ifndef MMTEL_BASE_POOL_H
#define MMTEL_BASE_POOL_H

#include "base/span.h"

enum { POOL_STEP = 16, POOL_CLASSES = 64, POOL_SPARE = 63 };

struct pool {
    size_t in_use; /* bytes, with the allocator's overhead */
    struct pool_class {
        void *
            spare[POOL_SPARE]; /* listed here, so that a cold block is not touched on its release */
        size_t spare_count;
    } classes[POOL_CLASSES];
};

/* Zeroed. It must be given back with the same size. */
void *pool_take(struct pool *pool, size_t size);
void pool_give(struct pool *pool, void *memory, size_t size);

/* A copy of some bytes, and its release. An absent span stays absent. */
span pool_copy(struct pool *pool, span bytes);
void pool_give_copy(struct pool *pool, span copy);

/* Releases the spare blocks. */
void pool_free(struct pool *pool);

#endif
