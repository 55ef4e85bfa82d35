/*
 * Small blocks that come and go all the time. They are cut from large slabs and used again by size,
 * so steady traffic allocates nothing, and the pool knows how much is in use. All zeros is empty.
 */
#ifndef MMTEL_BASE_POOL_H
#define MMTEL_BASE_POOL_H

#include "base/span.h"

enum { POOL_STEP = 16, POOL_CLASSES = 96 };

struct pool {
    size_t in_use;             /* bytes */
    void *spare[POOL_CLASSES]; /* each spare block starts with a pointer to the next */
    void *slabs;               /* and so does each slab */
    char *room, *end;          /* what is left of the latest */
};

/* Zeroed. It must be released with the same size. */
void *pool_alloc(struct pool *pool, size_t size);
void pool_release(struct pool *pool, void *memory, size_t size);

/* A copy of some bytes, and its release. An absent span stays absent. */
span pool_copy(struct pool *pool, span bytes);
void pool_release_copy(struct pool *pool, span copy);

/* Releases the slabs. Every block must have been given back. */
void pool_free(struct pool *pool);

#endif
