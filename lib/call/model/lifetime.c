/* How a call begins, merges with another, settles, and is finished. */
#include <stdlib.h>

#include "call/join/join.h"
#include "call/participant.h"

/*
 * How long a silent call is kept. A retry or a straggling leg comes within 64 times T1. After the
 * end only retransmissions can come, and at most T2 apart (RFC 3261 13.3.1.4, 17.1.2.2).
 */
static const timestamp lifetimes[CALL_PHASE_COUNT] = {
    [CALL_RINGING] = 15 * (60 * SECOND),
    [CALL_ANSWERED] = 12 * (3600 * SECOND),
    [CALL_WINDING_DOWN] = 33 * SECOND,
    [CALL_ENDED] = 9 * SECOND / 2,
};

/* A phone may hold its first call just after it answers the second, and a fork clears its legs. */
static const timestamp settling_time = 2 * SECOND;
static const timestamp review_period = SECOND / 4;

static void enqueue(struct model *model, struct call *call, enum call_phase phase)
{
    call->phase = phase;
    call->queued = call->last_seen;
    list_append(&model->by_age[phase], &call->by_age);
}

static void dequeue(struct model *model, struct call *call)
{
    list_remove(&model->by_age[call->phase], &call->by_age);
}

static void set_settling(struct model *model, struct call *call, bool is_settling)
{
    if (is_settling == (call->settles != 0))
        return;
    call->settles = is_settling ? model->now + settling_time : 0;
    if (is_settling)
        list_append(&model->settling, &call->settling);
    else
        list_remove(&model->settling, &call->settling);
}

struct leg *model_open_leg(struct model *model, const struct call_message *message)
{
    const span id = message->texts[MESSAGE_CALL_ID];
    struct leg *leg = pool_alloc(&model->pool, sizeof *leg + id.len);
    struct call *call = leg->call = pool_alloc(&model->pool, sizeof *call);
    if (id.len)
        leg->call_id = (span){memcpy(leg + 1, id.ptr, id.len), id.len};
    table_insert(&model->legs, &leg->node, message->leg);
    call->legs = call->last_leg = leg;
    call->began = message->at;
    call->last_seen = model->now;
    enqueue(model, call, CALL_RINGING);
    return leg;
}

/* Both lists have the latest first. */
static void merge_invites(struct invite **place, struct invite *others)
{
    while (others) {
        if (!*place || (*place)->hop->began.order <= others->hop->began.order) {
            struct invite *moved = others;
            others = others->next;
            moved->next = *place;
            *place = moved;
        }
        place = &(*place)->next;
    }
}

struct call *model_merge(struct model *model, struct call *call, struct call *absorbed)
{
    holds_give_up(model, absorbed, NULL);
    for (struct leg *leg = absorbed->legs; leg; leg = leg->next)
        leg->call = call;
    call->last_leg->next = absorbed->legs;
    call->last_leg = absorbed->last_leg;
    merge_invites(&call->invites, absorbed->invites);
    call->invite_count += absorbed->invite_count;
    for (struct invite *root = absorbed->roots, *next; root; root = next) {
        next = root->next_branch;
        call_add_root(call, root);
    }
    for (struct participant *moved; (moved = absorbed->participants);) {
        absorbed->participants = moved->next;
        moved->call = call;
        moved->next = call->participants;
        call->participants = moved;
    }
    struct hold **end = &call->holds;
    while (*end)
        end = &(*end)->next;
    *end = absorbed->holds;
    call->hold_count += absorbed->hold_count;
    for (enum side side = SIDE_CALLER; side <= SIDE_CALLEE; side++)
        call->holding[side] |= absorbed->holding[side];
    if (moment_precedes(&absorbed->transferred, &call->transferred))
        call->transferred = absorbed->transferred;
    call->is_notable |= absorbed->is_notable;
    call->has_losses |= absorbed->has_losses;
    call->is_chosen |= absorbed->is_chosen;
    call->references += absorbed->references;
    if (absorbed->last_seen > call->last_seen)
        call->last_seen = absorbed->last_seen;

    dequeue(model, absorbed);
    set_settling(model, absorbed, false);
    pool_release(&model->pool, absorbed, sizeof *absorbed);
    return call;
}

static enum call_phase phase_of(const struct call *call, const struct invite *root)
{
    for (const struct participant *at = call->participants; at; at = at->next)
        if (at->state == PARTICIPATION_ANSWERED)
            return CALL_ANSWERED;
    if (!root)
        return CALL_WINDING_DOWN;
    if (invite_is_pending(root) && !root->hop->cancel)
        return CALL_RINGING;
    for (const struct invite *at = call->invites; at; at = at->next)
        if (invite_is_pending(at) || at->is_orphan)
            return CALL_WINDING_DOWN;
    return status_invites_retry(root->hop->status) ? CALL_WINDING_DOWN : CALL_ENDED;
}

static bool has_unsettled(const struct call *call)
{
    return call->is_notable && call->invites && !call->invites->is_settled;
}

/* A node that has answered by itself may go on to look for someone, as a queue does. */
static bool is_set_up(const struct call *call, const struct invite *root)
{
    if (invite_is_pending(root) || status_invites_retry(root->hop->status))
        return false;
    for (const struct invite *at = call->invites;
         at && moment_precedes(&root->hop->ended, &at->hop->began); at = at->next)
        if (invite_is_pending(at))
            return false;
    return !root->is_orphan;
}

void model_update(struct model *model, struct call *call, struct invite *changed)
{
    if (call->is_finished)
        return;
    participants_update(&model->users, call, changed, &model->latest);
    const struct invite *root = call_root(call);
    const enum call_phase phase = phase_of(call, root);
    call->is_notable |= root && call->roots->next_branch;
    if (phase != call->phase) {
        dequeue(model, call);
        enqueue(model, call, phase);
    }
    set_settling(model, call, root && has_unsettled(call) && is_set_up(call, root));
}

static void settle(struct model *model, struct call *call)
{
    set_settling(model, call, false);
    if (has_unsettled(call) && model->on_settled)
        model->on_settled(model->context, call);
    for (struct invite *at = call->invites; at && !at->is_settled; at = at->next)
        at->is_settled = true;
}

void model_finish_call(struct model *model, struct call *call)
{
    model_prefetch_call(model, call);
    settle(model, call);
    holds_give_up(model, call, NULL);
    if (model->on_finished)
        model->on_finished(model->context, call);
    dequeue(model, call);
    model_forget(model, call);
}

static struct call *oldest_in(const struct model *model, enum call_phase phase)
{
    struct link *first = model->by_age[phase].first;
    return first ? CONTAINER_OF(first, struct call, by_age) : NULL;
}

static bool is_in_progress(const struct call *call)
{
    return call->phase == CALL_RINGING || call->phase == CALL_ANSWERED;
}

/* A message does not move its call in the queue, which would cost more than a second look here. */
static void expire(struct model *model, enum call_phase phase)
{
    const bool all = model->is_draining && phase == CALL_ENDED;
    for (struct call *call; (call = oldest_in(model, phase));) {
        if (!call->queued) /* it was seen before the trace had a clock */
            call->queued = call->last_seen = model->now;
        if (!all && model->now - call->queued <= lifetimes[phase])
            return;
        if (!all && model->now - call->last_seen <= lifetimes[phase]) {
            dequeue(model, call);
            enqueue(model, call, phase);
            continue;
        }
        model->expired += is_in_progress(call);
        model_finish_call(model, call);
    }
}

/* The calls that are over go first, and then those that have been in progress the longest. */
static bool evict(struct model *model)
{
    static const enum call_phase order[] = {CALL_ENDED, CALL_WINDING_DOWN, CALL_ANSWERED,
                                            CALL_RINGING};
    struct call *call = NULL, *ringing = oldest_in(model, CALL_RINGING);
    for (size_t i = 0; !call && i < COUNT_OF(order); i++)
        call = oldest_in(model, order[i]);
    if (!call)
        return false;
    if (is_in_progress(call) && ringing && ringing->began.order < call->began.order)
        call = ringing;
    call->has_losses |= is_in_progress(call);
    model->evicted += is_in_progress(call);
    model_finish_call(model, call);
    return true;
}

void model_run_timers(struct model *model)
{
    while (model->pool.in_use > model->memory_limit && evict(model))
        continue;
    const timestamp until_review = model->next_review - model->now;
    if (until_review > 0 && until_review <= review_period && !model->is_draining)
        return;
    model->next_review = model->now + review_period;
    join_review_orphans(model);
    while (model->settling.first) {
        struct call *call = CONTAINER_OF(model->settling.first, struct call, settling);
        if (call->settles > model->now && !model->is_draining)
            break;
        settle(model, call);
    }
    for (enum call_phase phase = 0; phase < CALL_PHASE_COUNT; phase++)
        expire(model, phase);
}

static int compare_beginnings(const void *a, const void *b)
{
    const struct call *const *one = a, *const *other = b;
    return (*one)->began.order < (*other)->began.order ? -1 : 1;
}

/* What is left at the end of the trace comes out in the order in which it began. */
void model_finish_all(struct model *model)
{
    struct call **calls = NULL;
    size_t count = 0, capacity = 0;
    join_review_orphans(model);
    while (model->settling.first)
        settle(model, CONTAINER_OF(model->settling.first, struct call, settling));
    for (enum call_phase phase = 0; phase < CALL_PHASE_COUNT; phase++) {
        LIST_EACH (link, &model->by_age[phase]) {
            calls = mem_grow(calls, &capacity, count + 1, sizeof(struct call *));
            calls[count++] = CONTAINER_OF(link, struct call, by_age);
        }
    }
    if (count)
        qsort(calls, count, sizeof(struct call *), compare_beginnings);
    for (size_t i = 0; i < count; i++)
        model_finish_call(model, calls[i]);
    free(calls);
}
