/* The timers that a user agent runs in a dialog. Each is derived from the kept messages. */
#include "base/table/hash.h"
#include "role/agent.h"
#include "role/own_sdp.h"
#include "sip/fields.h"
#include "sip/session_timer.h"

/* Whether a transaction is inside a dialog, or is the INVITE that made it. */
static bool is_in_dialog(const struct node_transaction *transaction,
                         const struct node_dialog *dialog)
{
    return transaction->request->dialog == dialog || opening_invite(dialog) == transaction;
}

/* The 2xx of an INVITE or UPDATE in this dialog, or NULL. A forked INVITE has one in each. */
static const struct node_msg *session_success(const struct node_transaction *transaction,
                                              const struct node_dialog *dialog)
{
    const struct node_msg *response = transaction->responses;
    const enum sip_method method = transaction->request->msg->method;
    while (response && (response->dialog != dialog || !sip_is_success(response->msg->status)))
        response = response->next;
    return method == SIP_INVITE || method == SIP_UPDATE ? response : NULL;
}

/* Our 2xx that still lacks its ACK, or NULL. A later request shows that the trace only lost it. */
static const struct node_msg *unacknowledged_success(const struct node_dialog *dialog)
{
    const struct node_msg *waiting = NULL;
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next) {
        if (transaction->base->is_client || !is_in_dialog(transaction, dialog))
            continue;
        if (waiting && transaction->request->order > waiting->order &&
            transaction->request->msg->method != SIP_PRACK &&
            transaction->request->msg->method != SIP_CANCEL)
            waiting = NULL;
        if (transaction->request->msg->method == SIP_INVITE && !waiting) {
            const struct node_msg *success = session_success(transaction, dialog);
            waiting = success && !success->acknowledgement ? success : NULL;
        }
    }
    return waiting;
}

void release_if_peer_is_silent(struct node *node, const struct node_dialog *dialog)
{
    if (!dialog_is_established(dialog->base))
        return;
    const struct node_msg *success = unacknowledged_success(dialog);
    const struct node_transaction *last = dialog->call->transactions;
    while (last && last->next)
        last = last->next;
    if (success && node_timer_is_up(node, dialog->call, success->time, TRANSACTION_TIMEOUT)) {
        node_note(node, "has had no ACK for %s s", node_seconds(node, TRANSACTION_TIMEOUT));
        send_bye(node, dialog);
    } else if (last && last->base->is_client && last->request->dialog == dialog &&
               final_status(last) == 408) {
        send_bye(node, dialog);
    }
}

/* Our last re-INVITE or UPDATE. A refresh with no offer does not take the place of a failed one. */
static const struct node_transaction *last_own_change(const struct node_dialog *dialog)
{
    const struct node_transaction *last = NULL;
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next) {
        const struct node_msg *request = transaction->request;
        if (transaction->base->is_client && request->dialog == dialog &&
            (request->msg->method == SIP_INVITE ||
             (request->msg->method == SIP_UPDATE &&
              (request->step.role == SDP_OFFER || !last || last->request->step.role != SDP_OFFER))))
            last = transaction;
    }
    return last;
}

/*
 * RFC 3261 14.1: the agent that chose the Call-ID waits 2.1 to 4 seconds, and the other up to 2, in
 * steps of 10 ms. The choice is a hash of the request, so that every run makes the same one.
 */
static timestamp glare_delay(const struct node_dialog *dialog,
                             const struct node_transaction *refused)
{
    const uint64_t least = dialog->own == SIDE_CALLER ? 210 : 1;
    const uint64_t most = dialog->own == SIDE_CALLER ? 400 : 200;
    const uint64_t steps =
        least + hash_stable(0, sip_branch(refused->request->msg)) % (most - least + 1);
    return (timestamp)steps * (SECOND / 100);
}

/*
 * The offer of a request that is sent again; absent if it had none. A hold or resume is made anew,
 * since the peer's own change may have come first. False if there is nothing left to change.
 */
static bool renew_offer(struct node *node, const struct node_msg *request, span *offer)
{
    const struct media_step *step = &request->step;
    struct sdp current;
    struct error ignored;
    *offer = sip_sdp_text(request->msg);
    if (step->held || step->resumed)
        return own_hold_offer(node, request->dialog, step->held ? ACTION_HOLD : ACTION_RESUME,
                              step->held ? step->held : step->resumed, offer,
                              &ignored) == EDIT_DONE;
    if (offer->ptr && own_current_sdp(node, request->dialog, &current, &ignored))
        *offer = own_next_sdp(node, request->dialog, current.text);
    return true;
}

void retry_after_glare(struct node *node, const struct node_dialog *dialog)
{
    static const enum sip_header_id repeated[] = {SIP_H_P_PREFERRED_IDENTITY,
                                                  SIP_H_P_ACCESS_NETWORK_INFO,
                                                  SIP_H_PRIVACY,
                                                  SIP_H_ALLOW,
                                                  SIP_H_SUPPORTED,
                                                  SIP_H_REQUIRE};
    const struct node_transaction *refused =
        dialog->base->has_ended ? NULL : last_own_change(dialog);
    if (!refused || final_status(refused) != 491 ||
        !node_timer_is_up(node, dialog->call, refused->final->time, glare_delay(dialog, refused)))
        return;
    const struct sip_msg *request = refused->request->msg;
    const bool must_wait = dialog->base->media.confirmed
                               ? has_exchange_under_way(dialog)
                               : dialog->base->media.parties[dialog->own].offer.state != OFFER_NONE;
    span offer;
    if (must_wait || !renew_offer(node, refused->request, &offer))
        return;
    node_note(node, "tries again after the 491");
    const span contact = sip_value(request, SIP_H_CONTACT);
    struct sip_draft *draft = draft_request(node, dialog, request->method_name,
                                            contact.len ? contact : own_contact(node));
    for (size_t i = 0; i < COUNT_OF(repeated); i++)
        sip_draft_copy(draft, request, repeated[i]);
    draft_session_timer(node, dialog);
    sip_draft_set_body(draft, SDP_MEDIA_TYPE, offer);
    node_send(node);
}

/* A session timer that is running. Its refresher is named as in a request of ours. */
struct running_timer {
    struct session_timer timer;
    const struct node_msg *success; /* the 2xx that started it */
};

/* RFC 4028 7.2: the latest 2xx to an INVITE or UPDATE sets the timer, or turns it off. */
static bool find_running_timer(const struct node_dialog *dialog, struct running_timer *running)
{
    const struct node_msg *latest = NULL;
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next) {
        const struct node_msg *success = session_success(transaction, dialog);
        if (success && (!latest || success->order > latest->order))
            latest = success;
    }
    struct session_timer *timer = &running->timer;
    if (!dialog_is_established(dialog->base) || !latest || !session_timer_read(latest->msg, timer))
        return false;
    const bool uas_refreshes = timer->refresher == REFRESHER_UAS;
    timer->refresher = uas_refreshes == latest->sent ? REFRESHER_UAC : REFRESHER_UAS;
    if (timer->interval < SESSION_TIMER_MINIMUM)
        timer->interval = SESSION_TIMER_MINIMUM;
    running->success = latest;
    return true;
}

void draft_session_timer(struct node *node, const struct node_dialog *dialog)
{
    struct running_timer running;
    if (!find_running_timer(dialog, &running))
        return;
    if (!sip_lists(&node->draft.msg, SIP_H_SUPPORTED, "timer"))
        sip_draft_add(&node->draft, SIP_H_SUPPORTED, SPAN("timer"));
    session_timer_write(&node->draft, running.timer);
}

static bool peer_allows_update(const struct node_dialog *dialog)
{
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next) {
        const struct node_msg *from_peer = transaction->base->is_client
                                               ? session_success(transaction, dialog)
                                               : transaction->request;
        if (from_peer && is_in_dialog(transaction, dialog) &&
            (from_peer->msg->method == SIP_UPDATE ||
             sip_lists(from_peer->msg, SIP_H_ALLOW, "UPDATE")))
            return true;
    }
    return false;
}

static bool has_tried_refresh(const struct node_dialog *dialog, timestamp since)
{
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next)
        if (transaction->base->is_client && transaction->request->dialog == dialog &&
            transaction->request->time >= since &&
            sip_first(transaction->request->msg, SIP_H_SESSION_EXPIRES))
            return true;
    return false;
}

/* RFC 4028 7.4: an UPDATE with no offer, or else a re-INVITE whose offer changes nothing. */
static void send_refresh(struct node *node, const struct node_dialog *dialog,
                         const struct node_msg *success)
{
    const struct node_msg *own = success->sent ? success : success->transaction->request;
    const span contact = sip_value(own->msg, SIP_H_CONTACT);
    const bool by_update = peer_allows_update(dialog);
    struct sdp current;
    struct error ignored;
    node_note(node, "refreshes the session");
    struct sip_draft *draft =
        draft_request(node, dialog, by_update ? SPAN("UPDATE") : SPAN("INVITE"),
                      contact.len ? contact : own_contact(node));
    draft_session_timer(node, dialog);
    if (!by_update && own_current_sdp(node, dialog, &current, &ignored))
        sip_draft_set_body(draft, SDP_MEDIA_TYPE, own_next_sdp(node, dialog, current.text));
    node_send(node);
}

void run_session_timer(struct node *node, const struct node_dialog *dialog)
{
    struct running_timer running;
    if (!find_running_timer(dialog, &running))
        return;
    const timestamp start = running.success->time, half = running.timer.interval * (SECOND / 2);
    if (node_timer_is_up(node, dialog->call, start,
                         session_timer_bye_after(running.timer) * SECOND)) {
        node_note(node, "the session timer expires");
        send_bye(node, dialog);
    } else if (running.timer.refresher == REFRESHER_UAC &&
               node_timer_is_up(node, dialog->call, start, half) &&
               !has_tried_refresh(dialog, start + half) && !has_exchange_under_way(dialog)) {
        send_refresh(node, dialog, running.success);
    }
}
