/*
 * Reading on a second thread, while the caller's thread works on what has been read. The sink is
 * called on the caller's thread alone, with what trace_read() would give it and in the same order.
 */
#ifndef MMTEL_TRACE_READ_AHEAD_H
#define MMTEL_TRACE_READ_AHEAD_H

#include "trace/read.h"

struct queue;

/* Takes the place of the sink's `message`, to do more work ahead and pass on less. */
struct packer {
    void *context;
    /* The first runs on the second thread, and the other on the caller's. */
    void (*pack)(void *context, const struct record *record, struct queue *queue);
    void (*unpack)(void *context, const void *packed);
};

/* For `pack`: room for what `unpack` is given. It is aligned for a span, and does not move. */
void *queue_add(struct queue *queue, size_t size);

struct read_ahead {
    /* The arguments of trace_read(). All but the sink are the second thread's until the end. */
    struct source *source;
    const struct sink *sink;
    struct capture_keys *keys;
    struct trace_stats *stats;
    struct buf *sdp;

    const struct packer *packer; /* optional */
    void (*after_batch)(void);   /* on the caller's thread */
};

/*
 * Messages are handed over in batches, so this is not for a source that can stall. If no thread can
 * be had, it is trace_read().
 */
void trace_read_ahead(const struct read_ahead *job);

#endif
