/*
 * All that is remembered from one frame to the next. It expires by the capture's clock, and is
 * evicted beyond MAX_REASSEMBLY_BYTES. All zeros is an empty store. A holder is the first member of
 * its owner, and is told from others by a keyed hash of 64 bits.
 */
#ifndef MMTEL_CAPTURE_STORE_H
#define MMTEL_CAPTURE_STORE_H

#include <stdbool.h>

#include "base/list.h"
#include "base/table.h"
#include "base/timestamp.h"

/* Each shelf has its own time-out. The first two hold no SIP, and are the first to be cleared. */
enum shelf {
    SHELF_SIGHTINGS,
    SHELF_IDLE_STREAMS,
    SHELF_GAPS,
    SHELF_FRAGMENTS,
    SHELF_BUSY_STREAMS,
    SHELF_COUNT
};

enum parting { PARTING_EXPIRED, PARTING_EVICTED, PARTING_END_OF_INPUT };

struct decoder;
struct holder;

/* Must discard the holder, or else move it to a shelf from which the next call will. */
typedef void holder_release(struct decoder *decoder, struct holder *holder, enum parting parting);

struct holder {
    struct table_node node;
    struct link link;
    holder_release *release;
    timestamp since;
    uint32_t cost;
    enum shelf shelf;
};

struct store {
    struct table table;
    struct list shelves[SHELF_COUNT];
    size_t costs[SHELF_COUNT], cost;
    timestamp clock; /* the latest time so far, which is noted once a second */
};

/* What the allocator and the table add to each thing that is kept. */
enum { STORE_OVERHEAD = 48 };

/* `release` also tells what kind of owner is meant. NULL if there is none. */
struct holder *store_find(const struct store *store, uint64_t hash, holder_release *release);

/* A zeroed owner of `size` bytes, which is to be shelved before the next frame. */
struct holder *store_add(struct store *store, uint64_t hash, holder_release *release, size_t size);

/* Notes how much memory a holder has now. Its time starts again, unless it waits at a gap. */
void store_shelve(struct store *store, struct holder *holder, enum shelf shelf, size_t cost);

/* Frees the owner. */
void store_discard(struct store *store, struct holder *holder);

/* Whether a hash was noted lately, and the noting of one that was not. */
bool store_has_seen(const struct store *store, uint64_t hash);
void store_note(struct store *store, uint64_t hash);

/* These release holders, so they are called only between frames. */
void store_expire(struct store *store, struct decoder *decoder, timestamp now);
void store_evict(struct store *store, struct decoder *decoder);
void store_drain(struct store *store, struct decoder *decoder);

#endif
