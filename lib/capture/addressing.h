/* Addresses and ports for the ends of a message that lacks them. All zeros is a fresh start. */
#ifndef MMTEL_CAPTURE_ADDRESSING_H
#define MMTEL_CAPTURE_ADDRESSING_H

#include "base/arena.h"
#include "base/table.h"
#include "capture/forge.h"
#include "sip/record.h"

enum { NODE_ADDRESS_COUNT = 1 << 17 };

struct addressing {
    struct table nodes;
    struct arena arena;
    uint8_t taken[NODE_ADDRESS_COUNT / 8];
};

/* Sets the ends of `hop`. */
void addressing_assign(struct addressing *addressing, const struct record *record, struct hop *hop);

void addressing_free(struct addressing *addressing);

#endif
