/* From the gathered lines of a message to its wire form, and the verdict on whether it is whole. */
#ifndef MMTEL_TEXT_MEND_H
#define MMTEL_TEXT_MEND_H

#include "base/error.h"
#include "text/gather.h"

/*
 * Writes the message into `out`, and returns a set of enum repair. `size` is the count of bytes
 * that a banner gave, or 0. With REPAIR_WRONG_LENGTH, `warning` says what was wrong.
 */
unsigned mend_message(struct gathered *gathered, uint64_t size, struct buf *out,
                      struct error *warning);

/* Whether the fields are closed, and the body is just what they state. */
bool is_whole_by_length(const struct gathered *gathered);

/*
 * For a message that runs to the end of the text: whether it is cut off, as against lacking only
 * its last line end or empty line, or having a stale length. It is `recorded` if no one typed it.
 */
bool is_cut_off(const struct gathered *gathered, bool recorded);

#endif
