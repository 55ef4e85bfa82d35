/* Messages that are in wire form already, and are parsed where they lie. */
#ifndef MMTEL_TEXT_WIRE_H
#define MMTEL_TEXT_WIRE_H

#include "sip/message.h"
#include "text/lines.h"
#include "text/syntax.h"

/* Both parse the message that the window starts with, and consume nothing. */
bool wire_frame(struct lines *lines, struct sip_msg *msg, bool logged);

/* One of `size` bytes, flaws and all. False if editing has made that size stale. */
bool wire_frame_exact(struct lines *lines, struct sip_msg *msg, size_t size);

struct body_extent {
    size_t at, size;
};

/*
 * Whether a body in the window ends where its length says, as far as what follows it shows. If it
 * was `logged`, a tool may have added a line end or a closer.
 */
bool wire_body_ends(struct lines *lines, struct body_extent body, enum body_type type, bool logged);

/* Whether a length that is too great has made a body reach into the next message. */
bool overlaps_next_message(span body, enum body_type type);

/* Whether a body ends as its type demands. */
bool has_proper_end(span body, enum body_type type);

#endif
