/*
 * Random messages and descriptions that are well formed and as varied as the grammar allows. The
 * same seed gives the same ones on every machine. Nothing here calls the parsers under test.
 */
#ifndef MMTEL_TESTS_TOOLS_PROPERTIES_GENERATE_H
#define MMTEL_TESTS_TOOLS_PROPERTIES_GENERATE_H

#include "base/buf.h"

void seed_generator(uint64_t seed);

/* A number from 0 to `bound` - 1. */
size_t below(size_t bound);

#define ONE_OF(...) \
    (((const char *const[]){__VA_ARGS__})[below(COUNT_OF(((const char *const[]){__VA_ARGS__})))])

enum { MOST_STREAMS = 5 };

/* What a generated description says. A direction is the word of its attribute. */
struct description {
    size_t stream_count;
    struct stream {
        const char *direction;
        bool rejected;
    } streams[MOST_STREAMS];
};

struct description generate_sdp(struct buf *out, const char *line_end);

enum body_kind { NO_BODY, SDP_BODY, BINARY_BODY, MULTIPART_BODY, NESTED_BODY, BODY_KIND_COUNT };

/* Each adds a message in wire form, and returns the size of the body that ends it. */
size_t generate_invite(struct buf *out, enum body_kind kind);
size_t generate_message(struct buf *out, enum body_kind kind);

/* A raw-IP pcap of one TCP stream, cut into segments of up to `largest` bytes. */
void generate_segments(struct buf *out, span stream, size_t largest);

#endif
