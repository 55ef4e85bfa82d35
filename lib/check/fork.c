#include "check/fork.h"

/* How long a node that has done nothing about its legs may still be about to. */
static const timestamp patience = 5 * SECOND;

static bool is_overdue(const struct attempt *fork, timestamp now)
{
    return fork->fa.decider && time_between(fork->fa.progress, now) > patience;
}

/* A B2BUA also calls media servers for announcements, and those legs are no rivals. */
static bool is_judged(const struct attempt *fork)
{
    if (!fork->fa.decider || fork->tree->has_losses)
        return false;
    /* After a busy member, a new leg is the pilot's forwarding. */
    if (fork->fa.decider->status >= 300)
        return !fork->retried;
    return !fork->fa.has_stranger || fork->leg_count == 1 ||
           (!fork->fa.has_helper &&
            (fork->is_stand_in ? !fork->fa.is_staggered : sip_is_success(fork->status)));
}

void check_fork_invite(struct attempt *leg, bool for_pilot)
{
    struct attempt *fork = leg->parent;
    fork->fa.has_stranger |= !for_pilot && leg->call != fork->call;
    fork->fa.has_helper |= fork->fa.decider != NULL;
    for (const struct attempt *sibling = fork->legs; sibling; sibling = sibling->next_leg)
        fork->fa.is_staggered |= sibling->alerted;
}

static bool is_left_ringing(const struct attempt *leg)
{
    return leg->provisional && !leg->status && !leg->cancelled;
}

static void report_ringing(struct judge *judge, const struct attempt *leg, bool proven)
{
    const struct attempt *decider = leg->parent->fa.decider;
    const bool busy = decider->status >= 300;
    const enum rule_id rule = !proven ? RULE_FA_UNFINISHED
                              : busy  ? RULE_FA_BUSY_SINGLE
                                      : RULE_FA_LEG_RINGING;
    judge_late(judge, rule, attempt_key(leg), attempt_finding(leg, decider->final),
               "%.*s %s after %.*s %s; expected CANCEL", EXCERPT(leg->target),
               proven ? "is left ringing" : "still rings at the end of the trace,",
               EXCERPT(decider->target), busy ? "was busy" : "answered");
}

/* The ACK of either answer shows that we would see a BYE for the second. */
static void report_answers(struct judge *judge, const struct attempt *leg, bool proven)
{
    const struct answer *first = &leg->parent->fa.decider->answers[0];
    for (size_t i = 0; i < COUNT_OF(leg->answers); i++) {
        const struct answer *answer = &leg->answers[i];
        if (answer->tag && answer != first && !answer->released &&
            (first->acknowledged || answer->acknowledged))
            judge_late(judge, proven ? RULE_FA_SECOND_ANSWER : RULE_FA_UNFINISHED,
                       key_join(leg->call, answer->tag), attempt_finding(leg, answer->at),
                       "a second 2xx, to the INVITE for %.*s, is not released%s; expected %s",
                       EXCERPT(leg->target), proven ? "" : " by the end of the trace",
                       answer->acknowledged ? "BYE" : "ACK and then BYE");
    }
}

static void settle(struct judge *judge, struct attempt *fork, bool proven)
{
    if (!is_judged(fork) || fork->fa.settled)
        return;
    fork->fa.settled = true;
    for (const struct attempt *leg = fork->legs; leg; leg = leg->next_leg) {
        if (is_left_ringing(leg))
            report_ringing(judge, leg, proven);
        report_answers(judge, leg, proven);
    }
}

static void report_early_cancel(struct judge *judge, struct attempt *leg)
{
    leg->fa.early_cancel = false;
    judge_late(judge, RULE_CANCEL_EARLY, attempt_key(leg), attempt_finding(leg, leg->cancel),
               "CANCEL goes to %.*s before any provisional response; expected it to wait for one",
               EXCERPT(leg->target));
}

/* The hop before or after may show a response that the trace lacks on this one. */
static bool rang_unseen(const struct attempt *leg)
{
    for (const struct attempt *further = leg->legs; further; further = further->next_leg)
        if (further->alerted)
            return true;
    return leg->parent->leg_count == 1 && leg->parent->alerted;
}

/* RFC 3261 9.1. Silence proves it only in a trace that shows responses to this node. */
void check_fork_cancel(struct judge *judge, struct attempt *leg)
{
    struct attempt *fork = leg->parent;
    fork->fa.progress = leg->cancel.time;
    const bool passed_on = fork->cancelled && !fork->provisional && !fork->is_stand_in;
    leg->fa.early_cancel = !leg->heard && !passed_on && !rang_unseen(leg) && !leg->tree->has_losses;
    for (const struct attempt *sibling = fork->legs; sibling; sibling = sibling->next_leg)
        if (leg->fa.early_cancel && sibling->heard && !fork->retried)
            report_early_cancel(judge, leg);
}

void check_fork_response(struct judge *judge, struct attempt *leg)
{
    const struct record *record = judge->record;
    struct attempt *fork = leg->parent;
    leg->fa.has_helper |= leg->fa.decider && !leg->status && record->msg->status < 200;
    if (!fork)
        return;
    const timestamp since_cancel = time_between(leg->cancel.time, record->envelope.time);
    if (leg->fa.early_cancel && (since_cancel == NO_TIME || since_cancel >= 0))
        report_early_cancel(judge, leg);
    leg->fa.early_cancel = false;
    leg->heard = true;
    if (record->msg->method == SIP_CANCEL) {
        leg->cancelled = true;
        return;
    }
    /* A 487 answers a CANCEL, whether or not the trace has it. */
    if (record->msg->status >= 200 && record->msg->status != 487 && is_left_ringing(leg) &&
        is_overdue(fork, record->envelope.time) && is_judged(fork))
        report_ringing(judge, leg, true);
    if (!leg->provisional && !leg->status)
        fork->fa.progress = record->envelope.time;
}

void check_fork_answer(struct judge *judge, struct attempt *leg, uint64_t tag)
{
    struct attempt *fork = leg->parent;
    struct answer *answer = &leg->answers[leg->answers[0].tag && leg->answers[0].tag != tag];
    if (answer->tag)
        return;
    *answer = (struct answer){.tag = tag, .at = moment_of(judge->record)};
    leg->tree->is_forked |= leg->answers[1].tag != 0;
    if (!fork)
        return;
    /* One dialog may show at two hops that we could not put in order. */
    const struct attempt *decider = fork->fa.decider;
    answer->released = decider && decider != leg && decider->answers[0].tag == tag;
    fork->fa.progress = answer->at.time;
    if (!decider)
        fork->fa.decider = leg;
}

void check_fork_failure(struct judge *judge, struct attempt *attempt)
{
    const struct attempt *winner = attempt->fa.decider;
    if (winner && winner->status < 300 && !winner->cancelled && !attempt->cancelled &&
        attempt->status != 487 && !attempt->fa.has_stranger &&
        (attempt->fa.to_pilot || (attempt->leg_count > 1 && !attempt->retried)))
        judge_message(judge, RULE_FA_ANSWER_LOST, NO_SPAN,
                      "%.*s answered, but the caller is sent %u; expected 200",
                      EXCERPT(winner->target), attempt->status);
}

static bool is_in_dialog(const struct attempt *attempt, const struct answer *answer,
                         const struct call_event *event)
{
    return answer->tag && attempt->call == event->call->node.hash &&
           answer->tag == event->dialog->tags[SIDE_CALLEE];
}

/* The first answer is released: either the call is over, or the caller prefers the second. */
static void end_first_answer(struct judge *judge, struct attempt *fork)
{
    const timestamp now = judge->record->envelope.time;
    if (is_overdue(fork, now) || (fork->is_stand_in && fork->leg_count > 1))
        settle(judge, fork, true);
    else if (fork->leg_count == 1)
        fork->fa.settled = true;
}

void check_fork_dialog(struct judge *judge, struct tree *tree, const struct call_event *event)
{
    const bool is_bye = judge->record->msg->method == SIP_BYE;
    for (struct attempt *at = tree->first; at; at = at->next) {
        for (size_t i = 0; i < COUNT_OF(at->answers); i++) {
            if (!is_in_dialog(at, &at->answers[i], event))
                continue;
            at->answers[i].acknowledged = true;
            at->answers[i].released |= is_bye;
        }
    }
    for (struct attempt *at = tree->first; is_bye && at; at = at->next) {
        const struct attempt *decider = at->fa.decider;
        if (is_in_dialog(at, &at->answers[0], event) && !at->answers[1].tag)
            settle(judge, at, true);
        else if (decider && is_in_dialog(decider, &decider->answers[0], event))
            end_first_answer(judge, at);
    }
}

void check_fork_end(struct judge *judge, struct tree *tree, timestamp now)
{
    for (struct attempt *fork = tree->is_forked ? tree->first : NULL; fork; fork = fork->next) {
        const bool served =
            fork->acknowledged || fork->answers[0].acknowledged ||
            (fork->is_stand_in && fork->fa.decider && fork->fa.decider->answers[0].acknowledged);
        if (is_overdue(fork, now) || served)
            settle(judge, fork, is_overdue(fork, now));
    }
}
