#include "service/hold_watch.h"

#include "sip/body.h"
#include "sip/fields.h"

/* An offer that waits for its answer. One offer may hold some streams and resume others. */
struct proposal {
    struct hold_report reports[2]; /* by action; one with no streams is not due */
    uint64_t tags[2];              /* of its dialog */
    bool challenged;
};

/* The state of a call: each side has at most one offer under way. */
struct proposals {
    struct proposal *by_side[2];
};

static void settle(struct hold_watch *watch, struct proposal **place, enum acceptance acceptance,
                   bool reported)
{
    struct pool *pool = &watch->tracker.store.pool;
    struct proposal *proposal = *place;
    for (size_t action = 0; proposal && action < COUNT_OF(proposal->reports); action++) {
        struct hold_report *report = &proposal->reports[action];
        report->acceptance = acceptance;
        if (report->streams && reported)
            watch->report(watch->context, report);
        pool_give_copy(pool, report->by);
        pool_give_copy(pool, report->media);
    }
    if (proposal)
        pool_give(pool, proposal, sizeof *proposal);
    *place = NULL;
}

static span media_types(struct hold_watch *watch, const struct sip_msg *msg, stream_set streams)
{
    struct sdp sdp;
    struct error ignored;
    const size_t count = sdp_parse(&sdp, sip_sdp_text(msg), &ignored) ? sdp.stream_count : 0;
    buf_clear(&watch->scratch);
    for (size_t i = 0; i < count; i++) {
        if (streams & STREAM_BIT(i)) {
            buf_add(&watch->scratch, sdp.streams[i].media);
            buf_add_char(&watch->scratch, ' ');
        }
    }
    return span_trim_end(buf_span(&watch->scratch));
}

static struct proposal *propose(struct hold_watch *watch, const struct record *record,
                                const struct call_event *event)
{
    struct pool *pool = &watch->tracker.store.pool;
    const struct sip_msg *msg = record->msg;
    struct proposal *proposal = pool_take(pool, sizeof *proposal);
    memcpy(proposal->tags, event->dialog->tags, sizeof proposal->tags);
    for (enum hold_action action = ACTION_HOLD; action <= ACTION_RESUME; action++) {
        const stream_set streams = action == ACTION_HOLD ? event->media.held : event->media.resumed;
        if (streams)
            proposal->reports[action] = (struct hold_report){
                .call_id = event->call->id,
                .time = record->envelope.time,
                .frame = record->envelope.frame,
                .action = action,
                .by = pool_copy(pool, sip_uri_of(msg, msg->is_request ? SIP_H_FROM : SIP_H_TO)),
                .streams = streams,
                .media = pool_copy(pool, media_types(watch, msg, streams)),
            };
    }
    return proposal;
}

void hold_watch_add(struct hold_watch *watch, const struct record *record)
{
    struct call_event event;
    if (tracker_is_formality(record->msg) || !tracker_add(&watch->tracker, record, &event) ||
        !(event.media.held | event.media.resumed))
        return;
    event.call->kept = true;
    const unsigned status = record->msg->status;
    struct proposal **place =
        &((struct proposals *)(void *)event.call->state)->by_side[event.media.by];
    /* A B2BUA that keeps the Call-ID shows one hold in two dialogs; the first speaks for both. */
    if (*place && memcmp((*place)->tags, event.dialog->tags, sizeof event.dialog->tags) != 0)
        return;
    if (event.media.role == SDP_OFFER) {
        settle(watch, place, ACCEPTANCE_UNKNOWN, *place && !(*place)->challenged);
        *place = propose(watch, record, &event);
        return;
    }
    if (!*place && event.media.by == event.sender)
        *place = propose(watch, record, &event);
    /* A challenge refuses nothing if the offer comes again with credentials. */
    if (*place && (status == 401 || status == 407))
        (*place)->challenged = true;
    else
        settle(watch, place, event.media.role == SDP_ANSWER ? ACCEPTED : REFUSED, true);
}

static void release_call(void *context, struct call *call, enum release_reason reason)
{
    (void)reason;
    struct proposals *proposals = (void *)call->state;
    for (enum side side = SIDE_CALLER; side <= SIDE_CALLEE; side++) {
        struct proposal **place = &proposals->by_side[side];
        settle(context, place, *place && (*place)->challenged ? REFUSED : ACCEPTANCE_UNKNOWN, true);
    }
}

void hold_watch_start(struct hold_watch *watch)
{
    watch->tracker.call_state = sizeof(struct proposals);
    watch->tracker.drops_closed_calls = true;
    watch->tracker.on_release = release_call;
    watch->tracker.context = watch;
}

void hold_watch_finish(struct hold_watch *watch)
{
    tracker_finish(&watch->tracker);
    buf_free(&watch->scratch);
}
