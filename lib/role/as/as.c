#include "role/as/as.h"

#include "call/party.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

bool as_acts_for(const struct sip_msg *invite, enum side side)
{
    return party_served(invite) != (side == SIDE_CALLER ? SERVES_CALLEE : SERVES_CALLER);
}

/* A Request-URI without a user names a host, at which there may be many users. */
static span user_requested(const struct sip_msg *msg)
{
    struct sip_uri uri;
    return sip_uri_parse(msg->uri, &uri) && uri.user.len ? msg->uri : NO_SPAN;
}

static void identify(struct node *node, const struct node_msg *entry, enum side side)
{
    const struct as *as = node->role.state;
    const struct sip_msg *msg = entry->msg;
    struct as_party *party = as_party(entry->call, side);
    const bool acts_for = as_acts_for(msg, side);
    const span asserted = msg->is_request ? sip_uri_of(msg, SIP_H_P_ASSERTED_IDENTITY) : NO_SPAN;
    const span uris[] = {side == SIDE_CALLER ? party_calling(msg) : party_called(msg),
                         side == SIDE_CALLER ? asserted : user_requested(msg),
                         acts_for && !as_acts_for(msg, other_side(side))
                             ? sip_uri_of(msg, SIP_H_P_SERVED_USER)
                             : NO_SPAN};
    for (size_t i = 0; i < COUNT_OF(uris); i++) {
        const span uri = uris[i].len ? uris[i] : uris[0];
        struct buf key = {0};
        sip_user_key(&key, uri);
        party->user_keys[i] = node_keep(node, &key);
        party->is_served |= acts_for && (!as->user.ptr || sip_same_user(uri, as->user));
    }
    party->is_in_session_case |= acts_for;
}

static bool is_same_user(const struct as_party *one, const struct as_party *other)
{
    for (size_t i = 0; i < COUNT_OF(one->user_keys); i++)
        for (size_t j = 0; j < COUNT_OF(other->user_keys); j++)
            if (span_equal(one->user_keys[i], other->user_keys[j]))
                return true;
    return false;
}

static void add_call(struct node *node, const struct node_msg *entry)
{
    struct arena *arena = &node->calls.by_id.arena;
    const struct node_transaction *server = entry->transaction ? entry->transaction->server : NULL;
    struct as_call *state = entry->call->state = arena_alloc(arena, sizeof *state);
    state->caller_tag = sip_tag(entry->msg, SIP_H_FROM);
    if (server) {
        state->parties = as_party(server->call, SIDE_CALLER);
        return;
    }
    state->parties = arena_alloc(arena, 2 * sizeof *state->parties);
    identify(node, entry, SIDE_CALLER);
    identify(node, entry, SIDE_CALLEE);
}

static void observe(struct node *node, const struct node_msg *entry)
{
    struct as *as = node->role.state;
    if (as->is_b2bua)
        b2bua_observe(node, &as->b2bua, entry);
    else
        proxy_observe(node, entry);
    if (!entry->call->state)
        add_call(node, entry);
    /* One call may come twice: for the caller, and then for the callee. */
    for (enum side side = SIDE_CALLER; side <= SIDE_CALLEE; side++)
        if (!entry->sent && sip_is_initial_invite(entry->msg) &&
            !as_party(entry->call, side)->is_in_session_case)
            identify(node, entry, side);
    as_share_observe(node, entry);
}

/* A call counts for the parties on whose behalf it came, and not for a user who has diverted it. */
static bool counts_for(const struct node_call *call, enum side side)
{
    const struct node_transaction *attempt = call->invite ? call->invite->attempt : NULL;
    return as_party(call, side)->is_in_session_case &&
           (side == SIDE_CALLER || !attempt || !is_diverted_attempt(attempt));
}

/* A B2BUA's leg is no call of its own, and an INVITE counts only once we have acted on it. */
static bool is_call(const struct node_call *call)
{
    const struct node_transaction *invite = call->invite;
    return !invite || (!invite->server && (invite->attempt || invite->responses));
}

bool as_next_call(const struct node *node, struct as_other_calls *calls)
{
    const struct as_party *user = as_party(calls->own, calls->own_side);
    for (struct link *link = calls->call ? calls->call->live.next : node->calls.live.first; link;
         link = link->next) {
        calls->call = CONTAINER_OF(link, struct node_call, live);
        if (as_party(calls->call, calls->own_side) == user || !is_call(calls->call))
            continue;
        for (calls->side = SIDE_CALLER; calls->side <= SIDE_CALLEE; calls->side++)
            if (is_same_user(as_party(calls->call, calls->side), user) &&
                counts_for(calls->call, calls->side))
                return true;
    }
    return false;
}

const struct node_dialog *as_dialog_with(const struct node_call *call, enum side side)
{
    const struct node_dialog *dialog = node_call_dialog(call);
    return dialog && dialog->across && dialog->own == side ? dialog->across : dialog;
}

struct sip_draft *as_draft_attempt(struct node *node, const struct node_transaction *server)
{
    const struct as *as = node->role.state;
    return as->is_b2bua ? b2bua_draft_attempt(node, server) : proxy_draft_attempt(node, server);
}

void as_send_attempt(struct node *node, const struct node_transaction *server)
{
    const struct as *as = node->role.state;
    if (as->is_b2bua)
        relay_send_request(node, as->b2bua.service, server->request);
    else
        proxy_send_attempt(node, &as->proxy, server->request);
}

static void admit(struct node *node, struct node_transaction *server)
{
    if (sip_is_initial_invite(server->request->msg)) {
        as_cw_admit(node, server);
    } else if (as_hold_admits(node, server)) {
        as_draft_attempt(node, server);
        as_send_attempt(node, server);
    }
}

static void edit(struct node *node, const struct node_msg *received)
{
    as_notify_edit(node, received);
    as_hold_edit(node, received);
    as_share_edit(node, received);
}

static void react(struct node *node, struct node_call *call)
{
    const struct as *as = node->role.state;
    if (as->is_b2bua)
        b2bua_react(node, &as->b2bua, call);
    else
        proxy_react(node, &as->proxy, call);
}

struct role as_role(struct as *as)
{
    static const struct relay_service service = {
        .admit = admit,
        .edit = edit,
        .relaying = as_notify_before,
        .relayed = as_notify_after,
        .recover = as_cw_recover,
        .watch = as_cw_watch,
    };
    as->proxy.service = as->b2bua.service = &service;
    return (struct role){
        .is_proxy = !as->is_b2bua, .state = as, .observe = observe, .react = react};
}

void as_free(struct as *as)
{
    b2bua_free(&as->b2bua);
}
