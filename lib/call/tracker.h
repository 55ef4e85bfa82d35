/*
 * The calls of a trace. It forgets a call some time after its last message, by the trace's clock,
 * and the longest idle ones first when its memory is full. It keeps no views of a message.
 */
#ifndef MMTEL_CALL_TRACKER_H
#define MMTEL_CALL_TRACKER_H

#include "call/call.h"

enum release_reason { RELEASE_EXPIRED, RELEASE_EVICTED, RELEASE_END_OF_TRACE };

/* The user fills in the first group and the state sizes in `store`; the rest starts as zeros. */
struct tracker {
    size_t memory_limit; /* on the pool, from which the user may take too; 0 for the default */
    size_t call_state;
    bool drops_closed_calls; /* soon after their BYE, whose response is skipped, unless the user has
                              * marked them `kept`
                              */
    void (*on_release)(void *context, struct call *call, enum release_reason reason); /* optional */
    void *context;

    struct call_store store;
    struct table calls;

    struct list by_age[CALL_PHASE_COUNT + 1]; /* by phase, and last those that are closed */
    timestamp now;
    uint64_t messages;
    uint64_t evicted, expired; /* calls that had not ended */
};

/* False for a message of no call: REGISTER and the like, or one without Call-ID or CSeq. */
bool tracker_add(struct tracker *tracker, const struct record *record, struct call_event *event);

/*
 * An unreliable provisional response, or an ACK with no body. Neither changes the phase of a call
 * or its media, so a user who follows only those may skip it.
 */
static inline bool tracker_is_formality(const struct sip_msg *msg)
{
    return msg->is_request ? msg->method == SIP_ACK && msg->body.len == 0
                           : msg->status < 200 && !sip_first(msg, SIP_H_RSEQ);
}

/* The call of a message, or NULL. */
struct call *tracker_find(const struct tracker *tracker, const struct sip_msg *msg);

/* Releases every call. The counts remain. */
void tracker_finish(struct tracker *tracker);

/* True, with the words for it, if anything of a live call was forgotten. */
bool tracker_explain_losses(const struct tracker *tracker, struct error *losses);

#endif
