/* Messages and reading statistics as rows of a report. */
#ifndef MMTEL_CLI_DESCRIBE_H
#define MMTEL_CLI_DESCRIBE_H

#include "trace/read.h"

void describe_record(const struct record *record);

/* One row for each figure, or one JSON object. */
void describe_stats(const struct trace_stats *stats, uint64_t copies_dropped);

#endif
