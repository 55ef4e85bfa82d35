/*
 * Finds each waiting call in a trace, once for all hops, and reports it as soon as its outcome is
 * known. A report's views last until it returns.
 */
#ifndef MMTEL_SERVICE_CW_WATCH_H
#define MMTEL_SERVICE_CW_WATCH_H

#include "base/seen.h"
#include "call/tracker.h"
#include "service/sessions.h"

enum cw_evidence {
    EVIDENCE_BODY,
    EVIDENCE_BODY_RELEASE8,
    EVIDENCE_ALERT_INFO,
    EVIDENCE_WARNING_370,
    EVIDENCE_OVERLAP,
    EVIDENCE_COUNT
};
enum cw_outcome {
    OUTCOME_OPEN,
    OUTCOME_ANSWERED,
    OUTCOME_REJECTED,
    OUTCOME_TIMEOUT,
    OUTCOME_CANCELLED,
    OUTCOME_DIVERTED
};
enum cw_action { ACTIVE_UNTOUCHED, ACTIVE_HELD, ACTIVE_RELEASED };

struct cw_report {
    span call_id, user, caller;
    timestamp time; /* of its first message */
    uint64_t frame;
    unsigned evidence; /* bit n stands for enum cw_evidence n */
    enum cw_outcome outcome;
    timestamp waited; /* or NO_TIME */
    span active_call_id;
    enum cw_action active_action;
    uint64_t label, active_label; /* see cw_watch_label(); 0 for no call */
};

/* The user sets the first group and the tracker's memory limit; the rest starts as zeros. */
struct cw_watch {
    size_t busy_at; /* how many calls make a further one wait, marked or not; 0 for no number */
    void (*report)(void *context, const struct cw_report *report);
    void *context;

    struct tracker tracker;
    struct sessions sessions;
    struct list undecided; /* ended, but the next few messages may add to the story */
    struct seen_set evicted;
};

void cw_watch_start(struct cw_watch *watch);

void cw_watch_add(struct cw_watch *watch, const struct record *record);

/* The label of the call that a message is of, once it has been added; or 0. */
uint64_t cw_watch_label(const struct cw_watch *watch, const struct sip_msg *msg);

/* Reports the calls that are still open, and releases the watch. */
void cw_watch_finish(struct cw_watch *watch);

#endif
