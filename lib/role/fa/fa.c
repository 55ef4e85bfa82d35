/* What the caller is shown of the group, and the hooks that put the service on the B2BUA. */
#include "role/fa/fa.h"

#include "sip/fields.h"
#include "sip/sdp/precondition.h"

static bool awaits_resources(const struct sdp_section *stream)
{
    struct precondition_table table;
    precondition_read(&table, stream);
    for (const struct precondition *row = table.rows; row < table.rows + table.count; row++)
        if (row->confirm || (row->status_type != PRECONDITION_REMOTE &&
                             ((row->mandatory | row->optional) & ~row->current)))
            return true;
    return false;
}

/*
 * A.3.2 hides the members' early dialogs behind one 180. That cannot work for a caller who has yet
 * to reserve its resources: no member rings until the caller has had its answer and has sent it an
 * UPDATE (RFC 3312 6).
 */
static bool hides_early_dialogs(const struct node_transaction *invite)
{
    const struct sip_msg *msg = invite->request->msg;
    struct sdp offer;
    struct error ignored;
    if (!(sip_lists(msg, SIP_H_SUPPORTED, "100rel") || sip_lists(msg, SIP_H_REQUIRE, "100rel")) ||
        !sdp_parse(&offer, sip_sdp_text(msg), &ignored))
        return true;
    for (size_t i = 0; i < offer.stream_count; i++)
        if (awaits_resources(&offer.streams[i]))
            return false;
    return true;
}

static void remove_identity(struct sip_draft *draft)
{
    static const enum sip_header_id identifying[] = {SIP_H_P_ASSERTED_IDENTITY,
                                                     SIP_H_P_PREFERRED_IDENTITY,
                                                     SIP_H_REMOTE_PARTY_ID,
                                                     SIP_H_P_CALLED_PARTY_ID,
                                                     SIP_H_PRIVACY,
                                                     SIP_H_HISTORY_INFO,
                                                     SIP_H_DIVERSION};
    for (size_t i = 0; i < COUNT_OF(identifying); i++)
        sip_draft_remove(draft, identifying[i]);
}

/* 4.6.2 and 4.6.3: the caller sees the pilot or nobody, and never the member. A diverted call shows
 * its target. */
static void present_callee(struct node *node, const struct node_msg *response)
{
    const struct fa *fa = node->role.state;
    const struct node_transaction *invite = response->transaction->server;
    struct sip_draft *draft = &node->draft;
    remove_identity(draft);
    sip_draft_copy(draft, invite->request->msg, SIP_H_HISTORY_INFO); /* RFC 7044 9.4 */
    if (response->msg->status >= 300) {
        sip_draft_remove(draft, SIP_H_CONTACT);
    } else if (response->transaction == fa_call_of(node, invite)->diverted) {
        sip_draft_copy(draft, response->msg, SIP_H_P_ASSERTED_IDENTITY);
        sip_draft_copy(draft, response->msg, SIP_H_PRIVACY);
    } else if (simservs_state(fa->service.pilot_settings, SERVICE_TIR, NO_SPAN) == SERVICE_ACTIVE) {
        sip_draft_add(draft, SIP_H_PRIVACY, SPAN("id"));
    } else {
        sip_draft_add(draft, SIP_H_P_ASSERTED_IDENTITY,
                      node_printf(node, "<%.*s>", SPAN_ARG(fa->service.group->pilot)));
    }
}

/* Each side's identity is settled when the call is set up, and later messages carry none. */
static void edit(struct node *node, const struct node_msg *received)
{
    const bool answers_caller =
        received->transaction && sip_is_initial_invite(received->transaction->request->msg);
    if (answers_caller)
        present_callee(node, received);
    else
        remove_identity(&node->draft);
    if (answers_caller && sip_is_success(received->msg->status) &&
        !sip_first(received->msg, SIP_H_ALLOW))
        sip_draft_add(&node->draft, SIP_H_ALLOW, SPAN(AGENT_METHODS));
}

/* A.3.2 steps 11 and 12: one 180 for the whole group, without SDP, since no member has won yet. */
static void ring(struct node *node, const struct node_transaction *server)
{
    const struct sip_msg *invite = server->request->msg;
    const bool required = sip_lists(invite, SIP_H_REQUIRE, "100rel"),
               has_offer = sip_sdp_text(invite).ptr != NULL;
    const struct node_msg *ringing =
        first_response(server, 180, 180) ? NULL : b2bua_earliest(server, 180, 180);
    if (!ringing || (required && !has_offer))
        return;
    sip_draft_add(draft_response(node, server, 180), SIP_H_CONTACT, own_contact(node));
    sip_draft_copy(&node->draft, ringing->msg, SIP_H_P_CHARGING_VECTOR);
    present_callee(node, ringing);
    if (has_offer && (required || (sip_lists(invite, SIP_H_SUPPORTED, "100rel") &&
                                   sip_is_reliable(ringing->msg))))
        draft_reliable(node, server);
    node_send(node);
}

static void watch(struct node *node, struct node_transaction *server)
{
    if (hides_early_dialogs(server))
        ring(node, server);
    fa_follow_legs(node, fa_call_of(node, server));
}

/* One leg's failure is not the call's: fa_follow_legs() weighs them all. */
static bool recover(struct node *node, struct node_transaction *server)
{
    watch(node, server);
    return true;
}

static void admit(struct node *node, struct node_transaction *server)
{
    const struct fa *fa = node->role.state;
    if (sip_is_initial_invite(server->request->msg)) {
        fa_fork(node, fa_call_of(node, server));
    } else {
        b2bua_draft_attempt(node, server);
        relay_send_request(node, fa->b2bua.service, server->request);
    }
}

static void react(struct node *node, struct node_call *call)
{
    b2bua_react(node, &((const struct fa *)node->role.state)->b2bua, call);
}

struct role fa_role(struct fa *fa)
{
    static const struct relay_service service = {
        .admit = admit, .edit = edit, .recover = recover, .watch = watch};
    fa->b2bua = (struct b2bua){.service = &service,
                               .is_superseded = fa_is_superseded,
                               .hides_early_dialogs = hides_early_dialogs};
    return (struct role){.state = fa, .observe = fa_observe, .react = react};
}

void fa_free(struct fa *fa)
{
    b2bua_free(&fa->b2bua);
    map_free(&fa->calls);
}
