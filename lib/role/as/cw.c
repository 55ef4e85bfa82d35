/* A call to the served user: offered, marked as waiting, diverted or refused
 * (TS 24.615 4.5.5.2, 4.6). */
#include "role/as/as.h"

#include "service/alert/alert.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

/* The services of this file are the called user's, so they leave an originating request alone. */
static bool is_for_served_user(const struct node_call *call, const struct sip_msg *invite)
{
    return as_party(call, SIDE_CALLEE)->is_served && as_acts_for(invite, SIDE_CALLEE);
}

static bool is_served_invite(const struct node_transaction *server)
{
    return sip_is_initial_invite(server->request->msg) &&
           is_for_served_user(server->call, server->request->msg) &&
           !(server->attempt && is_diverted_attempt(server->attempt));
}

/* RFC 3891 1: such an INVITE replaces a call that the user is in, and so adds none. */
static bool replaces_a_call(const struct sip_msg *invite)
{
    return sip_first(invite, SIP_H_REPLACES) != NULL;
}

enum cw_mode as_cw_mode(const struct node *node, const struct node_msg *entry)
{
    const struct as *as = node->role.state;
    const struct node_transaction *transaction = entry->transaction && entry->transaction->server
                                                     ? entry->transaction->server
                                                     : entry->transaction;
    const struct sip_msg *invite = transaction ? transaction->request->msg : entry->msg;
    if (!is_for_served_user(entry->call, invite) || replaces_a_call(invite) ||
        simservs_state(as->simservs, SERVICE_CW, NO_SPAN) == SERVICE_INACTIVE)
        return CW_OFF;
    return as->cw && as->multi_device ? CW_TERMINAL : as->cw; /* 4.6.18 */
}

bool as_cw_is_waiting(const struct node *node, const struct node_transaction *attempt)
{
    struct sip_part part;
    if (!attempt->server || !sip_is_initial_invite(attempt->request->msg) ||
        is_diverted_attempt(attempt))
        return false;
    const enum cw_mode mode = as_cw_mode(node, attempt->request);
    if (mode == CW_NETWORK)
        return cw_find_indication(attempt->request->msg, &part) != CW_UNMARKED;
    return mode == CW_TERMINAL && as_cw_alerting(node, attempt);
}

const struct node_msg *as_cw_alerting(const struct node *node,
                                      const struct node_transaction *attempt)
{
    const bool any = as_cw_mode(node, attempt->request) == CW_NETWORK;
    for (const struct node_msg *response = attempt->responses; response; response = response->next)
        if (response->msg->status == 180 && (any || alert_shows_waiting(response->msg)))
            return response;
    return NULL;
}

/* Counts the served user's other calls, in any state (3.1). `gruu` is set to their latest GRUU. */
static size_t count_calls(const struct node *node, const struct node_call *own, span *gruu)
{
    size_t count = 0;
    for (struct as_other_calls calls = {.own = own, .own_side = SIDE_CALLEE};
         as_next_call(node, &calls); count++) {
        const struct node_dialog *dialog = as_dialog_with(calls.call, calls.side);
        if (dialog && sip_uri_is_gruu(dialog->parties[calls.side].target) &&
            sip_uri_is_valid(dialog->parties[calls.side].target))
            *gruu = dialog->parties[calls.side].target;
    }
    return count;
}

/* 4.5.5.2.2 */
static void offer_as_waiting(struct node *node, const struct node_transaction *server,
                             const char *condition)
{
    const struct as *as = node->role.state;
    struct cw_marking marking = {.form = as->form,
                                 .expires = as->sets_expires ? (uint32_t)(as->timer / SECOND) : 0};
    struct error error;
    count_calls(node, server->call, &marking.gruu);
    node_note(node, "CW condition: %s", condition);
    if (cw_mark(as_draft_attempt(node, server), &marking, &error) == EDIT_FAILED) {
        node_report(node, (struct problem){.is_trouble = true}, "passed an INVITE on unmarked: %s",
                    error.text);
        as_draft_attempt(node, server);
    }
    as_send_attempt(node, server);
}

static void send_diverted(struct node *node, const struct node_transaction *server,
                          const struct divert *divert)
{
    divert_announce(node, server, divert);
    as_draft_attempt(node, server);
    divert_draft(node, server, divert);
    as_send_attempt(node, server);
}

static bool try_diversion(struct node *node, const struct node_transaction *server,
                          enum diversion_event event)
{
    const struct as *as = node->role.state;
    struct divert divert;
    if (!divert_by_rule(node, as->simservs, server, event, &divert))
        return false;
    send_diverted(node, server, &divert);
    return true;
}

/* Barring comes first (TS 24.611 4.6.7), then CFU (4.6.8.1), then NDUB (4.6.8.2). True if one
 * applied. */
static bool refuse_or_divert(struct node *node, const struct node_transaction *server, size_t calls)
{
    const struct as *as = node->role.state;
    const unsigned barred = policy_bars(as->simservs, server->request->msg, node_date(node));
    if (barred) {
        node_note(node, "the called user bars this call");
        send_response(node, server, barred);
        return true;
    }
    if (try_diversion(node, server, DIVERT_UNCONDITIONAL))
        return true;
    if (!as->max_calls || calls < as->max_calls || replaces_a_call(server->request->msg))
        return false;
    node_note(node, "the called user is busy (NDUB)");
    if (!try_diversion(node, server, DIVERT_BUSY))
        send_response(node, server, 486);
    return true;
}

void as_cw_admit(struct node *node, struct node_transaction *server)
{
    const struct as *as = node->role.state;
    span gruu;
    const bool served = is_served_invite(server),
               by_network = as_cw_mode(node, server->request) == CW_NETWORK;
    const size_t calls =
        served && (by_network || as->max_calls) ? count_calls(node, server->call, &gruu) : 0;
    if (served && refuse_or_divert(node, server, calls))
        return;
    if (by_network && calls >= as->busy_at) {
        offer_as_waiting(node, server, "approaching NDUB");
    } else {
        as_draft_attempt(node, server);
        as_send_attempt(node, server);
    }
}

bool as_cw_recover(struct node *node, struct node_transaction *server)
{
    const struct as *as = node->role.state;
    const struct node_transaction *attempt = server->attempt;
    if (!is_served_invite(server))
        return false;
    const bool by_network = as_cw_mode(node, server->request) == CW_NETWORK,
               marked = by_network && as_cw_is_waiting(node, attempt);
    struct divert divert;
    enum diversion_event event;
    /* 4.5.5.2.2 sets no limit on offering a call again. We do it once, after an unmarked try. */
    if (by_network && !marked && !attempt->attempt && attempt->final &&
        cw_is_short_of_bandwidth(attempt->final->msg)) {
        offer_as_waiting(node, server, "insufficient bandwidth");
    } else if (marked && final_status(attempt) == 415) {
        node_note(node, "the handset cannot take the CW indication, so the user is busy");
        if (!try_diversion(node, server, DIVERT_BUSY))
            send_response(node, server, 486);
    } else if ((as->cw || as->simservs) && divert_by_deflection(attempt, &divert)) {
        send_diverted(node, server, &divert);
    } else {
        return divert_event_of(attempt, &event) && try_diversion(node, server, event);
    }
    return true;
}

void as_cw_watch(struct node *node, struct node_transaction *server)
{
    const struct as *as = node->role.state;
    const struct node_transaction *attempt = server->attempt;
    const struct node_msg *ringing = first_response(attempt, 180, 180);
    struct divert divert;
    if (!ringing || !is_served_invite(server))
        return;
    /* 4.6.8.3: CFNR applies to a waiting call too, and stops T(AS-CW). */
    if (divert_by_rule(node, as->simservs, server, DIVERT_NO_REPLY, &divert) &&
        node_timer_is_up(node, server->call, ringing->time, divert.rule.no_reply_time)) {
        node_note(node, "the no-reply timer expires");
        send_cancel(node, attempt, SPAN(REASON_TIMEOUT));
        send_diverted(node, server, &divert);
    } else if (as->timer && as_cw_is_waiting(node, attempt) &&
               node_timer_is_up(node, server->call, as_cw_alerting(node, attempt)->time,
                                as->timer)) {
        /* 4.5.5.2.1 */
        node_note(node, "T(AS-CW) expires");
        send_cancel(node, attempt, SPAN(REASON_TIMEOUT));
        send_no_answer(node, server);
    }
}
