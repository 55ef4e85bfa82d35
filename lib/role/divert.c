#include "role/divert.h"

#include <stdlib.h>

#include "call/party.h"
#include "service/diversion.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

/* RFC 4458 2.2 */
enum { DEFLECTED_AT_ONCE = 480, DEFLECTED_WHILE_ALERTING = 487 };

/* TS 24.604 4.5.2.6.1 leaves the limit to the operator. It ends a loop of diversions. */
enum { MAX_DIVERSIONS = 5 };

const char *divert_name(unsigned cause)
{
    switch (cause) {
    case DIVERT_UNCONDITIONAL:
        return "CFU";
    case DIVERT_NOT_LOGGED_IN:
        return "CFNL";
    case DIVERT_NO_REPLY:
        return "CFNR";
    case DIVERT_BUSY:
        return "CFB";
    case DIVERT_NOT_REACHABLE:
        return "CFNRc";
    default:
        return "CD";
    }
}

static size_t diversions_so_far(const struct sip_msg *invite)
{
    struct sip_values entries = sip_values(invite, SIP_H_HISTORY_INFO);
    size_t count = 0;
    for (span entry; sip_next_value(&entries, &entry);)
        count += span_find(sip_address_parse(entry).uri, SPAN(";cause=")) != NULL;
    return count;
}

bool divert_by_rule(const struct node *node, const struct simservs *settings,
                    const struct node_transaction *server, enum diversion_event event,
                    struct divert *divert)
{
    const struct sip_msg *invite = server->request->msg;
    *divert = (struct divert){.cause = event, .reason = event == DIVERT_UNCONDITIONAL ? 0 : event};
    return policy_diverts(settings, invite, event, node_date(node), &divert->rule) &&
           !sip_same_user(divert->rule.target, invite->uri) &&
           diversions_so_far(invite) < MAX_DIVERSIONS;
}

bool divert_by_deflection(const struct node_transaction *attempt, struct divert *divert)
{
    const span target =
        final_status(attempt) == 302 ? sip_uri_of(attempt->final->msg, SIP_H_CONTACT) : NO_SPAN;
    *divert = (struct divert){
        .rule = {.target = target,
                 .notify_caller = true,
                 .reveal_target_to_caller = true,
                 .reveal_user_to_caller = true,
                 .reveal_user_to_target = true},
        .cause = first_response(attempt, 180, 180) ? DEFLECTED_WHILE_ALERTING : DEFLECTED_AT_ONCE,
        .reason = 302,
    };
    return target.len && sip_uri_is_valid(target) &&
           !sip_same_user(target, attempt->request->msg->uri);
}

bool divert_event_of(const struct node_transaction *attempt, enum diversion_event *event)
{
    return diversion_event_of(final_status(attempt), first_response(attempt, 101, 199) != NULL,
                              event);
}

/* RFC 7044 9.3. An attempt that has responded, and is cancelled, counts as ended by `reason`. */
static struct history_branch branch_of(const struct node_transaction *attempt, unsigned reason)
{
    struct history_branch branch = {.request = attempt->request->msg};
    for (const struct node_msg *response = first_response(attempt, 101, 699); response;
         response = response->next)
        branch.response = response->msg;
    const unsigned pending = branch.response && attempt->base->cancel ? reason : 0;
    branch.status = final_status(attempt) ? final_status(attempt) : pending;
    return branch;
}

void divert_retarget(struct sip_draft *draft, const struct node_transaction *server,
                     struct retarget target)
{
    struct history_branch *branches = NULL;
    size_t capacity = 0;
    target.branch_count = 0;
    for (const struct node_transaction *attempt = server->next_attempt; attempt;
         attempt = attempt->next_attempt) {
        branches = mem_grow(branches, &capacity, target.branch_count + 1, sizeof *branches);
        branches[target.branch_count++] = branch_of(attempt, target.reason);
    }
    target.branches = branches;
    sip_retarget(draft, &target);
    free(branches);
}

/* RFC 4458 2: the new Request-URI says why the call was diverted. */
static struct retarget target_of(struct node *node, const struct divert *divert)
{
    span rest = divert->rule.target;
    const span target = span_cut(&rest, '?');
    return (struct retarget){
        .uri = node_printf(node, "%.*s;cause=%u", SPAN_ARG(target), divert->cause),
        .reason = divert->reason};
}

/* TS 24.604 4.5.2.6.4: the 181 has the History-Info of the diverted INVITE. */
void divert_announce(struct node *node, const struct node_transaction *server,
                     const struct divert *divert)
{
    const struct diversion *rule = &divert->rule;
    node_note(node, "diverts the call (%s) to %.*s", divert_name(divert->cause),
              SPAN_ARG(rule->target));
    if (!rule->notify_caller)
        return;
    struct sip_draft diverted = {0}, *draft = draft_response(node, server, 181);
    sip_draft_add(draft, SIP_H_CONTACT, own_contact(node));
    sip_draft_start(&diverted, server->request->msg->raw);
    divert_retarget(&diverted, server, target_of(node, divert));
    if (!diverted.fault)
        sip_report_retarget(draft, &diverted.msg, !rule->reveal_user_to_caller,
                            !rule->reveal_target_to_caller);
    sip_draft_free(&diverted);
    if (sip_lists(server->request->msg, SIP_H_REQUIRE, "100rel"))
        draft_reliable(node, server);
    node_send(node);
}

void divert_draft(struct node *node, const struct node_transaction *server,
                  const struct divert *divert)
{
    const struct diversion *rule = &divert->rule;
    struct retarget target = target_of(node, divert);
    target.hide_old_target = !rule->reveal_user_to_target;
    divert_retarget(&node->draft, server, target);
    sip_draft_remove(&node->draft, SIP_H_P_CALLED_PARTY_ID);
    if (!rule->reveal_user_to_target)
        sip_draft_set(&node->draft, SIP_H_TO, node_printf(node, "<%.*s>", SPAN_ARG(rule->target)));
}

/* On the way to a strict router the Request-URI is that router's, and only History-Info tells. */
bool is_diverted_attempt(const struct node_transaction *attempt)
{
    const struct sip_msg *sent = attempt->request->msg, *received = attempt->server->request->msg;
    const span entry = sip_last_value(sent, SIP_H_HISTORY_INFO);
    return (party_was_diverted(sent) && !span_equal(sent->uri, received->uri)) ||
           (span_find(entry, SPAN(";mp=")) &&
            !span_equal(entry, sip_last_value(received, SIP_H_HISTORY_INFO)));
}
