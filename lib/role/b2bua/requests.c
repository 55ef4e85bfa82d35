/* Requests inside a dialog: what comes in one goes on in the dialog that is paired with it. */
#include "role/b2bua/b2bua.h"

#include "sip/fields.h"

static void admit_request(struct node *node, const struct b2bua *b2bua,
                          struct node_transaction *server)
{
    const struct node_msg *request = server->request;
    const struct node_dialog *dialog = request->dialog;
    const enum sip_method method = request->msg->method;
    if (!sip_tag(request->msg, SIP_H_TO).ptr)
        send_capabilities(node, server);
    else if (refusal_in_dialog(server))
        send_response(node, server, refusal_in_dialog(server));
    else if (!opening_invite(dialog))
        send_response(node, server, 481); /* the trace does not show the call's other leg */
    else if (method == SIP_BYE)
        send_response(node, server, 200);
    else if (!dialog->across || (method == SIP_PRACK && !b2bua_prack_target(request)))
        relay_answer_locally(node, server);
    else if (dialog->across->base->has_ended || server->base->cancel)
        send_response(node, server, server->base->cancel ? 487 : 481);
    else if (!refuse_overlap(node, server))
        b2bua->service->admit(node, server);
}

static void follow_attempt(struct node *node, const struct b2bua *b2bua,
                           struct node_transaction *server)
{
    const struct node_transaction *attempt = server->attempt;
    for (const struct node_msg *response = attempt->responses; response && !server->final;
         response = response->next)
        if (!response->relayed && response->msg->status != 100 && response->msg->status < 300 &&
            !is_out_of_sequence(response))
            b2bua_relay_response(node, b2bua, server, response);
    if (!server->final && final_status(attempt) >= 300)
        b2bua_relay_failure(node, b2bua, server);
    else if (!attempt->final && !attempt->base->cancel && (server->base->cancel || server->final))
        send_cancel(node, attempt, reason_for_cancel(node, server));
    else if (final_status(server) >= 300 && attempt->final && needs_acknowledgement(attempt->final))
        send_acknowledgement(node, attempt->final); /* the 2xx came after we had given up */
}

/* A 2xx is acknowledged when its copy is, so that an answer in the ACK can go on with it. */
static void relay_ack(struct node *node, const struct b2bua *b2bua,
                      const struct node_transaction *server)
{
    const struct node_msg *copy = server->final;
    if (!sip_is_success(final_status(server)) || !copy->acknowledgement || !copy->dialog)
        return;
    for (const struct node_transaction *attempt = server->attempt; attempt;
         attempt = attempt->attempt) {
        for (const struct node_msg *response = attempt->final; response;
             response = response->next) {
            if (response->dialog != copy->dialog->across || !needs_acknowledgement(response))
                continue;
            draft_acknowledgement(node, response);
            b2bua_copy_content(node, copy->acknowledgement->msg);
            relay_send_request(node, b2bua->service, copy->acknowledgement);
        }
    }
}

static const struct node_msg *bye_received_in(const struct node_dialog *dialog)
{
    const struct node_transaction *transaction = dialog->call->transactions;
    while (transaction &&
           (transaction->base->is_client || transaction->request->msg->method != SIP_BYE ||
            transaction->request->dialog != dialog))
        transaction = transaction->next;
    return transaction ? transaction->request : NULL;
}

/* RFC 3261 15: only the caller may end an early dialog by BYE. If that was its last, the leg is
 * cancelled instead. */
static bool can_release(const struct node_dialog *dialog)
{
    if (dialog->base->media.confirmed)
        return may_send_bye(dialog);
    const struct node_transaction *attempt = opening_invite(dialog);
    const bool is_our_leg = dialog->own == SIDE_CALLER && attempt && attempt->server;
    return is_our_leg && !attempt->base->cancel && !attempt->server->final &&
           bye_received_in(dialog->across);
}

static void release_across(struct node *node, const struct b2bua *b2bua,
                           const struct node_dialog *ended)
{
    const struct node_dialog *dialog = ended->across;
    const struct node_msg *bye = bye_received_in(ended);
    /* RFC 3261 13.2.2.4: a 2xx gets its ACK even if the call is over. */
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next)
        if (transaction->final && transaction->final->dialog == dialog &&
            needs_acknowledgement(transaction->final))
            send_acknowledgement(node, transaction->final);
    draft_request(node, dialog, SPAN("BYE"), NO_SPAN);
    if (bye) {
        b2bua_copy_content(node, bye->msg);
        b2bua->service->edit(node, bye);
    }
    node_send(node);
}

void b2bua_serve_requests(struct node *node, const struct b2bua *b2bua, struct node_call *call)
{
    for (struct node_transaction *transaction = call->transactions; transaction;
         transaction = transaction->next) {
        const struct sip_msg *request = transaction->request->msg;
        if (transaction->base->is_client || request->method == SIP_CANCEL)
            continue;
        if (!sip_is_initial_invite(request) && transaction->attempt)
            follow_attempt(node, b2bua, transaction);
        else if (!sip_is_initial_invite(request) && !transaction->final)
            admit_request(node, b2bua, transaction);
        if (request->method == SIP_INVITE)
            relay_ack(node, b2bua, transaction);
    }
}

void b2bua_release_dialogs(struct node *node, const struct b2bua *b2bua, struct node_call *call)
{
    for (const struct node_dialog *dialog = call->dialogs; dialog; dialog = dialog->next) {
        release_if_peer_is_silent(node, dialog);
        if (dialog->base->has_ended && dialog->across && !dialog->across->base->has_ended &&
            can_release(dialog->across))
            release_across(node, b2bua, dialog);
    }
}
