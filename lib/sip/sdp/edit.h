/*
 * Changes to a session description, listed in a patch against its text. A new line gets the line
 * end that the description already uses.
 */
#ifndef MMTEL_SIP_SDP_EDIT_H
#define MMTEL_SIP_SDP_EDIT_H

#include "base/patch.h"
#include "sip/sdp/sdp.h"

/* Sets a section's direction attribute, or removes it. */
void sdp_set_direction(struct patch *patch, const struct sdp *sdp,
                       const struct sdp_section *section, enum sdp_direction direction);
void sdp_remove_direction(struct patch *patch, const struct sdp_section *section);

/* Sets a line such as "b=AS:", in the place that RFC 8866 5 gives it. No change if it is so
 * already. */
void sdp_set_bandwidth(struct patch *patch, const struct sdp *sdp, const struct sdp_section *stream,
                       const char *prefix, uint32_t value);

/*
 * Replaces the attributes of a stream that start with one of the NULL-ended `prefixes`. The new
 * `lines` go where the first of them was, or else at the end of the stream.
 */
void sdp_replace_lines(struct patch *patch, const struct sdp *sdp, const struct sdp_section *stream,
                       const char *const *prefixes, span lines);

/* Adds a stream at the end that refuses `offered` (RFC 3264 6). */
void sdp_add_refusal(struct patch *patch, const struct sdp *sdp, const struct sdp_section *offered);

/* Sends streams to another address, such as "IN IP4 192.0.2.1", and to even ports from `first_port`
 * on. */
void sdp_redirect(struct patch *patch, const struct sdp *sdp, stream_set streams, span connection,
                  unsigned first_port);

/* Adds `next` with the o= line of `previous`, which has a version: one higher if the rest differs
 * (RFC 3264 8). */
void sdp_write_successor(struct buf *out, const struct sdp *next, const struct sdp *previous);

/* Applies a patch. If it changes anything, the o= version rises by one (RFC 3264 8). It frees the
 * patch. */
enum edit_result sdp_revise(struct patch *patch, const struct sdp *sdp, struct buf *out,
                            struct error *error);

#endif
