/* Messages put in order of time. Equal times keep their order, and what has no time follows what
 * came before it. */
#ifndef MMTEL_TRACE_SORT_H
#define MMTEL_TRACE_SORT_H

#include "trace/spool.h"

/* All zeros but the spool is an empty sorter. It takes 16 bytes of memory for each item. */
struct sorter {
    struct spool *spool;
    struct sort_key *keys;
    size_t count, capacity;
    timestamp latest;
};

void sorter_add_record(struct sorter *sorter, const struct record *record);
void sorter_add_note(struct sorter *sorter, span text);

/* Hands everything to the sink, whose `problem` is not used, and releases the sorter and its spool.
 */
bool sorter_finish(struct sorter *sorter, const struct sink *sink, struct error *error);

#endif
