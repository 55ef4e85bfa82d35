#include "role/proxy/proxy.h"

#include "sip/fields.h"
#include "sip/uri/uri.h"

/* A parameter of our own Route: the number of servers that a returning request has visited. */
#define VISITED "visited"

static void draft_onward(struct node *node, const struct node_msg *received, size_t attempts)
{
    const struct sip_msg *msg = received->msg;
    const span unique = node_printf(node, "%.*s %.*s %.*s %zu", SPAN_ARG(sip_branch(msg)),
                                    SPAN_ARG(sip_tag(msg, SIP_H_FROM)),
                                    SPAN_ARG(sip_value(msg, SIP_H_CSEQ)), attempts);
    draft_copy(node, msg);
    route_arrive(&node->routing, &node->draft);
    sip_draft_push(&node->draft, SIP_H_VIA, own_via(node, received->call->id, unique));
    draft_one_hop_less(&node->draft);
    if (sip_is_initial_invite(msg))
        sip_draft_push(&node->draft, SIP_H_RECORD_ROUTE,
                       node_printf(node, "<sip:%s;lr>", node->host.ptr));
}

struct sip_draft *proxy_draft_attempt(struct node *node, const struct node_transaction *server)
{
    draft_onward(node, server->request, relay_attempt_count(server));
    return &node->draft;
}

/* TS 24.229 5.4.3.2: a Route to the next server, and one more that brings the request back. */
static void route_to_next_visit(struct node *node, const struct proxy *proxy,
                                const struct sip_msg *received)
{
    struct sip_uri own_route;
    uint64_t visited = 0;
    if (sip_uri_parse(sip_uri_of(received, SIP_H_ROUTE), &own_route))
        span_to_number(sip_uri_param(&own_route, VISITED), UINT16_MAX, &visited);
    for (size_t i = 0; proxy->visits && proxy->visits[i]; i++)
        if (i == visited)
            sip_draft_push(&node->draft, SIP_H_ROUTE,
                           node_printf(node, "<sip:%s;lr>, <sip:%s;lr;" VISITED "=%zu>",
                                       proxy->visits[i], node->host.ptr, i + 1));
}

void proxy_send_attempt(struct node *node, const struct proxy *proxy,
                        const struct node_msg *received)
{
    if (sip_is_initial_invite(received->msg))
        route_to_next_visit(node, proxy, received->msg);
    relay_send_request(node, proxy->service, received);
}

/* A response that was written by hand may lack our Via, and keeps those that it has. */
static void relay_response(struct node *node, const struct proxy *proxy,
                           const struct node_transaction *server, struct node_msg *response)
{
    draft_copy(node, response->msg);
    if (route_count(response->msg, SIP_H_VIA) >
        (server ? route_count(server->request->msg, SIP_H_VIA) : 1))
        sip_draft_pop(&node->draft, SIP_H_VIA);
    proxy->service->edit(node, response);
    node_send(node);
    response->relayed = true;
}

/* 16.7: every 2xx goes upstream, and so do the provisional responses of the attempt in hand. */
static void relay_progress(struct node *node, const struct proxy *proxy,
                           struct node_transaction *server, const struct node_transaction *attempt)
{
    for (struct node_msg *response = attempt->responses; response; response = response->next) {
        const unsigned status = response->msg->status;
        const bool may_follow_final =
            server->request->msg->method == SIP_INVITE && sip_is_success(status);
        if (response->relayed || status == 100 || status >= 300 ||
            (!may_follow_final && (server->final || attempt != server->attempt)))
            continue;
        if (proxy->service->relaying)
            proxy->service->relaying(node, server, response);
        relay_response(node, proxy, server, response);
        if (proxy->service->relayed)
            proxy->service->relayed(node, server, response);
    }
}

static void relay_failure(struct node *node, const struct proxy *proxy,
                          struct node_transaction *server)
{
    if (!server->base->cancel && proxy->service->recover(node, server))
        return;
    if (relay_substitute_status(server))
        send_response(node, server, relay_substitute_status(server));
    else
        relay_response(node, proxy, server, server->attempt->final);
}

/* A request in the early dialog of the service's own announcement, or of its 181, ends here. */
static void admit(struct node *node, const struct proxy *proxy, struct node_transaction *server)
{
    const struct node_transaction *invite = server->call->invite;
    if (invite && span_equal(sip_tag(server->request->msg, SIP_H_TO), own_tag(node, invite)))
        relay_answer_locally(node, server);
    else
        proxy->service->admit(node, server);
}

static void serve_request(struct node *node, const struct proxy *proxy,
                          struct node_transaction *server)
{
    if (!server->attempt && !server->final && server->base->cancel)
        send_response(node, server, 487);
    else if (!server->attempt && !server->final && has_hops_left(node, server) &&
             has_known_options(node, server, SIP_H_PROXY_REQUIRE))
        admit(node, proxy, server);
    for (const struct node_transaction *attempt = server->attempt; attempt;
         attempt = attempt->attempt)
        relay_progress(node, proxy, server, attempt);
    if (server->attempt && !server->final && final_status(server->attempt) >= 300)
        relay_failure(node, proxy, server);
    else if (server->attempt && !server->final && !server->base->cancel)
        proxy->service->watch(node, server);
    /* 16.10. An attempt that was given up before it had responded is cancelled when it does. */
    for (const struct node_transaction *attempt = server->attempt; attempt;
         attempt = attempt->attempt)
        if (!attempt->final &&
            (server->final || server->base->cancel || attempt != server->attempt))
            send_cancel(node, attempt, reason_for_cancel(node, server));
}

/* An ACK follows its INVITE, so it stops here if the INVITE was not passed on. */
static bool may_go_on(const struct node *node, const struct sip_msg *ack)
{
    const struct node_transaction *invite = node_calls_find(&node->calls, ack, false);
    return !is_out_of_hops(ack) && (!invite || invite->attempt);
}

/* The ACK of a 2xx, and a response to a request that the trace does not show, need no state. */
static void relay_stateless(struct node *node, const struct proxy *proxy,
                            struct node_msg *stateless)
{
    if (!stateless->msg->is_request && stateless->msg->status != 100) {
        relay_response(node, proxy, NULL, stateless);
    } else if (stateless->msg->is_request && may_go_on(node, stateless->msg)) {
        draft_onward(node, stateless, 0);
        proxy_send_attempt(node, proxy, stateless);
    }
    stateless->relayed = true;
}

/* A trace may begin with a request that we sent. The request that came is that one less our Via. */
static void infer_arrival(struct node *node, struct node_transaction *client)
{
    const struct node_msg *request = client->request;
    client->arrival_is_inferred = true;
    if (request->msg->method == SIP_CANCEL || route_count(request->msg, SIP_H_VIA) < 2 ||
        client->base->cancel || (client->final && !client->final->needs_reaction))
        return;
    for (struct node_msg *response = client->responses; response; response = response->next)
        response->relayed = !response->needs_reaction;
    sip_draft_pop(draft_copy(node, request->msg), SIP_H_VIA);
    const struct endpoint recorded = route_host_of(sip_uri_of(request->msg, SIP_H_RECORD_ROUTE));
    if (route_is_self(&node->routing, &recorded))
        sip_draft_pop(&node->draft, SIP_H_RECORD_ROUTE);
    const struct sip_msg *msg = &node->draft.msg;
    node_add_message(
        node,
        &(struct record){.envelope = {.time = request->time, .from = route_via_of(msg)},
                         .msg = msg},
        false);
}

void proxy_react(struct node *node, const struct proxy *proxy, struct node_call *call)
{
    for (struct node_msg *stateless = call->stateless; stateless; stateless = stateless->next)
        if (!stateless->sent && !stateless->relayed)
            relay_stateless(node, proxy, stateless);
    for (struct node_transaction *transaction = call->transactions; transaction;
         transaction = transaction->next) {
        if (transaction->base->is_client && !transaction->server &&
            !transaction->arrival_is_inferred)
            infer_arrival(node, transaction);
        else if (!transaction->base->is_client && transaction->request->msg->method != SIP_CANCEL)
            serve_request(node, proxy, transaction);
    }
}
