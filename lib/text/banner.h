/* The lines that other tools print around a message, and what they tell of it. */
#ifndef MMTEL_TEXT_BANNER_H
#define MMTEL_TEXT_BANNER_H

#include "text/pattern.h"
#include "text/stamp.h"

enum banner_style {
    BANNER_RECEIVED = 1 << 0, /* by the side that logs, which is not named */
    BANNER_SENT = 1 << 1,
    BANNER_ADDS = 1 << 2,     /* to the lines before it, of a banner that takes several */
    BANNER_CLOSES = 1 << 3,   /* it follows the message */
    BANNER_REPEAT = 1 << 4,   /* the message was shown before */
    BANNER_PACKET = 1 << 5,   /* what follows is one packet, whatever messages are in it */
    BANNER_HEADERS = 1 << 6,  /* the packet's own headers are printed, and run into the payload */
    BANNER_SPACED = 1 << 7,   /* an empty line stands before the banner */
    BANNER_LONG = 1 << 8,     /* any number of other lines may come before the message */
    BANNER_FOLLOWED = 1 << 9, /* it holds for a stream, whose chunks are headed by their sizes */
    BANNER_FIRST_FRAGMENT = 1 << 10,
    BANNER_LATER_FRAGMENT = 1 << 11, /* which has no ports */
};

struct banner {
    struct facts facts; /* `envelope.present` once a banner has been read */
    struct stamp stamp;
    unsigned style; /* a set of enum banner_style */
};

#define NO_BANNER ((struct banner){.facts.envelope = NO_ENVELOPE, .stamp = NO_STAMP})

static inline void banner_clear(struct banner *banner)
{
    envelope_clear(&banner->facts.envelope);
    banner->facts.size = 0;
    banner->stamp = NO_STAMP;
    banner->style = 0;
}

static inline bool is_fragment(const struct banner *banner)
{
    return banner->style & (BANNER_FIRST_FRAGMENT | BANNER_LATER_FRAGMENT);
}

/* If `line` is a banner or a closer, brings `banner` up to date. */
bool banner_read(struct banner *banner, span line);

/* Whether `line` is a closer, or the first line of a banner. */
bool is_banner(span line);

#endif
