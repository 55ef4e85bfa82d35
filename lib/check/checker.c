#include "check/checker.h"

#include "check/exchange.h"
#include "check/fork.h"
#include "sip/body.h"
#include "sip/fields.h"

struct call_state {
    struct path *paths;
    struct tree *tree;
    struct urgency urgency;
    struct gruu_party gruus[2];
};

static struct call_state *state_of(struct call *call)
{
    return (void *)call->state;
}

static void follow_media(struct checker *checker, const struct sighting *sighting)
{
    const struct sip_msg *msg = sighting->record->msg;
    struct call_state *state = state_of(sighting->event->call);
    struct sdp sdp;
    struct error ignored;
    const span text = sip_sdp_text(msg);
    struct exchange exchange = {
        .judge = &checker->judge,
        .event = sighting->event,
        .step = path_add(&checker->tracker.store.pool, &state->paths, msg, sighting->event,
                         sighting->nodes),
        .sdp = text.ptr && sdp_parse(&sdp, text, &ignored) ? &sdp : NULL,
    };
    const enum sdp_role role = exchange.step.media.role;
    if (exchange.sdp && (role == SDP_OFFER || role == SDP_ANSWER))
        outline_read(&exchange.outline, &sdp);
    check_hold(&exchange, &state->urgency);
    if (exchange.step.path)
        check_offer_answer(&exchange);
}

/* RFC 3261 12.2.1.1: a party's tag in a live dialog shows that its INVITE belongs there. */
static void check_missing_tag(struct judge *judge, const struct call_event *event)
{
    const uint64_t tag = event->transaction->from_tag;
    for (const struct dialog *dialog = event->call->dialogs; dialog; dialog = dialog->next)
        if (dialog->media.confirmed && !dialog->ended && !dialog->joined &&
            (dialog->tags[SIDE_CALLER] == tag || dialog->tags[SIDE_CALLEE] == tag))
            judge_message(judge, RULE_REINVITE_TAG, NO_SPAN,
                          "an INVITE in an established call has no To tag; expected the dialog's");
}

static void follow_invite(struct checker *checker, const struct sighting *sighting)
{
    struct judge *judge = &checker->judge;
    if (sighting->event->copy == COPY_FIRST)
        check_missing_tag(judge, sighting->event);
    const struct addressee addressee = roster_addressee(&checker->roster, sighting->record->msg);
    struct attempt *attempt =
        attempt_open(&checker->attempts, sighting, addressee.user, addressee.pilot);
    if (!attempt)
        return;
    check_cw_invite(judge, checker->attempts.pool, attempt);
    check_cw_gruu(judge, &checker->gruus, attempt);
    check_fork_invite(attempt, addressee.pilot != 0);
    check_pilot_invite(judge, &checker->roster, attempt, addressee);
}

static void follow_cancel(struct judge *judge, struct attempt *attempt)
{
    if (attempt->cancelled)
        return;
    attempt->cancelled = true;
    attempt->cancel = moment_of(judge->record);
    attempt->cancel_cause = (uint16_t)sip_reason_cause(judge->record->msg, "SIP");
    if (!attempt->parent || attempt->status)
        return;
    check_fork_cancel(judge, attempt);
    check_cw_cancel(judge, attempt);
}

static void follow_response(struct checker *checker, struct attempt *attempt,
                            const struct dialog *dialog)
{
    struct judge *judge = &checker->judge;
    const unsigned status = judge->record->msg->status;
    check_fork_response(judge, attempt);
    if (judge->record->msg->method == SIP_CANCEL)
        return;
    const bool is_first_final = attempt_respond(&checker->attempts, attempt, judge->record);
    if (status == 180)
        check_cw_ringing(judge, attempt);
    if (status < 300)
        check_pilot_identity(judge, &checker->roster, attempt);
    if (sip_is_success(status) && dialog)
        check_fork_answer(judge, attempt, dialog->tags[SIDE_CALLEE]);
    if (is_first_final && status >= 300) {
        check_cw_failure(judge, attempt);
        check_fork_failure(judge, attempt);
    }
    if (is_first_final)
        check_pilot_final(judge, &checker->roster, attempt);
}

static void follow_attempts(struct checker *checker, const struct sighting *sighting)
{
    const struct sip_msg *msg = sighting->record->msg;
    const struct call_event *event = sighting->event;
    if (sip_is_request(msg, SIP_INVITE)) {
        if (event->transaction->initial)
            follow_invite(checker, sighting);
        return;
    }
    if (!*sighting->tree)
        return;
    if (event->dialog && (sip_is_request(msg, SIP_ACK) || msg->method == SIP_BYE))
        check_fork_dialog(&checker->judge, *sighting->tree, event);
    struct attempt *attempt =
        event->transaction->initial || msg->method == SIP_CANCEL ? attempt_find(sighting) : NULL;
    if (!attempt)
        return;
    if (!msg->is_request)
        follow_response(checker, attempt, event->dialog);
    else if (msg->method == SIP_CANCEL)
        follow_cancel(&checker->judge, attempt);
    else
        attempt->acknowledged = true;
}

static void release_state(struct checker *checker, struct call_state *state)
{
    struct tree *tree = state->tree;
    paths_release(&checker->tracker.store.pool, &state->paths);
    for (size_t i = 0; i < COUNT_OF(state->gruus); i++)
        gruu_forget(&checker->gruus, &state->gruus[i]);
    state->tree = NULL;
    if (!tree || --tree->references)
        return;
    check_fork_end(&checker->judge, tree, checker->tracker.now ? checker->tracker.now : NO_TIME);
    tree_release(&checker->attempts, tree);
}

static void follow_call(struct checker *checker, const struct record *record)
{
    struct call_event event;
    if (!tracker_add(&checker->tracker, record, &event))
        return;
    struct call_state *state = state_of(event.call);
    /* Most calls end so, with nothing left to judge; the tracker keeps them a while longer. */
    if (record->msg->method == SIP_BYE && event.call->phase == CALL_ENDED &&
        !(state->tree && state->tree->is_forked)) {
        release_state(checker, state);
        return;
    }
    const struct sighting sighting = {record, &event, key_nodes(&record->envelope), &state->tree};
    follow_attempts(checker, &sighting);
    follow_media(checker, &sighting);
    if (record->msg->method == SIP_INVITE || record->msg->method == SIP_UPDATE)
        gruu_note(&checker->gruus, state->gruus, &sighting);
}

void checker_add(struct checker *checker, const struct record *record)
{
    struct judge *judge = &checker->judge;
    judge_take(judge, record);
    check_start_line(judge);
    check_fields(judge, &checker->sound);
    check_alert_info(judge);
    check_body(judge, &checker->sound);
    follow_call(checker, record);
    /* Last, since a second reading of our own output cannot find what the first one mended. */
    check_framing(judge);
}

static void release_call(void *context, struct call *call, enum release_reason reason)
{
    struct call_state *state = state_of(call);
    if (state->tree && reason == RELEASE_EVICTED && call->phase != CALL_ENDED)
        state->tree->has_losses = true;
    release_state(context, state);
}

void checker_start(struct checker *checker, const struct group *group)
{
    checker->tracker.call_state = sizeof(struct call_state);
    checker->tracker.store.dialog_state = sizeof(struct dialog_count);
    checker->tracker.on_release = release_call;
    checker->tracker.context = checker;
    checker->attempts.pool = &checker->tracker.store.pool;
    if (group)
        roster_start(&checker->roster, group);
}

void checker_finish(struct checker *checker)
{
    tracker_finish(&checker->tracker);
    table_free(&checker->attempts.open);
    gruu_free(&checker->gruus);
    roster_free(&checker->roster);
    judge_free(&checker->judge);
}
