/* What a ladder says of a message, as one line of visible text. */
#ifndef MMTEL_DRAW_LABEL_H
#define MMTEL_DRAW_LABEL_H

#include "draw/recall.h"

/* Adds a title and details, as in "200 OK (INVITE, recvonly)". Returns the title's length. */
size_t label_write(struct buf *out, const struct sip_msg *msg, struct recollection earlier);

/* Adds the words for a call in the legend, from its first message. */
void label_write_call(struct buf *out, const struct sip_msg *msg);

#endif
