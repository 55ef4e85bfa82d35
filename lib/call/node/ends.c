#include "call/node/ends.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* Linux picks source ports from here up; other systems start higher (RFC 6056 3.2). */
enum { SIP_PORT = 5060, FIRST_EPHEMERAL_PORT = 32768 };

/* Where the knowledge of an end comes from, the weakest first. */
enum end_source { NO_SOURCE, BY_USER, BY_VIA, BY_ENVELOPE };

/* One hop of one request, with its responses, its CANCEL and the ACK of a failure. */
struct via_branch {
    struct trace_node *nodes[END_COUNT];
    enum end_source sources[END_COUNT];
    bool is_reused; /* on several hops, against RFC 3261 8.1.1.7 */
};

static void suggest(struct via_branch *branch, enum hop_end end, struct trace_node *node,
                    enum end_source source)
{
    if (node && source > branch->sources[end]) {
        branch->nodes[end] = node;
        branch->sources[end] = source;
    }
}

static struct via_branch *branch_of(struct ends_finder *finder, const struct sip_msg *msg,
                                    const struct sip_via *via)
{
    const span id = sip_param(via->params, "branch");
    const span parts[] = {via->sent_by, id, sip_value(msg, SIP_H_CALL_ID),
                          id.len ? NO_SPAN : sip_uri_of(msg, SIP_H_FROM)};
    buf_clear(&finder->text);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        buf_add(&finder->text, span_head(parts[i], UINT8_MAX));
        buf_add_char(&finder->text, '\n');
    }
    return map_obtain(&finder->branches, buf_span(&finder->text), sizeof(struct via_branch));
}

static struct trace_node *node_named(struct ends_finder *finder, span name, const char *otherwise)
{
    struct endpoint endpoint;
    if (!endpoint_parse(span_head(name, MAX_NODE_NAME), &endpoint))
        endpoint_parse(span_of(otherwise), &endpoint);
    return topology_obtain(finder->topology, &endpoint);
}

static struct trace_node *node_of_user(struct ends_finder *finder, const struct sip_msg *msg,
                                       enum sip_header_id id)
{
    buf_clear(&finder->text);
    sip_user_key(&finder->text, sip_uri_of(msg, id));
    return node_named(finder, buf_span(&finder->text), id == SIP_H_FROM ? "client" : "server");
}

static struct trace_node *stated(struct ends_finder *finder, const struct endpoint *endpoint)
{
    return endpoint->kind == ENDPOINT_UNKNOWN ? NULL : topology_obtain(finder->topology, endpoint);
}

static bool next_via(struct sip_values *values, struct sip_via *via)
{
    span value;
    *via = (struct sip_via){0};
    return sip_next_value(values, &value) && sip_via_parse(value, via);
}

/*
 * Via names the port on which the sender listens (RFC 3261 18.1.1). Behind a NAT it names another
 * host, and says nothing. With a host name or no port, it can only account for an ephemeral port.
 */
static void add_listener(struct topology *topology, struct trace_node *client, span sent_by)
{
    struct endpoint named, listener = client->endpoint;
    uint64_t port;
    if (client->listener || !endpoint_parse(sent_by, &named))
        return;
    if (named.kind != ENDPOINT_NAME && !endpoint_same_host(&named, &listener))
        return;
    span_cut(&sent_by, ':');
    listener.port = named.port                                   ? named.port
                    : span_to_number(sent_by, UINT16_MAX, &port) ? (uint16_t)port
                                                                 : SIP_PORT;
    if (!named.port && listener.port != client->endpoint.port &&
        client->endpoint.port < FIRST_EPHEMERAL_PORT)
        return;
    client->listener = topology_obtain(topology, &listener);
    client->listener->is_listener = true;
    topology_relate(topology, RELATION_SAME_END, client, client->listener);
}

/* Under IPsec a response uses other ports than its request did (TS 33.203 7.1). */
static void add_other_ports(struct topology *topology, struct via_branch *branch,
                            const struct message_ends *message, bool is_request)
{
    for (enum hop_end end = 0; end < END_COUNT; end++) {
        branch->is_reused |= is_request && branch->nodes[end] != message->stated[end];
        if (!is_request && !branch->is_reused)
            topology_relate(topology, RELATION_SAME_END, branch->nodes[end], message->stated[end]);
    }
}

static void add_hop(struct topology *topology, const struct sip_msg *msg, struct trace_node *client,
                    struct trace_node *server)
{
    struct trace_node *sender = msg->is_request ? client : server,
                      *receiver = msg->is_request ? server : client;
    topology->is_ims |= traits_show_ims(msg);
    topology_relate(topology, RELATION_REQUEST, client, server);
    traits_add_message(&topology->by_address.arena, msg,
                       (struct traits_at){&sender->traits, &sender->endpoint},
                       (struct traits_at){&receiver->traits, &receiver->endpoint});
}

/*
 * The node that got a request by one branch is the node that sent it on by the next. This also
 * holds for requests that belong to no call, which the model does not follow.
 */
static void add_forwarding(struct topology *topology, struct via_branch *inbound,
                           const struct via_branch *outbound)
{
    struct trace_node *proxy = outbound->nodes[END_CLIENT];
    proxy->traits.shown |= TRAIT_PROXY;
    if (inbound != outbound && inbound->sources[END_SERVER] == BY_ENVELOPE &&
        outbound->sources[END_CLIENT] == BY_ENVELOPE)
        topology_relate(topology, RELATION_PASSES_ON, inbound->nodes[END_SERVER], proxy);
    suggest(inbound, END_SERVER, proxy, BY_VIA);
}

struct message_ends ends_add(struct ends_finder *finder, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    const struct envelope *envelope = &record->envelope;
    struct trace_node *client = stated(finder, msg->is_request ? &envelope->from : &envelope->to),
                      *server = stated(finder, msg->is_request ? &envelope->to : &envelope->from);
    struct sip_values vias = sip_values(msg, SIP_H_VIA);
    struct sip_via top, below;
    const bool has_via = next_via(&vias, &top), was_forwarded = has_via && next_via(&vias, &below);

    struct via_branch *branch = branch_of(finder, msg, &top);
    const struct message_ends message = {{client, server}, branch};
    suggest(branch, END_CLIENT, client, BY_ENVELOPE);
    suggest(branch, END_SERVER, server, BY_ENVELOPE);
    if (!branch->nodes[END_CLIENT])
        suggest(branch, END_CLIENT, node_of_user(finder, msg, SIP_H_FROM), BY_USER);
    if (!branch->nodes[END_SERVER])
        suggest(branch, END_SERVER, node_of_user(finder, msg, SIP_H_TO), BY_USER);
    if (client && server) {
        add_hop(finder->topology, msg, client, server);
        add_listener(finder->topology, client, top.sent_by);
        add_other_ports(finder->topology, branch, &message, msg->is_request);
    }
    if (was_forwarded) {
        if (branch->sources[END_CLIENT] < BY_VIA)
            suggest(branch, END_CLIENT, node_named(finder, top.sent_by, "proxy"), BY_VIA);
        add_forwarding(finder->topology, branch_of(finder, msg, &below), branch);
    }
    return message;
}

struct trace_node *ends_address(const struct message_ends *message, enum hop_end end)
{
    return message->stated[end] ? message->stated[end] : message->branch->nodes[end];
}

void ends_free(struct ends_finder *finder)
{
    map_free(&finder->branches);
    buf_free(&finder->text);
}
