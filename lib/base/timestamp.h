/* Points in time and durations, in nanoseconds. A point counts from 1970 in UTC. */
#ifndef MMTEL_BASE_TIMESTAMP_H
#define MMTEL_BASE_TIMESTAMP_H

#include "base/buf.h"

typedef int64_t timestamp;

#define NO_TIME INT64_MIN
#define SECOND INT64_C(1000000000)

/* Early in 2200. Readers yield NO_TIME outside 0..LATEST_TIME, so sums and differences are safe. */
#define LATEST_TIME (INT64_C(7258118400) * SECOND)

/* NO_TIME if it is out of range. */
timestamp timestamp_from_epoch(uint64_t seconds, uint64_t nanoseconds);

/*
 * Takes a date and time from the start of `text`: YYYY-MM-DD (or with slashes), then T or a space,
 * HH:MM:SS, a fraction and a zone if there are any. No zone means UTC. False leaves `text` alone.
 */
bool timestamp_cut(span *text, timestamp *time);

/* Takes HH:MM:SS and a fraction if there is one, as the time since midnight. */
bool timestamp_cut_clock(span *text, timestamp *since_midnight);

/* False unless `text` is all a number of seconds, such as "30" or "0.25". */
bool duration_parse(span text, timestamp *duration);

/* 2026-09-21T14:13:20.000000Z, with nine decimals where six would lose something. */
void timestamp_write(struct buf *out, timestamp time);

/* Seconds with no trailing zeros: 7, 0.25. */
void duration_write(struct buf *out, timestamp duration);

#endif
