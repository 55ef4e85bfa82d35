/* The session descriptions that a node makes for itself. Each lasts as long as the node. */
#ifndef MMTEL_ROLE_OWN_SDP_H
#define MMTEL_ROLE_OWN_SDP_H

#include "role/node.h"

/* The value of its c= lines, in the address family of `peer` unless that is NULL (RFC 6157 4.1). */
span own_connection(struct node *node, const struct sdp *peer);

/* Its port for a stream of a call. */
unsigned own_port(const struct node *node, span call_id, size_t stream);

span own_first_offer(struct node *node, span call_id, bool with_video);

/* An answer that takes each stream's first format, in no more than the direction `most`. Absent if
 * the offer in `text` is no SDP. */
span own_first_answer(struct node *node, span call_id, span text, enum sdp_direction most);

/* The node's answer in a dialog, by its last description and its holds. Absent if it has none to
 * give. */
span own_answer(struct node *node, const struct node_dialog *dialog, span text,
                struct error *error);

/* RFC 3264 8: `text` with the version that follows the last that the node sent, accepted or not. */
span own_next_sdp(struct node *node, const struct node_dialog *dialog, span text);

#endif
