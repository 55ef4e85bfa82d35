#include "draw/nodes.h"

#include "draw/fit.h"

/* Linux picks source ports from here up; other systems start higher (RFC 6056 3.2). */
enum { SIP_PORT = 5060, FIRST_EPHEMERAL_PORT = 32768 };

static struct trace_node *obtain(struct nodes *nodes, const struct endpoint *endpoint)
{
    buf_clear(&nodes->key);
    buf_printf(&nodes->key, "%u %u ", endpoint->kind, endpoint->port);
    if (endpoint->kind == ENDPOINT_NAME)
        buf_add_lower(&nodes->key, endpoint_bytes(endpoint));
    else
        buf_add(&nodes->key, endpoint_bytes(endpoint));
    struct trace_node *node = map_obtain(&nodes->by_address, buf_span(&nodes->key), sizeof *node);
    if (!node->host)
        *node = (struct trace_node){.endpoint = *endpoint, .host = node};
    return node;
}

struct trace_node *nodes_obtain(struct nodes *nodes, const struct endpoint *endpoint)
{
    struct endpoint host = *endpoint;
    host.port = 0;
    struct trace_node *node = obtain(nodes, endpoint);
    node->host = obtain(nodes, &host);
    return node;
}

void nodes_name(struct nodes *nodes, const struct endpoint *endpoint, span name)
{
    struct trace_node *node = nodes_obtain(nodes, endpoint);
    node->given_name = node->group_name = arena_copy(&nodes->by_address.arena, name);
}

static struct trace_node *representative(struct trace_node *node)
{
    for (; node->same_as; node = node->same_as)
        if (node->same_as->same_as)
            node->same_as = node->same_as->same_as;
    return node;
}

void nodes_link(struct trace_node *client, struct trace_node *server)
{
    if (client->host == server->host)
        client->host->is_shared = true;
}

/* A node goes by a port that it listens on, and by the lowest of those. */
static bool is_better_known(const struct trace_node *a, const struct trace_node *b)
{
    return a->is_announced != b->is_announced ? a->is_announced
                                              : a->endpoint.port < b->endpoint.port;
}

void nodes_join(struct trace_node *a, struct trace_node *b)
{
    a = representative(a);
    b = representative(b);
    if (a == b || a->host != b->host || !a->endpoint.port || !b->endpoint.port)
        return;
    struct trace_node *kept = is_better_known(a, b) ? a : b, *joined = kept == a ? b : a;
    joined->same_as = kept;
    if (!kept->group_name.ptr)
        kept->group_name = joined->group_name;
}

/*
 * Via names the port on which the sender listens (RFC 3261 18.1.1). Test tools and NAT make it
 * lie, so it is believed only if it has the right host and a port, or the source is ephemeral.
 */
void nodes_announce(struct nodes *nodes, struct trace_node *client, struct trace_node *server,
                    const struct endpoint *sent_by)
{
    const bool is_exact = sent_by->port && endpoint_same_host(sent_by, &client->endpoint);
    if (client->has_announced || (!is_exact && client->endpoint.port < FIRST_EPHEMERAL_PORT))
        return;
    struct endpoint address = client->endpoint;
    address.port = sent_by->port ? sent_by->port : SIP_PORT;
    struct trace_node *listener = nodes_obtain(nodes, &address);
    if (representative(listener) == representative(server))
        return;
    client->has_announced = listener->is_announced = true;
    nodes_join(client, listener);
}

void nodes_write_heading(struct buf *out, struct trace_node *node)
{
    const struct trace_node *group = representative(node), *host = node->host;
    struct buf address = {0};
    endpoint_write(&address, host->is_shared ? &group->endpoint : &host->endpoint);
    const span names[] = {node->given_name, group->group_name, host->given_name,
                          buf_span(&address)};
    const span *name = names;
    while (!name->ptr)
        name++;
    fit_clipped(out, *name, MAX_NODE_NAME);
    buf_free(&address);
}

void nodes_free(struct nodes *nodes)
{
    map_free(&nodes->by_address);
    buf_free(&nodes->key);
}
