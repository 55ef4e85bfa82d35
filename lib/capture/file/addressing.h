/* Addresses and ports for the ends of a message that lacks them. All zeros is a fresh start. */
#ifndef MMTEL_CAPTURE_FILE_ADDRESSING_H
#define MMTEL_CAPTURE_FILE_ADDRESSING_H

#include "base/arena.h"
#include "base/table/table.h"
#include "capture/file/encode.h"
#include "sip/record.h"

enum { NODE_ADDRESS_COUNT = 1 << 17 };

struct addressing {
    struct table nodes;
    struct arena arena;
    uint8_t taken[NODE_ADDRESS_COUNT / 8];
};

/* Sets the ends of `path`. */
void addressing_assign(struct addressing *addressing, const struct record *record,
                       struct packet_path *path);

void addressing_free(struct addressing *addressing);

#endif
