/* For the ledger: the transaction that a message belongs to (RFC 3261 17). */
#ifndef MMTEL_ROLE_TXN_H
#define MMTEL_ROLE_TXN_H

#include "role/ledger.h"

/* Files the entry in its call, and links it to what it answers. False for a retransmission. */
bool txn_add(struct ledger *ledger, struct node_msg *entry, const struct envelope *envelope);

#endif
