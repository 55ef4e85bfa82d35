/* The fork: who is alerted, what is diverted, and how a call ends that nobody answers. */
#include "role/fa/fa.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

static void cancel_members(struct node *node, const struct fa_call *call, span reason)
{
    for (size_t i = 0; i < call->member_count; i++)
        if (fa_attempt(&call->legs[i]))
            send_cancel(node, fa_attempt(&call->legs[i]), reason);
}

static void divert_pilot(struct node *node, const struct fa_call *call, const struct divert *divert)
{
    cancel_members(node, call, divert->cause == DIVERT_NO_REPLY ? SPAN(REASON_TIMEOUT) : NO_SPAN);
    divert_announce(node, call->invite, divert);
    fa_invite_target(node, call, divert);
}

static void divert_member(struct node *node, const struct fa_call *call, size_t member,
                          const struct divert *divert)
{
    const struct group *group = ((const struct fa *)node->role.state)->service.group;
    node_note(node, "diverts the leg of %.*s (%s) to %.*s", SPAN_ARG(group->members[member].uri),
              divert_name(divert->cause), SPAN_ARG(divert->rule.target));
    fa_invite_member(node, call, member, divert);
}

/* A request has been here before if its History-Info maps the pilot to another user, or to the very
 * same URI as a member. To map the pilot to another form of its address is no fork. */
static bool has_looped(const struct fa *fa, const struct sip_msg *invite)
{
    struct sip_values entries = sip_values(invite, SIP_H_HISTORY_INFO);
    span pilot = NO_SPAN;
    for (span value; sip_next_value(&entries, &value);) {
        struct sip_address entry = sip_address_parse(value);
        const span uri = span_cut(&entry.uri, '?');
        const bool is_pilot = sip_same_user(uri, fa->service.group->pilot);
        if (pilot.ptr && sip_param(entry.params, "mp").ptr &&
            (!is_pilot || sip_uri_equal(uri, pilot)))
            return true;
        if (is_pilot)
            pilot = uri;
    }
    return false;
}

static void alert_members(struct node *node, const struct fa_call *call)
{
    const struct fa *fa = node->role.state;
    for (size_t i = 0; i < call->member_count; i++) {
        const struct fa_decision member =
            fa_decide_member(&fa->service, i, call->invite->request->msg, node_date(node));
        if (member.treatment == FA_ALERT)
            fa_invite_member(node, call, i, NULL);
        else if (member.treatment == FA_DIVERT)
            divert_member(node, call, i,
                          &(struct divert){member.diversion, DIVERT_UNCONDITIONAL, 0});
    }
    if (!call->invite->attempt)
        fa_follow_legs(node, call); /* there is nobody to wait for */
}

void fa_fork(struct node *node, const struct fa_call *call)
{
    const struct fa *fa = node->role.state;
    const struct sip_msg *invite = call->invite->request->msg;
    const struct fa_decision decision = fa_decide_call(&fa->service, invite, node_date(node));
    if (decision.treatment == FA_REFUSE) {
        node_note(node, "%s", decision.reason);
        if (!sip_same_user(invite->uri, fa->service.group->pilot))
            node_report(node, (struct problem){0},
                        "refused an INVITE to %.*s, which is not the pilot", SPAN_ARG(invite->uri));
        send_response(node, call->invite, decision.status);
    } else if (has_looped(fa, invite)) {
        send_response(node, call->invite, 482);
    } else if (decision.treatment == FA_DIVERT) {
        divert_pilot(node, call, &(struct divert){decision.diversion, DIVERT_UNCONDITIONAL, 0});
    } else {
        alert_members(node, call);
    }
}

/* The diversion for a member's failure, or for no reply while it rings. */
static bool find_member_diversion(const struct node *node, const struct fa_call *call,
                                  size_t member, struct divert *divert)
{
    const struct fa_service *service = &((const struct fa *)node->role.state)->service;
    const struct node_transaction *attempt = call->legs[member].direct;
    /* 4.2.1: the pilot's rules apply to the group as a whole. 4.6.7.5: it cannot deflect. */
    if (sip_same_user(service->group->members[member].uri, service->group->pilot))
        return false;
    enum diversion_event event = DIVERT_NO_REPLY;
    const bool is_event = final_status(attempt) ? divert_event_of(attempt, &event)
                                                : first_response(attempt, 180, 180) != NULL;
    return divert_by_deflection(attempt, divert) ||
           (is_event &&
            divert_by_rule(node, service->member_settings[member], call->invite, event, divert));
}

/* 4.6.7: a member's own diversion, on its leg. True if one was made. */
static bool try_member_diversion(struct node *node, const struct fa_call *call, size_t member)
{
    const struct fa *fa = node->role.state;
    const struct node_transaction *attempt =
        call->legs[member].diverted ? NULL : call->legs[member].direct;
    struct divert divert;
    if (!attempt || !find_member_diversion(node, call, member, &divert) ||
        sip_same_user(divert.rule.target, fa->service.group->pilot))
        return false;
    if (!final_status(attempt)) {
        if (!node_timer_is_up(node, call->invite->call, first_response(attempt, 180, 180)->time,
                              divert.rule.no_reply_time))
            return false;
        send_cancel(node, attempt, SPAN(REASON_TIMEOUT));
    }
    divert_member(node, call, member, &divert);
    return true;
}

static struct fa_ending ending_of(const struct fa *fa, const struct fa_call *call)
{
    struct fa_leg_counts counts = {0};
    for (size_t i = 0; i < call->member_count; i++) {
        const struct node_transaction *attempt = fa_attempt(&call->legs[i]);
        if (attempt)
            fa_count_leg(&counts, final_status(attempt), first_response(attempt, 101, 199) != NULL,
                         fa->decline);
    }
    return fa_choose_ending(&counts, fa->service.group->type);
}

/* 4.6.7: each diversion of the pilot comes before a member's of the same kind. */
static bool try_pilot_diversion(struct node *node, const struct fa_call *call,
                                const struct fa_ending *ending)
{
    const struct simservs *settings = ((const struct fa *)node->role.state)->service.pilot_settings;
    const struct node_msg *ringing = b2bua_earliest(call->invite, 180, 180);
    struct divert divert;
    bool is_due = false;
    for (size_t i = 0; i < ending->event_count && !is_due; i++)
        is_due = divert_by_rule(node, settings, call->invite, ending->events[i], &divert);
    if (!ending->status && ringing)
        is_due =
            divert_by_rule(node, settings, call->invite, DIVERT_NO_REPLY, &divert) &&
            node_timer_is_up(node, call->invite->call, ringing->time, divert.rule.no_reply_time);
    if (is_due)
        divert_pilot(node, call, &divert);
    return is_due;
}

/* RFC 3261 16.7: the failure that was chosen goes to the caller with its phrase and its fields. A
 * status that no leg has given is the server's own. */
static void send_failure(struct node *node, const struct fa_call *call, unsigned status)
{
    const struct fa *fa = node->role.state;
    const struct node_msg *chosen = NULL;
    for (const struct node_transaction *attempt = call->invite->attempt; attempt;
         attempt = attempt->attempt)
        if (attempt->final && final_status(attempt) == status && !fa_is_superseded(node, attempt) &&
            (!chosen || attempt->final->order < chosen->order))
            chosen = attempt->final;
    if (chosen)
        b2bua_relay_response(node, &fa->b2bua, call->invite, chosen);
    else
        send_response(node, call->invite, status);
}

static void follow_members(struct node *node, const struct fa_call *call)
{
    const struct fa *fa = node->role.state;
    const struct fa_ending ending = ending_of(fa, call);
    bool diverted = try_pilot_diversion(node, call, &ending);
    for (size_t i = 0; i < call->member_count && !call->diverted && !ending.overrides_members; i++)
        diverted |= try_member_diversion(node, call, i);
    if (diverted)
        return;
    if (ending.status) {
        if (ending.status == 486)
            node_note(node, "the group is busy");
        cancel_members(node, call, NO_SPAN);
        send_failure(node, call, ending.status);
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

void fa_follow_legs(struct node *node, const struct fa_call *call)
{
    if (!call->diverted)
        follow_members(node, call);
    else if (final_status(call->diverted))
        send_failure(node, call, fa_status_for_caller(final_status(call->diverted)));
}
