#include "draw/recall.h"

#include "base/hash.h"

/* The tracker tells of a hold at its first hop only, so the transaction keeps it for the rest. */
struct changes {
    const char *request, *response, *ack;
};

static const char *change_made(struct tracker *tracker, const struct record *record)
{
    struct call_event event;
    tracker->store.transaction_state = sizeof(struct changes);
    if (!tracker_add(tracker, record, &event) || !event.transaction)
        return NULL;
    struct changes *changes = (void *)event.transaction->state;
    const char **change = !record->msg->is_request         ? &changes->response
                          : record->msg->method == SIP_ACK ? &changes->ack
                                                           : &changes->request;
    const struct media_step *step = &event.media;
    if (step->by == event.sender && (step->held || step->resumed))
        *change = !step->resumed ? "hold" : !step->held ? "resume" : "hold and resume";
    return *change;
}

/* By bytes and ends, which also serves for ACK and for requests that belong to no call. */
static const char *kind_of_repeat(struct recall *recall, const struct record *record)
{
    const uint64_t ends =
        endpoint_hash(endpoint_hash(0, &record->envelope.from), &record->envelope.to);
    const bool seen = seen_add(&recall->seen, hash_keyed(ends, record->msg->raw));
    if (dedup_is_copy(&recall->dedup, record))
        return "copy";
    return seen ? "retransmission" : NULL;
}

struct recollection recall_add(struct recall *recall, const struct record *record)
{
    return (struct recollection){change_made(&recall->tracker, record),
                                 kind_of_repeat(recall, record)};
}

void recall_free(struct recall *recall)
{
    tracker_finish(&recall->tracker);
    dedup_free(&recall->dedup);
    seen_free(&recall->seen);
}
