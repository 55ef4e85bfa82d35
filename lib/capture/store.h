/*
 * All that is remembered from one frame to the next. It expires by the capture's clock, and is
 * evicted beyond MAX_REASSEMBLY_BYTES. All zeros is an empty store. An entry is the first member of
 * its owner, and is told from others by a keyed hash of 64 bits.
 */
#ifndef MMTEL_CAPTURE_STORE_H
#define MMTEL_CAPTURE_STORE_H

#include <stdbool.h>

#include "base/list.h"
#include "base/table/table.h"
#include "base/timestamp.h"

/*
 * Each entry waits in one queue, oldest first, and each queue has its own time-out. The first two
 * hold no SIP, and are the first to be evicted.
 */
enum store_queue {
    QUEUE_SEEN,
    QUEUE_IDLE_STREAMS,
    QUEUE_GAPS,
    QUEUE_FRAGMENTS,
    QUEUE_BUSY_STREAMS,
    QUEUE_SESSIONS, /* what cannot be made anew: keys of TLS, and windows of compression */
    QUEUE_COUNT
};

enum release_cause { RELEASE_EXPIRED, RELEASE_EVICTED, RELEASE_END_OF_INPUT };

struct decoder;
struct store_entry;

/* Must discard the entry, or else move it to a queue from which the next call will. */
typedef void store_release(struct decoder *decoder, struct store_entry *entry,
                           enum release_cause cause);

struct store_entry {
    struct table_node node;
    struct link link;
    store_release *release;
    timestamp since;
    uint32_t cost;
    enum store_queue queue;
};

struct store {
    struct table table;
    struct list queues[QUEUE_COUNT];
    size_t costs[QUEUE_COUNT], cost;
    timestamp clock; /* the latest time so far, which is noted once a second */
};

/* What the allocator and the table add to each thing that is kept. */
enum { STORE_OVERHEAD = 48 };

/* `release` also tells what kind of owner is meant. NULL if there is none. */
struct store_entry *store_find(const struct store *store, uint64_t hash, store_release *release);

/* A zeroed owner of `size` bytes. It must get a store_update() before the next frame. */
struct store_entry *store_add(struct store *store, uint64_t hash, store_release *release,
                              size_t size);

/* The entry that store_find() gives, or else a new one. */
struct store_entry *store_obtain(struct store *store, uint64_t hash, store_release *release,
                                 size_t size);

/* Sets an entry's queue and its memory. Its time starts again, unless it still waits at a gap. */
void store_update(struct store *store, struct store_entry *entry, enum store_queue queue,
                  size_t cost);

/* Frees the owner. */
void store_discard(struct store *store, struct store_entry *entry);

/* Whether a hash was noted in the last minute, and the noting of one. */
bool store_has_seen(const struct store *store, uint64_t hash);
void store_note(struct store *store, uint64_t hash);

/* These release entries, so they are called only between frames. */
void store_expire(struct store *store, struct decoder *decoder, timestamp now);
void store_evict(struct store *store, struct decoder *decoder);
void store_drain(struct store *store, struct decoder *decoder);

#endif
