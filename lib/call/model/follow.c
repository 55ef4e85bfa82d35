/* What one message does to its call. */
#include "call/join/join.h"
#include "call/participant.h"
#include "call/relay.h"

static bool is_initial_invite(const struct call_message *message)
{
    return call_message_is_request(message, SIP_INVITE) && !message->to_tag;
}

static bool starts_leg(const struct model *model, const struct call_message *message)
{
    const enum sip_method method = message->media.method;
    if (method == SIP_OTHER_METHOD || method == SIP_OPTIONS || method == SIP_REGISTER)
        return false;
    /* A straggler of a call that is finished must not make a second one. */
    return call_message_is_request(message, SIP_INVITE) ||
           !seen_has(&model->finished_legs, message->leg);
}

/* Whether a Call-ID whose call is over is being used for another. */
static bool is_reused(const struct leg *leg, const struct call_message *message)
{
    if (leg->call->phase != CALL_ENDED || !is_initial_invite(message))
        return false;
    for (const struct transaction *at = leg->transactions; at; at = at->next)
        if (at->from_tag == message->from_tag && (at->branch == message->branch || !at->dialog))
            return false;
    return leg->transactions != NULL;
}

static struct invite *add_invite(struct model *model, struct transaction *hop,
                                 const struct call_message *message)
{
    struct call *call = hop->leg->call;
    struct invite *invite = invite_new(&model->users, model->invite_state, hop, message);
    invite->next = call->invites;
    call->invites = invite;
    call->invite_count++;
    call_add_root(call, invite);
    return invite;
}

/* A dialog that the trace joins in mid-call gets the INVITE that it must have had. */
static struct invite *assume_invite(struct model *model, const struct call_message *message,
                                    const struct leg_event *event)
{
    struct leg *leg = event->transaction->leg;
    struct transaction *hop = transaction_assume(&model->store, leg, message);
    /* It is older than the transaction in hand, which stays the leg's latest. */
    leg->transactions = event->transaction;
    hop->next = event->transaction->next;
    event->transaction->next = hop;
    hop->method = SIP_INVITE;
    hop->is_initial = hop->is_acknowledged = true;
    hop->dialog = event->dialog;
    event->dialog->opening = hop;
    struct invite *invite = add_invite(model, hop, message);
    invite->is_assumed = true;
    return invite;
}

static void place_invite(struct model *model, struct invite *invite)
{
    join_place(model, invite);
    if (invite->hop->request_seen && !invite->fields.has_replaces &&
        (!invite->parent ||
         !identity_matches(&invite_user(invite)->identity, &invite_user(invite->parent)->identity)))
        participants_find_active(&model->users, invite);
    invite_call(invite)->is_notable |= invite->busy_calls > 0;
}

/* The branch that a provisional response was passed on from, or NULL. */
static struct invite *progress_source(const struct invite *invite,
                                      const struct call_message *response)
{
    struct invite *found = NULL;
    for (struct invite *branch = invite->branches; branch; branch = branch->next_branch) {
        if (branch->progress.status != response->media.status)
            continue;
        if (branch->progress.to_tag == response->to_tag)
            return branch;
        if (!found || branch->progress.order > found->progress.order)
            found = branch;
    }
    return found;
}

static struct invite *only_pending_branch(const struct invite *invite)
{
    struct invite *found = NULL;
    for (struct invite *branch = invite->branches; branch; branch = branch->next_branch) {
        if (!invite_is_pending(branch) || branch->hop->cancel || branch->to_media_server)
            continue;
        if (found)
            return NULL;
        found = branch;
    }
    return found;
}

/* A sign in a response is about the phone that it came from, whichever node put it in. */
static void note_response_signs(struct invite *invite, const struct call_message *response)
{
    struct invite *source = invite;
    for (struct invite *further = invite; further && response->media.status < 200;) {
        source = further;
        further = progress_source(source, response);
        if (!further || further->hop->status >= 300)
            further = only_pending_branch(source);
    }
    if (response->media.status >= 200)
        source = invite_decider(invite)->hop->invite;
    source->response_signs |= response->signs;
}

static void note_forwarding(struct model *model, struct invite *invite,
                            const struct call_message *response)
{
    struct invite *last = invite->branches;
    while (last && last->next_branch)
        last = last->next_branch;
    if (progress_source(invite, response))
        return;
    invite->forwarded = response->at;
    join_list(model, invite);
    /* Some servers send the INVITE first. */
    if (last && invite_is_pending(last) && !last->progress.order && !last->hop->cancel &&
        invite_is_retargeted(&model->users, last))
        last->follows_181 = true;
}

/* Returns whether the call's state may have changed. */
static bool follow_response(struct model *model, struct invite *invite,
                            const struct call_message *response, const struct leg_event *event)
{
    const unsigned status = response->media.status;
    const bool rings = status == 180 && !invite->rang.order;
    if (response->signs)
        note_response_signs(invite, response);
    if (event->copy == COPY_REPEAT)
        return false;
    if (status == 181)
        note_forwarding(model, invite, response);
    if (rings)
        invite->rang = response->at;
    if (status > 100 && status < 200) {
        invite->progress.order = response->at.order;
        invite->progress.to_tag = response->to_tag;
        invite->progress.status = (uint16_t)status;
    }
    /* A failure may send the parent's receiver elsewhere. An answer after ringing ends the search.
     */
    if (event->is_first_final && status >= 300 && invite->parent &&
        invite->parent->listings[0].node.hash)
        join_list(model, invite->parent);
    else if (event->is_first_final && status < 300 && (invite->rang.order || invite->branches))
        join_unlist(model, invite);
    return rings || status >= 200;
}

/* The oldest of a leg's transactions in dialogs make way, so that a long call stays small. */
static void forget_old_transactions(struct model *model, struct leg *leg)
{
    struct call *call = leg->call;
    size_t kept = 0;
    uint64_t horizon = 0;
    for (const struct transaction *at = leg->transactions; at && !horizon; at = at->next)
        if (!at->is_initial && at->method != SIP_CANCEL && ++kept > MAX_LEG_TRANSACTIONS / 2)
            horizon = at->began.order;
    for (const struct leg *other = call->legs; other; other = other->next) {
        for (struct transaction *at = other->transactions; at; at = at->next) {
            if (at->cause && at->cause->leg == leg && !at->cause->is_initial &&
                at->cause->began.order <= horizon)
                at->cause = NULL;
            if (!at->is_initial && other == leg)
                at->cancel = NULL;
        }
    }
    for (struct transaction **place = &leg->transactions, *at; (at = *place);) {
        if (at->is_initial || at->pins || at->began.order > horizon ||
            (at->method == SIP_CANCEL && !at->dialog)) {
            place = &at->next;
            continue;
        }
        holds_give_up(model, call, at);
        transaction_release(&model->store, place);
    }
}

static bool has_room(struct model *model, struct leg *leg, const struct call_message *message)
{
    struct call *call = leg->call;
    if (leg->transaction_count >= MAX_LEG_TRANSACTIONS + 2 * call->invite_count)
        forget_old_transactions(model, leg);
    if (leg->transaction_count < 2 * (MAX_LEG_TRANSACTIONS + call->invite_count) &&
        (call->invite_count < MAX_CALL_INVITES || !is_initial_invite(message)))
        return true;
    call->has_losses = true;
    model->overflows++;
    return false;
}

/* Holds are traced to their origin. The way of a BYE matters only to who looks at each message. */
static bool needs_cause(const struct model *model, const struct transaction *transaction)
{
    return transaction->method != SIP_BYE || model->on_message;
}

static void follow_in_call(struct model *model, struct leg *leg, bool is_new_leg,
                           const struct call_message *message, const struct leg_event *event)
{
    struct transaction *transaction = event->transaction;
    struct invite *added = NULL;
    if (event->is_new_transaction && transaction->is_initial)
        added = add_invite(model, transaction, message);
    else if (event->is_new_dialog && event->dialog->is_joined && event->is_new_transaction)
        added = assume_invite(model, message, event);
    join_by_shared_ids(model, leg, message, is_new_leg);
    struct invite *invite = transaction ? transaction->invite : NULL;
    if (invite && !invite->responded && message->media.status > 100)
        invite->responded = message->at.order;
    if (added)
        place_invite(model, added);

    bool has_changed = added || is_new_leg || event->ends_dialog || event->cancelled;
    if (invite && !message->media.is_request)
        has_changed |= follow_response(model, invite, message, event);
    else if (invite && message->media.method == SIP_INVITE)
        invite->request_signs |= message->signs;
    else if (invite)
        has_changed |= !transaction->status; /* an ACK proves a response that the trace lacks */
    else if (event->is_new_transaction && needs_cause(model, transaction))
        relay_link(transaction);

    struct call *call = leg->call;
    call->is_notable |= invite && message->signs;
    if (!call->transferred.order && (message->is_refer || message->invite.has_replaces))
        call->transferred = message->at;
    call->last_seen = model->now;
    if (has_changed)
        model_update(model, call, added ? added : invite);
    if (transaction && event->dialog && !transaction->is_initial)
        holds_add(model, message, event);
}

void model_follow(struct model *model, const struct call_message *message,
                  const struct record *record)
{
    model->latest = message->at;
    if (message->at.time != NO_TIME)
        model->now = message->at.time;
    model_run_timers(model);

    struct message_event event = {record, message, model_find_leg(model, message->leg), {0}};
    if (event.leg && is_reused(event.leg, message)) {
        model_finish_call(model, event.leg->call);
        event.leg = NULL;
    }
    const bool is_new_leg = !event.leg && starts_leg(model, message);
    if (is_new_leg)
        event.leg = model_open_leg(model, message);
    if (event.leg && !has_room(model, event.leg, message))
        event.leg = NULL;
    if (event.leg) {
        event.in_leg = leg_add(&model->store, event.leg, message);
        follow_in_call(model, event.leg, is_new_leg, message, &event.in_leg);
    }
    if (model->on_message)
        model->on_message(model->context, &event);
}
