/* Text that is no part of any message: what kind it is, and the bare SDP that may be in it. */
#ifndef MMTEL_TEXT_OTHER_H
#define MMTEL_TEXT_OTHER_H

#include "text/take.h"

/* What the text is, if `line` is all there is to add to `so_far`. */
enum text_kind kind_with_line(enum text_kind so_far, span line);

/* Whether a line is tshark's decoding of a start line. */
bool is_decoded_start_line(span line);

/* Whether a line is a message as sip-cat --json writes it. */
bool is_own_json(span line);

/* In words, what a line outside any message has of one, or NULL. A banner may have `announced` it.
 */
const char *remains_of_message(span line, bool announced);

/* If an SDP starts on the next line, consumes it and sets `sdp` to its clean text. */
bool take_bare_sdp(struct taker *taker, struct lines *lines, struct buf *sdp);

#endif
