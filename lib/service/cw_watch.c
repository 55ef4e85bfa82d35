#include "service/cw_watch.h"

#include "call/party.h"
#include "service/alert.h"
#include "service/cw.h"
#include "sip/fields.h"

/* How long after the outcome we look for a hold that follows the answer, or for a second offer. */
static const timestamp grace = 2 * SECOND;

struct waiting {
    struct session *session, *active;
    enum side active_side; /* the user's side of the active call */
    uint64_t since;        /* by the tracker's count of messages */
    unsigned evidence;
    enum cw_outcome outcome; /* so far */
    bool by_cancel;          /* which says more about it than the 487 that follows */
    timestamp ended;
    struct link undecided;
    bool is_undecided;
};

/* The state of a call. Only a session's first leg tells how it went. */
struct leg {
    struct session *session;
    bool is_first;
};

static enum cw_action active_action(const struct waiting *waiting)
{
    if (waiting->active && waiting->active->ended)
        return ACTIVE_RELEASED;
    return waiting->active && waiting->active->held_at[waiting->active_side] > waiting->since
               ? ACTIVE_HELD
               : ACTIVE_UNTOUCHED;
}

static void set_undecided(struct cw_watch *watch, struct waiting *waiting, bool undecided)
{
    if (waiting->is_undecided)
        list_remove(&watch->undecided, &waiting->undecided);
    if (undecided)
        list_append(&watch->undecided, &waiting->undecided);
    waiting->is_undecided = undecided;
}

static void report(struct cw_watch *watch, struct waiting *waiting)
{
    struct session *session = waiting->session, *active = waiting->active;
    const bool timed =
        waiting->outcome != OUTCOME_OPEN && waiting->ended != NO_TIME && session->time != NO_TIME;
    watch->report(watch->context, &(struct cw_report){
                                      .call_id = session->call_id,
                                      .user = session->user,
                                      .caller = session->caller,
                                      .time = session->time,
                                      .frame = session->frame,
                                      .evidence = waiting->evidence,
                                      .outcome = waiting->outcome,
                                      .waited = timed ? waiting->ended - session->time : NO_TIME,
                                      .active_call_id = active ? active->call_id : NO_SPAN,
                                      .active_action = active_action(waiting),
                                      .label = session->label,
                                      .active_label = active ? active->label : 0,
                                  });
    set_undecided(watch, waiting, false);
    if (active)
        session_release(&watch->sessions, active);
    session->waiting = NULL;
    session->reported = true;
    pool_give(watch->sessions.pool, waiting, sizeof *waiting);
}

static void add_evidence(struct cw_watch *watch, struct session *session, enum cw_evidence evidence)
{
    if (session->reported)
        return;
    if (!session->waiting) {
        struct waiting *waiting = session->waiting =
            pool_take(watch->sessions.pool, sizeof *waiting);
        const struct presence *latest;
        *waiting = (struct waiting){.session = session, .since = watch->tracker.messages};
        if (session_rivals(&watch->sessions, session, &latest)) {
            waiting->active = latest->session;
            waiting->active->references++;
            waiting->active_side =
                latest == &latest->session->parties[CALLED_PARTY] ? SIDE_CALLEE : SIDE_CALLER;
        }
    }
    session->waiting->evidence |= 1U << evidence;
}

static void conclude(struct waiting *waiting, enum cw_outcome outcome, const struct record *record)
{
    waiting->outcome = outcome;
    waiting->ended = record->envelope.time;
}

static void add_invite(struct cw_watch *watch, struct session *session, const struct record *record,
                       struct leg_keys keys, bool is_first)
{
    const struct sip_msg *msg = record->msg;
    if (party_was_diverted(msg) && session_has_other_target(&watch->sessions, session, msg)) {
        if (session->waiting) {
            conclude(session->waiting, OUTCOME_DIVERTED, record);
            report(watch, session->waiting);
        }
        session_retarget(&watch->sessions, session, msg);
        is_first = true;
    }
    if (session->waiting && session->waiting->outcome == OUTCOME_REJECTED) {
        session->waiting->outcome = OUTCOME_OPEN;
        set_undecided(watch, session->waiting, false);
    }
    session_expect_leg(&watch->sessions, session, keys);

    struct sip_part part;
    const struct presence *latest;
    const enum cw_form form = cw_find_indication(msg, &part);
    if (form)
        add_evidence(watch, session, form == CW_BODY ? EVIDENCE_BODY : EVIDENCE_BODY_RELEASE8);
    /* An INVITE that replaces a call (RFC 3891) does not wait beside it. */
    if (is_first && watch->busy_at &&
        session_rivals(&watch->sessions, session, &latest) >= watch->busy_at &&
        !sip_first(msg, SIP_H_REPLACES))
        add_evidence(watch, session, EVIDENCE_OVERLAP);
}

/* TS 24.615 4.5.5.2.1 and 4.5.5.3.3: a 480 is the sign of a timer, with or without its cause. */
static enum cw_outcome outcome_of_failure(const struct sip_msg *msg)
{
    enum { NO_USER_RESPONDING = 18 };
    const unsigned cause = sip_reason_cause(msg, "Q.850");
    if (cause == CW_EXPIRY_Q850_CAUSE || cause == NO_USER_RESPONDING ||
        sip_reason_cause(msg, "SIP") == CW_EXPIRY_SIP_CAUSE)
        return OUTCOME_TIMEOUT;
    if (msg->is_request || msg->status == 487)
        return OUTCOME_CANCELLED;
    return msg->status == 408 || (msg->status == 480 && !cause) ? OUTCOME_TIMEOUT
                                                                : OUTCOME_REJECTED;
}

static bool invites_retry(const struct sip_msg *response)
{
    return response->status == 401 || response->status == 407 || response->status == 422 ||
           cw_is_short_of_bandwidth(response);
}

static void follow_response(struct cw_watch *watch, struct waiting *waiting,
                            const struct record *record, const struct call_event *event,
                            bool is_first_leg)
{
    const struct sip_msg *msg = record->msg;
    if ((msg->status == 181 && event->copy == COPY_FIRST) || msg->status / 100 == 3) {
        conclude(waiting, OUTCOME_DIVERTED, record);
        report(watch, waiting);
    } else if (sip_is_success(msg->status) && waiting->outcome != OUTCOME_ANSWERED) {
        conclude(waiting, OUTCOME_ANSWERED, record);
        set_undecided(watch, waiting, true);
    } else if (msg->status >= 400 && waiting->outcome != OUTCOME_ANSWERED) {
        if (!waiting->by_cancel)
            conclude(waiting, outcome_of_failure(msg), record);
        if (event->call->phase == CALL_ENDED && is_first_leg && invites_retry(msg))
            set_undecided(watch, waiting, true);
        else if (event->call->phase == CALL_ENDED && is_first_leg)
            report(watch, waiting);
    }
}

static void add_response(struct cw_watch *watch, const struct leg *leg, const struct record *record,
                         const struct call_event *event)
{
    if (record->msg->status < 200 && alert_shows_waiting(record->msg))
        add_evidence(watch, leg->session, EVIDENCE_ALERT_INFO);
    if (cw_is_short_of_bandwidth(record->msg))
        add_evidence(watch, leg->session, EVIDENCE_WARNING_370);
    if (leg->session->waiting)
        follow_response(watch, leg->session->waiting, record, event, leg->is_first);
}

/* 4.5.5.3.4: the caller may also give up with a BYE in the early dialog. */
static void add_release(struct waiting *waiting, const struct record *record)
{
    if (!waiting || waiting->by_cancel || waiting->outcome == OUTCOME_ANSWERED)
        return;
    conclude(waiting, outcome_of_failure(record->msg), record);
    waiting->by_cancel = true;
}

static void follow_call(struct cw_watch *watch, struct session *session,
                        const struct call_event *event)
{
    const struct media_step *media = &event->media;
    const enum call_phase phase = event->call->phase;
    if (media->held)
        session->held_at[media->by] = media->role == SDP_REFUSAL ? 0 : watch->tracker.messages;
    if (phase != event->previous_phase || media->resumed)
        session_set_engaged(&watch->sessions, session, phase == CALL_ANSWERED);
    session->ended = phase == CALL_ENDED;
}

static void report_decided(struct cw_watch *watch, timestamp now)
{
    while (watch->undecided.first) {
        struct waiting *waiting = CONTAINER_OF(watch->undecided.first, struct waiting, undecided);
        const bool is_told =
            waiting->outcome == OUTCOME_ANSWERED && (!waiting->active || active_action(waiting));
        if (!is_told &&
            (now == NO_TIME || waiting->ended == NO_TIME || now - waiting->ended <= grace))
            return;
        report(watch, waiting);
    }
}

static void open_leg(struct cw_watch *watch, struct leg *leg, const struct record *record,
                     const struct call_event *event, struct leg_keys keys)
{
    leg->session = session_join(&watch->sessions, record->msg, keys);
    if (leg->session)
        return;
    *leg = (struct leg){session_open(&watch->sessions, record), true};
    leg->session->reported = seen_has(&watch->evicted, event->call->node.hash);
}

void cw_watch_add(struct cw_watch *watch, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    struct call_event event;
    report_decided(watch, record->envelope.time);
    if ((tracker_is_formality(msg) && msg->status != 181 && !sip_first(msg, SIP_H_ALERT_INFO)) ||
        !tracker_add(&watch->tracker, record, &event))
        return;
    struct leg *leg = (void *)event.call->state;
    const bool is_invite = event.transaction->initial && sip_is_request(msg, SIP_INVITE);
    const struct leg_keys keys = is_invite ? leg_keys_of(record) : (struct leg_keys){0};
    if (event.is_new_call) {
        open_leg(watch, leg, record, &event, keys);
        event.call->companion = leg->session;
    }
    if (event.copy == COPY_REPEAT)
        return;

    if (event.transaction->initial && !msg->is_request)
        add_response(watch, leg, record, &event);
    else if (is_invite)
        add_invite(watch, leg->session, record, keys, event.is_new_call && leg->is_first);
    else if (sip_is_request(msg, SIP_CANCEL) || sip_is_request(msg, SIP_BYE))
        add_release(leg->session->waiting, record);
    event.call->kept = leg->session->waiting || leg->session->reported;
    if (leg->is_first)
        follow_call(watch, leg->session, &event);
    report_decided(watch, NO_TIME);
}

uint64_t cw_watch_label(const struct cw_watch *watch, const struct sip_msg *msg)
{
    const struct call *call = tracker_find(&watch->tracker, msg);
    return call ? ((const struct leg *)(const void *)call->state)->session->label : 0;
}

static void release_call(void *context, struct call *call, enum release_reason reason)
{
    struct cw_watch *watch = context;
    const struct leg *leg = (void *)call->state;
    struct session *session = leg->session;
    if (session->waiting && (leg->is_first || session->legs == 1))
        report(watch, session->waiting);
    /* More of an evicted call may come, and must not make a second report. */
    if (reason == RELEASE_EVICTED && session->reported)
        seen_add(&watch->evicted, call->node.hash);
    if (leg->is_first && call->phase != CALL_ENDED)
        session_set_engaged(&watch->sessions, session, false);
    session->legs--;
    session_release(&watch->sessions, session);
}

void cw_watch_start(struct cw_watch *watch)
{
    watch->tracker.call_state = sizeof(struct leg);
    watch->tracker.drops_closed_calls = true;
    watch->tracker.on_release = release_call;
    watch->tracker.context = watch;
    watch->sessions.pool = &watch->tracker.store.pool;
}

void cw_watch_finish(struct cw_watch *watch)
{
    tracker_finish(&watch->tracker);
    sessions_free(&watch->sessions);
    pool_free(watch->sessions.pool);
    seen_free(&watch->evicted);
}
