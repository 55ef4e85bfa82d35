/* The rules of offer and answer (RFC 3264) and of hold (TS 24.610), for the message in hand. */
#ifndef MMTEL_CHECK_EXCHANGE_H
#define MMTEL_CHECK_EXCHANGE_H

#include "check/judge.h"
#include "check/path.h"

/* What a call's first INVITE made of it, by the hashed tag of its caller; 0 if it did not. */
struct urgency {
    uint64_t emergency_caller, psap;
};

/* A message, as these rules see it. It lasts as long as the message. */
struct exchange {
    struct judge *judge;
    const struct call_event *event;
    struct path_step step;
    const struct sdp *sdp;  /* NULL if it has none */
    struct outline outline; /* of that, if it has a part in the step */
};

/* Both compare the message with its path as it stood; the second then brings that up to date. */
void check_hold(const struct exchange *exchange, struct urgency *urgency);
void check_offer_answer(const struct exchange *exchange);

#endif
