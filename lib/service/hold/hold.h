/*
 * The SDP of Communication Hold (TS 24.610). Each rule reads a party's last description and, if
 * it answers EDIT_DONE, has added the next one to `out`.
 */
#ifndef MMTEL_SERVICE_HOLD_HOLD_H
#define MMTEL_SERVICE_HOLD_HOLD_H

#include "base/patch.h"
#include "sip/sdp/sdp.h"

enum hold_action { ACTION_HOLD, ACTION_RESUME };

#define ALL_STREAMS (~(stream_set)0)

/* The RTCP bandwidth that 4.5.2.4.2 suggests, in bit/s. */
enum { HOLD_RTCP_BANDWIDTH = 800 };

/* 4.5.2.1: what becomes of one stream's direction. */
static inline enum sdp_direction hold_direction(enum hold_action action, enum sdp_direction before)
{
    return action == ACTION_HOLD ? sdp_without_receiving(before) : sdp_with_receiving(before);
}

/*
 * The streams that NULL-ended names pick, each a number from 1 or a media type; all, if `names` is
 * NULL. False if a name picks none.
 */
bool hold_choose_streams(const struct sdp *sdp, const char *const *names, stream_set *streams,
                         struct error *error);

/* 4.5.2.1: the offer that holds or resumes. `session_level` asks for one attribute if it may be. */
enum edit_result hold_offer(struct buf *out, const struct sdp *last, enum hold_action action,
                            stream_set streams, bool session_level, struct error *error);

/* RFC 6337 5.3: the offer of a party that was asked for one. Only its own holds shape it. */
enum edit_result hold_solicited_offer(struct buf *out, const struct sdp *last, stream_set holding,
                                      struct error *error);

/* 4.5.2.9 and RFC 3264 6.1: the answer to `offer` from a party that itself holds `holding`. */
enum edit_result hold_answer(struct buf *out, const struct sdp *last, const struct sdp *offer,
                             stream_set holding, struct error *error);

/* 4.5.2.4.2: an answer as the holding user's AS passes it on. Its version is not the AS's to
 * change. */
enum edit_result hold_lower_bandwidth(struct buf *out, const struct sdp *answer, uint32_t rs,
                                      uint32_t rr);

#endif
