/*
 * Writes out whole groups of messages, such as calls, that are chosen only after some of their
 * messages have gone by. A note goes with the message before it, or with the next if that is from
 * the note's node. All zeros but the spool is ready.
 */
#ifndef MMTEL_TRACE_EXTRACT_H
#define MMTEL_TRACE_EXTRACT_H

#include "base/table/map.h"
#include "trace/spool.h"

struct extraction {
    struct spool *spool;
    struct map chosen; /* by label */
    bool inverts;      /* write what was not chosen */
    uint64_t last_label;
    struct buf notes; /* one a line, since the last message */
};

/* A label is any number but 0. */
void extraction_add_record(struct extraction *extraction, uint64_t label,
                           const struct record *record);
void extraction_add_note(struct extraction *extraction, span text);
void extraction_choose(struct extraction *extraction, uint64_t label);
bool extraction_has_chosen(const struct extraction *extraction, uint64_t label);

/* Hands what was chosen to the sink, in its order, and releases the extraction and its spool. */
bool extraction_finish(struct extraction *extraction, const struct sink *sink, struct error *error);

#endif
