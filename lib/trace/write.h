/* Messages and notes written as a trace. See mmtel-trace(5). */
#ifndef MMTEL_TRACE_WRITE_H
#define MMTEL_TRACE_WRITE_H

#include "sip/record.h"

/* All zeros is the start of a trace. */
struct trace_writer {
    bool inside_line; /* the last body had no final line end */
};

void trace_write_record(struct trace_writer *writer, struct buf *out, const struct record *record);
void trace_write_note(struct trace_writer *writer, struct buf *out, span text);

#endif
