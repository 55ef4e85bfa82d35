/*
 * Reading on a second thread, while the caller's thread works on what has been read. The sink is
 * called on the caller's thread alone, with what trace_read() would give it and in the same order.
 */
#ifndef MMTEL_TRACE_READ_AHEAD_H
#define MMTEL_TRACE_READ_AHEAD_H

#include "trace/read.h"

/*
 * As trace_read(). Messages are handed over in batches, so this is not for a source that can stall.
 * Until it returns, `source`, `keys`, `stats` and `sdp` are the second thread's.
 */
void trace_read_ahead(struct source *source, const struct sink *sink, struct capture_keys *keys,
                      struct trace_stats *stats, struct buf *sdp);

#endif
