/* For call.c: the transactions and hops of one call. */
#ifndef MMTEL_CALL_TRANSACTION_H
#define MMTEL_CALL_TRANSACTION_H

#include "call/call.h"

/* The hashed tags of a message. */
struct tags {
    uint64_t from, to;
};

/* Sets the event's `transaction`, `invite`, `hop` and `copy`. */
void transaction_add(struct call_store *store, const struct sip_msg *msg, struct tags tags,
                     struct call_event *event);

void transaction_release(struct call_store *store, struct transaction *transaction);

#endif
