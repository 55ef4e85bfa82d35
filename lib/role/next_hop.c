#include "role/next_hop.h"

#include "role/route.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

static bool is_address(const struct endpoint *end)
{
    return end->kind == ENDPOINT_IPV4 || end->kind == ENDPOINT_IPV6;
}

/* Records where a URI leads. Where both are addresses the URI is right, since
 * the envelope may show only a connection's port. */
static void locate(struct map *locations, span uri, const struct endpoint *node)
{
    const struct endpoint host = route_host_of(uri);
    if (uri.len && node->kind != ENDPOINT_UNKNOWN && !(is_address(&host) && is_address(node)))
        *(struct endpoint *)map_obtain(locations, uri, sizeof *node) = *node;
}

/* The sender of an INVITE is the last proxy in its Record-Route, or else the caller itself. */
static void locate_sender(struct map *locations, const struct sip_msg *invite,
                          const struct endpoint *sender)
{
    const span proxy = sip_uri_of(invite, SIP_H_RECORD_ROUTE);
    const struct endpoint via = route_via_of(invite), proxy_host = route_host_of(proxy);
    if (endpoint_equal(&via, sender))
        return;
    if (proxy.len && endpoint_same_host(&proxy_host, &via)) {
        locate(locations, proxy, sender);
    } else if (!proxy.len && route_count(invite, SIP_H_VIA) == 1) {
        locate(locations, sip_uri_of(invite, SIP_H_CONTACT), sender);
        locate(locations, sip_uri_of(invite, SIP_H_FROM), sender);
    }
}

void next_hop_learn(struct map *locations, const struct node_msg *entry,
                    const struct envelope *envelope)
{
    const struct sip_msg *msg = entry->msg,
                         *request = entry->transaction ? entry->transaction->request->msg : msg;
    const struct endpoint *far = entry->sent ? &envelope->to : &envelope->from;
    if (!entry->sent && sip_is_initial_invite(msg))
        locate_sender(locations, msg, far);
    if (entry->sent != msg->is_request || !request->is_request)
        return;
    const struct endpoint named = route_next_hop(request);
    if (endpoint_equal(&named, far))
        return;
    if (entry->sent)
        locate(locations, route_next_uri(msg), far);
    else if (entry->dialog && sip_is_initial_invite(request) &&
             route_count(msg, SIP_H_RECORD_ROUTE) <= route_count(request, SIP_H_RECORD_ROUTE))
        locate(locations, sip_uri_of(msg, SIP_H_CONTACT), far);
}

/* RFC 3263 4.1: what the URI asks for; or else what this call has used with that node. */
static enum transport transport_to(const struct node_calls *calls, const struct sip_msg *request,
                                   const struct endpoint *node)
{
    const struct node_call *call = map_find(&calls->by_id, sip_value(request, SIP_H_CALL_ID));
    enum transport transport = TRANSPORT_UNKNOWN;
    struct sip_uri uri;
    if (sip_uri_parse(route_next_uri(request), &uri)) {
        if (uri.scheme == SIP_SCHEME_SIPS)
            return TRANSPORT_TLS;
        transport_parse(sip_uri_param(&uri, "transport"), &transport);
    }
    for (const struct node_transaction *transaction = call ? call->transactions : NULL;
         transaction && !transport; transaction = transaction->next)
        if (endpoint_same_host(&transaction->peer, node))
            transport = transaction->transport;
    return transport ? transport : TRANSPORT_UDP;
}

static void name_in_via(struct sip_draft *draft, enum transport transport)
{
    struct sip_via via;
    if (transport == route_via_transport(&draft->msg) ||
        !sip_via_parse(sip_top_value(&draft->msg, SIP_H_VIA), &via))
        return;
    struct buf *name = patch_at(&draft->patch, via.transport);
    for (const char *letter = transport_name(transport); *letter; letter++)
        buf_add_char(name, (char)(*letter - 'a' + 'A'));
    sip_draft_commit(draft);
}

void next_hop_choose(const struct map *locations, const struct node_calls *calls,
                     struct sip_draft *draft, struct envelope *envelope)
{
    const struct sip_msg *msg = &draft->msg;
    const bool may_follow = !msg->is_request || msg->method == SIP_CANCEL || msg->method == SIP_ACK;
    const struct node_transaction *transaction =
        may_follow ? node_calls_find(calls, msg, msg->is_request) : NULL;
    /* RFC 3261 9.1, 17.1.1.3, 18.2.2: the messages of a transaction share its path. */
    if (transaction &&
        (!msg->is_request || span_equal(sip_branch(transaction->request->msg), sip_branch(msg)))) {
        envelope->to = transaction->peer;
        envelope->transport = transaction->transport;
    } else if (!msg->is_request) {
        envelope->to = route_via_of(msg);
        envelope->transport = route_via_transport(msg);
    } else {
        const struct endpoint *known = map_find(locations, route_next_uri(msg));
        envelope->to = known ? *known : route_next_hop(msg);
        envelope->transport = transport_to(calls, msg, &envelope->to);
        name_in_via(draft, envelope->transport);
        route_to_strict_router(draft);
    }
}
