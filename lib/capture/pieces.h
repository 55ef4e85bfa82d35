/* Copies of bytes that came before their turn, in order and without overlap. All zeros is none. */
#ifndef MMTEL_CAPTURE_PIECES_H
#define MMTEL_CAPTURE_PIECES_H

#include "capture/decoder.h"

/* Enough for the largest message in pieces of the usual size. It bounds each search. */
enum { MAX_PIECES = 4096 };

struct piece {
    struct link link;
    uint64_t at;
    uint64_t frame, frames; /* as in struct packet */
    timestamp time;
    uint32_t size;
    unsigned flags; /* the owner's */
    char bytes[];
};

struct pieces {
    struct list list;
    size_t count, size;
};

/*
 * Keeps whatever is new in the packet's bytes, which belong at `at`, and takes its frames if any
 * is. Returns the last piece made, or NULL.
 */
struct piece *pieces_add(struct pieces *pieces, struct packet *packet, uint64_t at);

/* Whether bytes that belong at `at` differ from those that are held there. */
bool pieces_contradict(const struct pieces *pieces, span bytes, uint64_t at);

/* Frees a piece, and gives its frames to the packet. */
void pieces_drop(struct pieces *pieces, struct piece *piece, struct packet *packet);

/* Drops the pieces from `first` to `last`, and gives the packet their bytes, in `whole`. */
void pieces_join(struct pieces *pieces, struct piece *first, const struct piece *last,
                 struct buf *whole, struct packet *packet);

static inline struct piece *piece_of(struct link *link)
{
    return link ? CONTAINER_OF(link, struct piece, link) : NULL;
}

static inline span piece_bytes(const struct piece *piece)
{
    return (span){piece->bytes, piece->size};
}

static inline size_t pieces_cost(const struct pieces *pieces)
{
    return pieces->size + pieces->count * (sizeof(struct piece) + STORE_OVERHEAD / 2);
}

#endif
