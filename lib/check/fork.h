/*
 * TS 24.239 4.5.5.2 and RFC 3261: how a node clears the legs that lost. A duty that is not done
 * is a fault only once the trace has gone on long enough to prove it. Each function judges the
 * message in hand, once its attempt has taken note of it.
 */
#ifndef MMTEL_CHECK_FORK_H
#define MMTEL_CHECK_FORK_H

#include "check/attempt.h"

/* `for_pilot` is whether the INVITE itself shows that it is a leg of some identity's call. */
void check_fork_invite(struct attempt *leg, bool for_pilot);

void check_fork_cancel(struct judge *judge, struct attempt *leg);

/* Any response to the INVITE or its CANCEL, before the attempt takes note of it. */
void check_fork_response(struct judge *judge, struct attempt *leg);

/* A 2xx, in the dialog with this hashed tag. */
void check_fork_answer(struct judge *judge, struct attempt *leg, uint64_t tag);

/* A first final response that is not a 2xx. */
void check_fork_failure(struct judge *judge, struct attempt *attempt);

/* An ACK or BYE in a dialog. */
void check_fork_dialog(struct judge *judge, struct tree *tree, const struct call_event *event);

/* No more will be seen of the tree. `now` is the trace's time, or NO_TIME. */
void check_fork_end(struct judge *judge, struct tree *tree, timestamp now);

#endif
