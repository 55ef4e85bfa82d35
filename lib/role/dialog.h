/* For the ledger: what a message does to the dialogs of its call (RFC 3261 12). */
#ifndef MMTEL_ROLE_DIALOG_H
#define MMTEL_ROLE_DIALOG_H

#include "role/ledger.h"

/* Sets the entry's `dialog`, `sender`, `step` and `holding`. New state comes from the arena. */
void dialog_add(struct arena *arena, struct node_msg *entry);

#endif
