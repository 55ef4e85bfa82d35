/*
 * Tells the messages that only confirm one just read: a 100, the 200 to a BYE or CANCEL, an ACK
 * with no body. They matter to a verdict only where the trace lacks what they confirm, and are a
 * third of all traffic. All zeros is ready.
 */
#ifndef MMTEL_CALL_MODEL_ECHO_H
#define MMTEL_CALL_MODEL_ECHO_H

#include "sip/record.h"

enum { ECHO_SLOTS = 2048 };

/*
 * Open addressing, emptied whenever it is half full. Forgetting only costs a little time, but what
 * is forgotten must not depend on the hash, which differs from run to run.
 */
struct echoes {
    uint64_t slots[ECHO_SLOTS]; /* a key, whose lowest bit says that its echo is still expected */
    size_t count;
};

/* Is given each message of the trace, with its call_message_leg(). */
bool echoes_confirm(struct echoes *echoes, const struct record *record, uint64_t leg);

#endif
