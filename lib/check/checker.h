/*
 * Checks a trace against the rules of check/rule_table.h. It is a consumer of the call model: some
 * rules look at the message in hand, and the others at a whole call once the model has its shape.
 */
#ifndef MMTEL_CHECK_CHECKER_H
#define MMTEL_CHECK_CHECKER_H

#include "base/table/hash.h"
#include "call/model.h"
#include "check/media/outline.h"
#include "check/rules.h"
#include "config/group.h"

/* Its views last until its report returns. */
struct finding {
    const struct rule *rule;
    enum severity severity; /* the rule's, or a warning if a lost packet would explain it */
    struct moment at;
    span call_id;
    struct node_address sender; /* the node to blame */
    span text; /* what was seen, what was due and what a user would notice; it quotes the trace */
};

/* The user fills in the first group, and may set the model's `on_note`; the rest starts as zeros.
 */
struct checker {
    void (*report)(void *context, const struct finding *finding);
    void (*on_message)(void *context, const struct message_event *event); /* optional */
    void (*on_finished)(void *context, struct call *call); /* optional; findings may follow it */
    void *context;
    bool ignored[RULE_COUNT];
    const struct group *group; /* the FA group that calls may be for, or NULL */

    struct model model;
    const struct message_event *event; /* the message in hand, and its record */
    const struct record *record;
    size_t faults_in_message;
    struct list suspicions; /* faults whose origin is not yet known, oldest first */
    size_t waiting_bytes;
    struct seen_set faults; /* which transactions have carried which, and what has been reported */
    struct seen_set gruus;  /* see check/cw/gruu.c */
    /* Most values recur in each message of a call, and hashing one is faster than checking it. */
    uint64_t valid_values[1 << 12];
    struct format_cache formats;
    struct buf text;
};

/* Starts the checker's model, to which the trace is then given. */
void checker_start(struct checker *checker);

/* After model_finish(). */
void checker_free(struct checker *checker);

/* blame.c */

/* Within what a fault is told once. The call serves for what other messages copy, such as From. */
enum fault_scope { SCOPE_MESSAGE, SCOPE_CALL, SCOPE_DOUBTFUL /* a message, and only a warning */ };

/*
 * A fault of the message in hand. It is reported once, at the node where it begins. `detail` tells
 * apart faults of one rule, and must be the same on every hop that carries the fault.
 */
void fault_in_scope(struct checker *checker, enum fault_scope scope, enum rule_id rule, span detail,
                    const char *format, ...) PRINTF_LIKE(5, 6);

#define fault_in_message(checker, ...) fault_in_scope(checker, SCOPE_MESSAGE, __VA_ARGS__)

/* Who is to blame for a fault that a whole call shows, and where. */
struct blame {
    enum rule_id rule;
    bool is_doubtful; /* the trace does not prove it, so it is only a warning */
    const struct moment *at;
    const struct leg *leg;
    const struct node_address *node;
};

void fault_in_call(struct checker *checker, struct blame blame, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Has `examine` called a few seconds after a resume, when its effects have had time to show. */
typedef void resume_examiner(struct checker *checker, const struct hold *resume);
void examine_later(struct checker *checker, resume_examiner *examine, const struct hold *resume);

/* Reports the faults that have waited long enough, or all of them. */
void report_faults(struct checker *checker, bool all);

/* The arguments for a "%.*s" that quotes as much of some text as a finding has room for. */
#define EXCERPT(text) SPAN_ARG(excerpt_of(text))

span excerpt_of(span text);

#endif
