/*
 * Puts messages in order of time, where the disorder is of a few seconds, as in merged taps. Each
 * is held until the trace is REORDER_SECONDS past it. Equal times keep their order. Entries lie one
 * after another in memory, as they mostly leave in the order in which they came. All zeros is
 * empty.
 */
#ifndef MMTEL_CALL_MODEL_WINDOW_H
#define MMTEL_CALL_MODEL_WINDOW_H

#include <stdalign.h>

#include "base/bounds.h"
#include "base/timestamp.h"

struct window_entry {
    struct window_entry *next;
    struct window_block *block;
    timestamp time;
    uint64_t arrival;
    size_t size;
    alignas(uint64_t) char contents[]; /* the caller's own */
};

struct window {
    struct window_entry *first, *last; /* those that came in order */
    struct window_entry **late;        /* the others, as a heap */
    size_t late_count, late_capacity;
    timestamp latest, previous; /* of all times so far, and of the last one added */
    uint64_t arrivals;
    struct window_block *block, *spare;
    size_t size; /* of the blocks in use */
};

/* Whether a message of this time comes too late to be put in its place. */
static inline bool window_is_too_late(const struct window *window, timestamp time)
{
    return window->latest - time > REORDER_SECONDS * SECOND;
}

/* Adds an entry, and returns `size` bytes of contents for the caller to fill. */
void *window_add(struct window *window, timestamp time, size_t size);

/*
 * Whether enough entries are due to start on them. Reading messages and following them each go
 * faster in a run of their own, since the code for both does not fit the processor's cache.
 */
bool window_has_batch(const struct window *window);

/* Removes the earliest entry if it is due, or with `all` in any case; else NULL. */
struct window_entry *window_next(struct window *window, bool all);
void window_release(struct window *window, struct window_entry *entry);

/* The window must be empty. */
void window_free(struct window *window);

#endif
