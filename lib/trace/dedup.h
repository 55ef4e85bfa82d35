/*
 * Tells the copies that several taps make of one packet from true retransmissions. A copy has the
 * same bytes and ends, and follows sooner than SIP's timers would send it again. All zeros is
 * ready.
 */
#ifndef MMTEL_TRACE_DEDUP_H
#define MMTEL_TRACE_DEDUP_H

#include "base/list.h"
#include "base/table/table.h"
#include "sip/record.h"

struct dedup {
    struct table table;
    struct list by_age;
};

bool dedup_is_copy(struct dedup *dedup, const struct record *record);
void dedup_free(struct dedup *dedup);

#endif
