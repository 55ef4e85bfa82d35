/*
 * The call model: it alone decides what a node, a user, a leg and a call are. It takes the messages
 * of a trace, puts them in order of time, and tells its user of events. Its memory follows the
 * calls in progress and the users registered. What a handler is given lasts until it returns.
 */
#ifndef MMTEL_CALL_MODEL_H
#define MMTEL_CALL_MODEL_H

#include "base/table/seen.h"
#include "call/hold.h"
#include "call/model/digest.h"
#include "call/model/window.h"
#include "call/nodes.h"

/* A message, in its turn, with its place in its call. */
struct message_event {
    const struct record *record; /* NULL unless the model `keeps_records` */
    const struct call_message *message;
    struct leg *leg; /* NULL for a message of no call, such as a REGISTER */
    struct leg_event in_leg;
};

struct model {
    /* Its user sets these, of which all are optional. The rest starts as zeros. */
    void *context;
    void (*on_message)(void *context, const struct message_event *event);
    void (*on_note)(void *context, span text);
    /* A hold or resume, once its outcome is known or will not be. */
    void (*on_hold)(void *context, const struct hold *hold);
    /* A notable call has been answered or has failed, and what follows at once has been seen. */
    void (*on_settled)(void *context, struct call *call);
    /* No more will be seen of a call. It may have no INVITE at all. */
    void (*on_finished)(void *context, struct call *call);
    /* All that has been given to the model has been followed, and no more is about to come. */
    void (*on_drained)(void *context);
    /* Bits of the user's own for an INVITE or its response. The digester calls it. */
    unsigned (*read_signs)(const struct sip_msg *msg);
    size_t memory_limit; /* 0 for the default */
    bool keeps_records;
    bool keeps_input_order; /* each message is followed at once, in the order given */
    size_t invite_state;    /* and the other two sizes in `store` */
    struct identity pilot;  /* of a known group, with its members, which the model frees */
    struct identity *members;
    size_t member_count;

    struct pool pool;
    struct leg_store store;
    struct users users;
    struct known_nodes nodes;
    struct digester *digester;
    struct window window;
    struct table legs, invites, shared_ids;
    struct seen_set finished_legs;
    struct list by_age[CALL_PHASE_COUNT], settling, orphans;
    struct moment latest; /* of the message in hand */
    timestamp now, next_review;
    uint64_t searches;
    bool has_x_cid;
    bool is_draining; /* no message is about to come */
    bool has_ended;

    /* What went wrong. */
    uint64_t evicted, expired; /* calls that had not ended */
    uint64_t overflows;        /* parts of calls that had too many */
    uint64_t latecomers;       /* messages that were too far out of order */
};

/* The trace's clock, as a moment that follows every message so far. */
static inline struct moment model_now(const struct model *model)
{
    return (struct moment){.order = UINT64_MAX, .time = model->now};
}

void model_start(struct model *model);
void model_add(struct model *model, const struct record *record);

/* The same for a message that the model's `digester` has already read. */
void model_add_digest(struct model *model, const struct digest *digest);

/* A note keeps its place after the message before it. */
void model_add_note(struct model *model, span text);

/* The input has paused: tells now what would otherwise wait for the trace's clock. */
void model_drain(struct model *model);

/* The trace has ended: finishes every call. */
void model_finish(struct model *model);

/* Releases a finished model. The counts remain. */
void model_free(struct model *model);

/* For the parts of the model. */
struct leg *model_find_leg(const struct model *model, uint64_t key);

/* model/follow.c: files one message in its call. */
void model_follow(struct model *model, const struct call_message *message,
                  const struct record *record);

/* model/lifetime.c */
struct leg *model_open_leg(struct model *model, const struct call_message *message);
struct call *model_merge(struct model *model, struct call *call, struct call *absorbed);
void model_finish_call(struct model *model, struct call *call);
void model_run_timers(struct model *model);
void model_finish_all(struct model *model);

/* After a change in a call. `changed` is the INVITE that it was in, or NULL. */
void model_update(struct model *model, struct call *call, struct invite *changed);

/* model/forget.c */
void model_prefetch_call(const struct model *model, const struct call *call);
void model_forget(struct model *model, struct call *call);
void model_release(struct model *model, struct call *call); /* one of its `references` */

#endif
