#include "call/tracker.h"

#include <inttypes.h>

#include "base/hash.h"
#include "call/transaction.h"

enum { CLOSED = CALL_PHASE_COUNT, QUEUE_COUNT };

/*
 * How long a silent call is kept. An ended one outlasts its transactions: 64 times T1. After a BYE,
 * only retransmissions can come, and at most T2 apart (RFC 3261 13.3.1.4, 17.1.2.2).
 */
static const timestamp lifetimes[QUEUE_COUNT] = {
    [CLOSED] = 9 * SECOND / 2,
    [CALL_RINGING] = 15 * (60 * SECOND),
    [CALL_ANSWERED] = 12 * (3600 * SECOND),
    [CALL_ENDED] = 33 * SECOND,
};

static struct call *oldest_in(const struct tracker *tracker, size_t queue)
{
    struct link *first = tracker->by_age[queue].first;
    return first ? CONTAINER_OF(first, struct call, by_age) : NULL;
}

/* A call that has been silent is out of the cache, and had better come all at once. */
enum { USUAL_CALL_SIZE = 512, USUAL_COMPANION_SIZE = 176, USUAL_TRANSACTION_SIZE = 128 };

static void release(struct tracker *tracker, struct call *call, enum release_reason reason)
{
    if (tracker->on_release)
        tracker->on_release(tracker->context, call, reason);
    tracker->evicted += reason == RELEASE_EVICTED && call->phase != CALL_ENDED;
    tracker->expired += reason == RELEASE_EXPIRED && call->phase != CALL_ENDED;
    table_remove(&tracker->calls, &call->node);
    list_remove(&tracker->by_age[call->queue], &call->by_age);
    call_clear(&tracker->store, call);
    pool_give(&tracker->store.pool, call, (size_t)(call->end - (char *)call));
}

static void prefetch_successor(const struct tracker *tracker, const struct call *call)
{
    if (!call->by_age.next)
        return;
    const struct call *next = CONTAINER_OF(call->by_age.next, struct call, by_age);
    prefetch_object(next->transactions, USUAL_TRANSACTION_SIZE);
    prefetch_object(next->companion, USUAL_COMPANION_SIZE);
    table_prefetch(&tracker->calls, next->node.hash);
    if (next->by_age.next)
        prefetch_object(CONTAINER_OF(next->by_age.next, struct call, by_age), USUAL_CALL_SIZE);
}

static bool has_expired(const struct tracker *tracker, const struct call *call)
{
    /* A call seen before the trace had a clock has no age. */
    return call && call->last_seen && tracker->now - call->last_seen > lifetimes[call->queue];
}

static void set_clock(struct tracker *tracker, timestamp time)
{
    if (time == NO_TIME)
        return;
    const bool is_new_second = time / SECOND != tracker->now / SECOND;
    tracker->now = time;
    /* In steady traffic closed calls go one a message, which gives the next time to be fetched. */
    struct call *call = oldest_in(tracker, tracker->drops_closed_calls ? CLOSED : CALL_ENDED);
    if (has_expired(tracker, call)) {
        prefetch_successor(tracker, call);
        release(tracker, call, RELEASE_EXPIRED);
    }
    for (size_t queue = 0; is_new_second && queue < QUEUE_COUNT; queue++)
        while (has_expired(tracker, call = oldest_in(tracker, queue)))
            release(tracker, call, RELEASE_EXPIRED);
}

static struct call *longest_idle(const struct tracker *tracker)
{
    struct call *ringing = oldest_in(tracker, CALL_RINGING),
                *answered = oldest_in(tracker, CALL_ANSWERED);
    if (tracker->by_age[CLOSED].first)
        return oldest_in(tracker, CLOSED);
    if (tracker->by_age[CALL_ENDED].first)
        return oldest_in(tracker, CALL_ENDED);
    return !ringing || (answered && answered->last_message < ringing->last_message) ? answered
                                                                                    : ringing;
}

static size_t memory_limit(const struct tracker *tracker)
{
    return tracker->memory_limit ? tracker->memory_limit : DEFAULT_CALL_MEMORY;
}

static struct call *find(const struct tracker *tracker, span id, uint64_t hash)
{
    for (struct table_node *node = table_first(&tracker->calls, hash); node;
         node = table_next(node)) {
        struct call *call = CONTAINER_OF(node, struct call, node);
        prefetch_object(call->companion, USUAL_COMPANION_SIZE);
        if (span_equal(call->id, id))
            return call;
    }
    return NULL;
}

struct call *tracker_find(const struct tracker *tracker, const struct sip_msg *msg)
{
    const span id = sip_value(msg, SIP_H_CALL_ID);
    return find(tracker, id, hash_keyed(0, id));
}

static struct call *create(struct tracker *tracker, span id, uint64_t hash)
{
    const size_t own_size = part_size(sizeof(struct call) + tracker->call_state + id.len),
                 room = call_room(&tracker->store);
    struct call *call = pool_take(&tracker->store.pool, own_size + room);
    call->room = (char *)call + own_size;
    call->end = call->room + room;
    call->id = (span){memcpy(call->state + tracker->call_state, id.ptr, id.len), id.len};
    table_insert(&tracker->calls, &call->node, hash);
    return call;
}

static bool is_closed(const struct call *call)
{
    return call && call->queue == CLOSED;
}

static bool is_of_a_call(enum sip_method method)
{
    return method != SIP_OTHER_METHOD && method != SIP_OPTIONS && method != SIP_REGISTER;
}

bool tracker_add(struct tracker *tracker, const struct record *record, struct call_event *event)
{
    const struct sip_msg *msg = record->msg;
    const span id = sip_value(msg, SIP_H_CALL_ID);

    const uint64_t hash = hash_keyed(0, id);
    table_prefetch(&tracker->calls, hash);
    set_clock(tracker, record->envelope.time);
    if (id.len == 0 || !msg->cseq_method.ptr)
        return false;
    while (tracker->store.pool.in_use > memory_limit(tracker) && tracker->calls.count)
        release(tracker, longest_idle(tracker), RELEASE_EVICTED);

    const bool closes = tracker->drops_closed_calls && msg->method == SIP_BYE;
    if (closes && !msg->is_request && is_closed(find(tracker, id, hash)))
        return false;
    /* The marks are read while the call is on its way. */
    prefetch_object(table_first(&tracker->calls, hash), USUAL_CALL_SIZE);
    const struct marks marks = call_marks_of(msg);
    struct call *call = find(tracker, id, hash);
    if (!call && !is_of_a_call(msg->method))
        return false;
    *event = (struct call_event){.call = call, .is_new_call = !call};
    if (!call)
        event->call = call = create(tracker, id, hash);
    PREFETCH(call->by_age.previous);
    PREFETCH(call->by_age.next);
    event->previous_phase = call->phase;
    call_add(&tracker->store, msg, &marks, event);
    if (!event->is_new_call)
        list_remove(&tracker->by_age[call->queue], &call->by_age);
    call->last_seen = tracker->now;
    call->last_message = ++tracker->messages;
    call->queue =
        (uint8_t)(closes && !call->kept && call->phase == CALL_ENDED ? CLOSED : call->phase);
    list_append(&tracker->by_age[call->queue], &call->by_age);
    return true;
}

void tracker_finish(struct tracker *tracker)
{
    while (tracker->calls.count)
        release(tracker, longest_idle(tracker), RELEASE_END_OF_TRACE);
    table_free(&tracker->calls);
    pool_free(&tracker->store.pool);
}

bool tracker_explain_losses(const struct tracker *tracker, struct error *losses)
{
    struct buf text = {0};
    if (tracker->evicted)
        buf_printf(&text,
                   "; evicted %" PRIu64
                   " calls in progress to stay within %zu MiB (raise --memory)",
                   tracker->evicted, memory_limit(tracker) >> 20);
    if (tracker->expired)
        buf_printf(&text, "; calls evicted after they fell silent without ending: %" PRIu64,
                   tracker->expired);
    if (tracker->store.overflows)
        buf_printf(&text,
                   "; evicted %" PRIu64 " dialogs, transactions or hops of calls that had too many",
                   tracker->store.overflows);
    const bool any = text.len > 0;
    fail(losses, "%.*s", SPAN_ARG(span_skip(buf_span(&text), 2)));
    buf_free(&text);
    return any;
}
