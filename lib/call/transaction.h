/* For call.c: the transactions and hops of one call. */
#ifndef MMTEL_CALL_TRANSACTION_H
#define MMTEL_CALL_TRANSACTION_H

#include "call/call.h"

/* Sets the event's `transaction`, `invite`, `hop` and `copy`. */
void transaction_add(struct call_store *store, const struct sip_msg *msg, const struct marks *marks,
                     struct call_event *event);

void transaction_release(struct call_store *store, struct transaction *transaction);

#endif
