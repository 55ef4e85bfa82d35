/*
 * Turns faults into findings, each once however many hops and copies show it. A finding's views
 * last until its report returns.
 */
#ifndef MMTEL_CHECK_JUDGE_H
#define MMTEL_CHECK_JUDGE_H

#include "base/seen.h"
#include "check/rules.h"
#include "sip/record.h"

/* Where a message stands in the trace. */
struct moment {
    timestamp time;
    uint64_t frame, line; /* 0 where it is not known */
};

struct finding {
    const struct rule *rule;
    struct moment at;
    span call_id;
    const struct endpoint *sender; /* the node to blame */
    span text;                     /* what was seen and what was due; it quotes untrusted bytes */
};

/* The user fills in the first group; the rest starts as zeros. */
struct judge {
    void (*report)(void *context, const struct finding *finding);
    void *context;
    bool ignored[RULE_COUNT];

    const struct record *record; /* the message in hand */
    struct identity {
        uint64_t call, message, relayed; /* keyed hashes, made at its first fault */
        uint8_t findings[RULE_COUNT];
    } identity;
    struct seen_set reported;
    struct buf text;
};

/* Makes a message the one in hand, for as long as it lasts. */
static inline void judge_take(struct judge *judge, const struct record *record)
{
    judge->record = record;
    judge->identity.call = 0;
}

/* Within what a fault is told once. The call serves for what other messages copy, such as From. */
enum fault_scope { SCOPE_MESSAGE, SCOPE_CALL };

/* A fault of the message in hand. `detail` tells apart faults of one rule in one scope. */
void judge_fault(struct judge *judge, enum fault_scope scope, enum rule_id rule, span detail,
                 const char *format, ...) PRINTF_LIKE(5, 6);

#define judge_message(judge, ...) judge_fault(judge, SCOPE_MESSAGE, __VA_ARGS__)

/* A fault that came to light after its message. `key` is a keyed hash that identifies it. */
void judge_late(struct judge *judge, enum rule_id rule, uint64_t key, struct finding finding,
                const char *format, ...) PRINTF_LIKE(5, 6);

void judge_free(struct judge *judge);

static inline struct moment moment_of(const struct record *record)
{
    return (struct moment){record->envelope.time, record->envelope.frame, record->line};
}

/* The time from one point to another, or NO_TIME. */
static inline timestamp time_between(timestamp start, timestamp end)
{
    return start == NO_TIME || end == NO_TIME ? NO_TIME : end - start;
}

/* The arguments for a "%.*s" that quotes as much of some text as a finding has room for. */
#define EXCERPT(text) SPAN_ARG(judge_excerpt(text))

span judge_excerpt(span text);

#endif
