/*
 * A window on a stream of bytes, read once and without seeking. Gzip is undone on the way, and
 * UTF-16 on request. The window's view lasts until the next call that may read more.
 */
#ifndef MMTEL_BASE_SOURCE_H
#define MMTEL_BASE_SOURCE_H

#include "base/buf.h"
#include "base/error.h"

/* Fills `into` with up to `size` bytes. Returns how many, 0 at the end, or -1 with the error set.
 */
typedef ptrdiff_t source_reader(void *context, char *into, size_t size, struct error *error);

struct source {
    source_reader *read;
    void *context;
    struct buf bytes;
    size_t consumed; /* of `bytes` */
    bool ended;
    bool failed; /* the end came early, for the reason in `error` */
    struct error error;
    struct source_filter *filter;
};

/* Reads the first bytes, to see whether they are gzip. */
void source_open(struct source *source, source_reader *read, void *context);

/* A reader of memory: its context is a span, which it consumes. */
source_reader source_read_span;

/* Drops a byte-order mark, and turns UTF-16, marked or plain to see, into UTF-8 from here on. */
void source_decode_text(struct source *source);

static inline span source_window(const struct source *source)
{
    const span bytes = buf_span(&source->bytes);
    return (span){bytes.ptr + source->consumed, bytes.len - source->consumed};
}

/* Consumes bytes of the window. They stay in place until more is read. */
static inline void source_consume(struct source *source, size_t count)
{
    source->consumed += count;
}

/* Widens the window by what one read gives, which may be one byte. False at the end. */
bool source_read_more(struct source *source);

/* Reads until the window holds `count` bytes. False if the stream ends first. */
static inline bool source_need(struct source *source, size_t count)
{
    while (source->bytes.len - source->consumed < count)
        if (!source_read_more(source))
            return false;
    return true;
}

void source_close(struct source *source);

#endif
