#include "role/fa.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri.h"

static size_t member_count(const struct fa_call *call)
{
    return call->leg_count - 1;
}

static struct node_txn *pilot_diversion(const struct fa_call *call)
{
    return call->legs[member_count(call)].diverted;
}

/* The earliest response in a range of statuses on any leg, or NULL. */
static const struct node_msg *earliest(const struct fa_call *call, unsigned lowest,
                                       unsigned highest)
{
    const struct node_msg *first = NULL;
    for (size_t i = 0; i < 2 * call->leg_count; i++) {
        const struct node_txn *attempt =
            i % 2 ? call->legs[i / 2].diverted : call->legs[i / 2].direct;
        const struct node_msg *response = attempt ? txn_response(attempt, lowest, highest) : NULL;
        if (response && (!first || response->order < first->order))
            first = response;
    }
    return first;
}

/* 4.5.5.2: the first 2xx, unless the call was lost before it came. */
static const struct node_msg *winner_of(const struct fa_call *call)
{
    const struct node_txn *invite = call->invite;
    const struct node_msg *first = earliest(call, 200, 299);
    const bool lost = invite->final ? !sip_is_success(txn_status(invite)) : invite->cancel != NULL;
    return first && first->dialog && !lost ? first : NULL;
}

static void cancel_members(struct node *node, const struct fa_call *call, span reason)
{
    for (size_t i = 0; i < member_count(call); i++)
        if (fa_attempt(&call->legs[i]))
            send_cancel(node, fa_attempt(&call->legs[i]), reason);
}

/* PRACK where it is due; CANCEL once the attempt is not wanted; ACK and BYE for a 2xx that lost. */
static void tend_attempt(struct node *node, const struct fa_call *call,
                         const struct node_txn *attempt, const struct node_msg *winner,
                         bool superseded)
{
    const struct node_txn *invite = call->invite;
    for (const struct node_msg *response = attempt->responses; response;
         response = response->next) {
        const bool is_loser = sip_is_success(response->msg->status) && response->dialog &&
                              !(winner && winner->dialog == response->dialog);
        if (needs_acknowledgement(response) && (response->msg->status < 200 || is_loser))
            send_acknowledgement(node, response);
        if (is_loser && dialog_is_up(response->dialog))
            send_bye(node, response->dialog);
    }
    if (!attempt->final && (winner || invite->final || invite->cancel || superseded))
        send_cancel(node, attempt,
                    winner ? SPAN(REASON_COMPLETED_ELSEWHERE) : reason_for_cancel(node, invite));
}

static void tend_legs(struct node *node, const struct fa_call *call, const struct node_msg *winner)
{
    for (size_t i = 0; i < call->leg_count; i++) {
        const struct fa_leg *leg = &call->legs[i];
        const bool superseded = i < member_count(call) && pilot_diversion(call);
        if (leg->direct)
            tend_attempt(node, call, leg->direct, winner, superseded || leg->diverted);
        if (leg->diverted)
            tend_attempt(node, call, leg->diverted, winner, superseded);
    }
}

/* 4.6.2 and 4.6.3: the caller sees the pilot or nobody, and never the member. A diverted call shows
 * its target. */
static struct sip_draft *draft_from_pilot(struct node *node, const struct fa_call *call,
                                          const struct node_msg *response)
{
    const struct fa *fa = node->role.state;
    struct sip_draft *draft =
        draft_response(node, call->invite, response->msg->status < 200 ? 180 : 200);
    sip_draft_add(draft, SIP_H_CONTACT, fa_contact(node));
    if (response->txn == pilot_diversion(call)) {
        sip_draft_copy(draft, response->msg, SIP_H_P_ASSERTED_IDENTITY);
        sip_draft_copy(draft, response->msg, SIP_H_PRIVACY);
    } else if (simservs_state(fa->service.pilot_settings, SERVICE_TIR, NO_SPAN) == SERVICE_ACTIVE) {
        sip_draft_add(draft, SIP_H_PRIVACY, SPAN("id"));
    } else {
        sip_draft_add(draft, SIP_H_P_ASSERTED_IDENTITY,
                      node_printf(node, "<%.*s>", SPAN_ARG(fa->service.group->pilot)));
    }
    return draft;
}

/* A.3.2 steps 11 and 12: one 180 for the whole group, without SDP, since no member has won yet. */
static void ring(struct node *node, const struct fa_call *call, const struct node_msg *ringing)
{
    const struct sip_msg *invite = call->invite->request->msg;
    const bool required = sip_lists(invite, SIP_H_REQUIRE, "100rel"),
               has_offer = sip_sdp_text(invite).ptr != NULL;
    if (txn_response(call->invite, 180, 180) || (required && !has_offer))
        return;
    draft_from_pilot(node, call, ringing);
    if (has_offer && (required || (sip_lists(invite, SIP_H_SUPPORTED, "100rel") &&
                                   sip_is_reliable(ringing->msg))))
        draft_reliable(node, call->invite);
    node_send(node);
}

/* A.3.2 steps 35 and 36: the winner's SDP, though it may have come in a provisional response. */
static void accept_call(struct node *node, const struct fa_call *call,
                        const struct node_msg *winner)
{
    struct sip_draft *draft = draft_from_pilot(node, call, winner);
    sip_draft_add(draft, SIP_H_ALLOW, SPAN(AGENT_METHODS));
    sip_draft_set_body(draft, SDP_MEDIA_TYPE, winner->dialog->parties[SIDE_CALLEE].latest_sdp);
    node_send(node);
}

static void divert_pilot(struct node *node, const struct fa_call *call, const struct divert *divert)
{
    cancel_members(node, call, divert->cause == DIVERT_NO_REPLY ? SPAN(REASON_TIMEOUT) : NO_SPAN);
    divert_announce(node, call->invite, divert);
    fa_send_invite(node, call, member_count(call), divert);
}

static void divert_member(struct node *node, const struct fa_call *call, size_t member,
                          const struct divert *divert)
{
    const struct group *group = ((const struct fa *)node->role.state)->service.group;
    node_note(node, "diverts the leg of %.*s (%s) to %.*s", SPAN_ARG(group->members[member].uri),
              divert_name(divert->cause), SPAN_ARG(divert->rule.target));
    fa_send_invite(node, call, member, divert);
}

/* A request that we have forked before carries the pilot in History-Info, as the parent of a
 * member. */
static bool has_looped(const struct fa *fa, const struct sip_msg *invite)
{
    struct sip_values entries = sip_values(invite, SIP_H_HISTORY_INFO);
    bool after_pilot = false;
    for (span value; sip_next_value(&entries, &value);) {
        const struct sip_address entry = sip_address_parse(value);
        if (after_pilot && sip_param(entry.params, "mp").ptr)
            return true;
        after_pilot = after_pilot || sip_same_user(entry.uri, fa->service.group->pilot);
    }
    return false;
}

static void fork_call(struct node *node, const struct fa_call *call)
{
    const struct fa *fa = node->role.state;
    const struct sip_msg *invite = call->invite->request->msg;
    const struct fa_verdict verdict = fa_judge_call(&fa->service, invite, node_date(node));
    if (verdict.treatment == FA_REFUSE) {
        node_note(node, "%s", verdict.reason);
        if (!sip_same_user(invite->uri, fa->service.group->pilot))
            node_complain(node, (struct problem){0},
                          "refused an INVITE to %.*s, which is not the pilot",
                          SPAN_ARG(invite->uri));
        send_response(node, call->invite, verdict.status);
    } else if (has_looped(fa, invite)) {
        send_response(node, call->invite, 482);
    } else if (verdict.treatment == FA_DIVERT) {
        divert_pilot(node, call, &(struct divert){verdict.diversion, DIVERT_UNCONDITIONAL, 0});
    }
    for (size_t i = 0;
         i < member_count(call) && !call->invite->final && verdict.treatment == FA_ALERT; i++) {
        const struct fa_verdict member = fa_judge_member(&fa->service, i, invite, node_date(node));
        if (member.treatment == FA_ALERT)
            fa_send_invite(node, call, i, NULL);
        else if (member.treatment == FA_DIVERT)
            divert_member(node, call, i,
                          &(struct divert){member.diversion, DIVERT_UNCONDITIONAL, 0});
    }
}

/* 4.6.7: a member's own diversion, on its leg, for a failure or for its no-reply timer. True if one
 * was made. */
static bool try_member_diversion(struct node *node, const struct fa_call *call, size_t member)
{
    const struct fa *fa = node->role.state;
    const struct simservs *settings = fa_own_settings(&fa->service, member);
    const struct node_txn *attempt = call->legs[member].diverted ? NULL : call->legs[member].direct;
    const struct node_msg *ringing = attempt ? txn_response(attempt, 180, 180) : NULL;
    enum diversion_event event;
    struct divert divert;
    if (attempt && txn_status(attempt)) {
        const bool is_due = divert_by_deflection(attempt, &divert) ||
                            (divert_event_of(attempt, &event) &&
                             divert_by_rule(node, settings, call->invite, event, &divert));
        if (!is_due || sip_same_user(divert.rule.target, fa->service.group->pilot))
            return false;
    } else if (ringing && divert_by_rule(node, settings, call->invite, DIVERT_NO_REPLY, &divert) &&
               node_timer_is_up(node, call->invite->call, ringing->time,
                                policy_no_reply_time(settings))) {
        send_cancel(node, attempt, SPAN(REASON_TIMEOUT));
    } else {
        return false;
    }
    divert_member(node, call, member, &divert);
    return true;
}

static struct fa_ending ending_of(const struct fa *fa, const struct fa_call *call)
{
    struct fa_tally tally = {0};
    for (size_t i = 0; i < member_count(call); i++) {
        const struct node_txn *attempt = fa_attempt(&call->legs[i]);
        if (attempt)
            fa_count_leg(&tally, txn_status(attempt), txn_response(attempt, 101, 199) != NULL,
                         fa->decline);
    }
    return fa_conclude(&tally, fa->service.group->type);
}

/* 4.6.7: each diversion of the pilot comes before a member's of the same kind. */
static bool try_pilot_diversion(struct node *node, const struct fa_call *call,
                                const struct fa_ending *ending)
{
    const struct simservs *settings = ((const struct fa *)node->role.state)->service.pilot_settings;
    const struct node_msg *ringing = earliest(call, 180, 180);
    struct divert divert;
    bool is_due = false;
    for (size_t i = 0; i < ending->event_count && !is_due; i++)
        is_due = divert_by_rule(node, settings, call->invite, ending->events[i], &divert);
    if (!ending->status && ringing)
        is_due = divert_by_rule(node, settings, call->invite, DIVERT_NO_REPLY, &divert) &&
                 node_timer_is_up(node, call->invite->call, ringing->time,
                                  policy_no_reply_time(settings));
    if (is_due)
        divert_pilot(node, call, &divert);
    return is_due;
}

static void follow_members(struct node *node, const struct fa_call *call)
{
    const struct fa *fa = node->role.state;
    const struct fa_ending ending = ending_of(fa, call);
    bool diverted = try_pilot_diversion(node, call, &ending);
    for (size_t i = 0;
         i < member_count(call) && !pilot_diversion(call) && !ending.overrides_members; i++)
        diverted |= try_member_diversion(node, call, i);
    if (diverted)
        return;
    if (ending.status) {
        if (ending.status == 486)
            node_note(node, "the group is busy");
        cancel_members(node, call, NO_SPAN);
        send_response(node, call->invite, ending.status);
    } else if (node_timer_is_up(node, call->invite->call, call->invite->request->time, fa->timer)) {
        node_note(node, "nobody answers in %s s", node_seconds(node, fa->timer));
        if (try_pilot_diversion(
                node, call,
                &(struct fa_ending){.status = 480, .event_count = 1, .events = {DIVERT_NO_REPLY}}))
            return;
        cancel_members(node, call, SPAN(REASON_TIMEOUT));
        send_no_answer(node, call->invite);
    }
}

static bool has_legs(const struct fa_call *call)
{
    for (size_t i = 0; i < call->leg_count; i++)
        if (fa_attempt(&call->legs[i]))
            return true;
    return false;
}

static void follow_unanswered(struct node *node, const struct fa_call *call)
{
    const struct node_txn *invite = call->invite;
    const struct node_msg *early = txn_response(invite, 101, 199);
    if (invite->cancel || (early && early->dialog && early->dialog->ended)) {
        send_response(node, invite, 487);
        return;
    }
    if (!has_legs(call) && has_hops_left(node, invite))
        fork_call(node, call);
    const struct node_msg *ringing = earliest(call, 180, 180);
    const unsigned diverted_status = pilot_diversion(call) ? txn_status(pilot_diversion(call)) : 0;
    if (ringing && !invite->final)
        ring(node, call, ringing);
    if (diverted_status >= 300)
        send_response(node, invite, fa_status_for_caller(diverted_status));
    else if (!invite->final && !pilot_diversion(call))
        follow_members(node, call);
}

static void react(struct node *node, struct node_call *changed)
{
    const struct fa_call *call = changed->state;
    const struct node_msg *winner = call ? winner_of(call) : NULL;
    if (call)
        tend_legs(node, call, winner);
    if (winner && !call->invite->final)
        accept_call(node, call, winner);
    else if (call && !call->invite->final)
        follow_unanswered(node, call);
    fa_serve_requests(node, changed, call, winner);
    if (winner)
        fa_bridge(node, call, winner);
}

struct role fa_role(struct fa *fa)
{
    return (struct role){.state = fa, .observe = fa_observe, .react = react};
}

void fa_free(struct fa *fa)
{
    map_free(&fa->calls);
}
