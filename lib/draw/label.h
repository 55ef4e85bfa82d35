/* What an arrow says of its message. All zeros is ready; it keeps no views of a message. */
#ifndef MMTEL_DRAW_LABEL_H
#define MMTEL_DRAW_LABEL_H

#include "base/seen.h"
#include "call/tracker.h"
#include "trace/dedup.h"

/* What is remembered of earlier messages, to tell holds and repeats. */
struct labeller {
    struct tracker tracker;
    struct dedup dedup;
    struct seen_set seen;
};

struct label {
    size_t title_length;
    bool is_repeat;
};

/* Adds visible text such as "200 OK (INVITE, recvonly)". It takes a trace's messages in order. */
struct label label_write(struct labeller *labeller, struct buf *out, const struct record *record);

/* Adds the words for a call in the legend, from its first message. */
void label_write_call(struct buf *out, const struct sip_msg *msg);

void labeller_free(struct labeller *labeller);

#endif
