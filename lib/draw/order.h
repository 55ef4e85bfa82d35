/*
 * The order of the columns, as in the figures of the specifications: callers on the left, those
 * called on the right, and the network between them, placed so that arrows are short.
 */
#ifndef MMTEL_DRAW_ORDER_H
#define MMTEL_DRAW_ORDER_H

#include "draw/ladder.h"

/* What the trace shows of a column. All zeros is one that only has notes. */
struct conduct {
    bool relays; /* it sends on a request that it got */
    bool calls, is_called;
    bool serves_first; /* its first message is a request to it, or a response from it */
};

/* Rearranges the columns, for which there is one conduct each, and makes the rows follow. */
void order_columns(struct ladder *ladder, const struct conduct *conducts);

#endif
