/* Bytes that a tool printed in hex. Nothing here keeps a view. */
#ifndef MMTEL_TEXT_DUMP_H
#define MMTEL_TEXT_DUMP_H

#include "base/buf.h"

/* Adds the bytes that `digits` spell. False if it is anything but pairs of hex digits. */
bool dump_add_hex(span digits, struct buf *out);

/* Whether a line is one of tcpdump -x or -X, or of ngrep -x. */
bool is_dump_line(span line);

/* Replaces such lines by their bytes, and drops any others. */
void dump_decode(struct buf *text);

#endif
