/* Finds each hold and resume in a trace, once for all hops. A report's views last until it returns.
 */
#ifndef MMTEL_SERVICE_HOLD_WATCH_H
#define MMTEL_SERVICE_HOLD_WATCH_H

#include "call/tracker.h"
#include "service/hold.h"

enum acceptance { ACCEPTANCE_UNKNOWN, ACCEPTED, REFUSED };

struct hold_report {
    span call_id;
    timestamp time; /* of the message that asked for it */
    uint64_t frame;
    enum hold_action action;
    span by;
    stream_set streams;
    span media; /* their media types, separated by spaces */
    enum acceptance acceptance;
};

/* The user sets `report`, `context` and the tracker's memory limit; the rest starts as zeros. */
struct hold_watch {
    void (*report)(void *context, const struct hold_report *report);
    void *context;
    struct tracker tracker;
    struct buf scratch;
};

void hold_watch_start(struct hold_watch *watch);
void hold_watch_add(struct hold_watch *watch, const struct record *record);

/* Reports the offers that the trace leaves unanswered, and releases the watch. */
void hold_watch_finish(struct hold_watch *watch);

#endif
