/*
 * Who sent a message and who got it. What its envelope does not say is worked out from the other
 * messages of its Via branch, later ones included, and in the last resort from From and To.
 * All zeros is ready; what it returns lasts until ends_free().
 */
#ifndef MMTEL_DRAW_ENDS_H
#define MMTEL_DRAW_ENDS_H

#include "draw/nodes.h"
#include "sip/record.h"

/* The client sends the request, and gets the responses. */
enum end { END_CLIENT, END_SERVER, END_COUNT };

struct ends {
    struct nodes nodes;
    struct map branches;
    struct buf text;
};

struct message_ends {
    struct trace_node *stated[END_COUNT]; /* NULL where the envelope is silent */
    const struct branch *branch;
    const struct trace_node *author; /* the user in From */
};

struct message_ends ends_add(struct ends *ends, const struct record *record);

/* One end of a message, once the whole trace has been added. */
struct trace_node *ends_node(const struct message_ends *message, enum end end);

void ends_free(struct ends *ends);

#endif
