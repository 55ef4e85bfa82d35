#include "call/node/topology.h"

#include "call/node/entity.h"

struct related_pair {
    struct link link;
    enum node_relation relation;
    struct trace_node *first, *second;
};

static struct trace_node *obtain(struct topology *topology, const struct endpoint *endpoint)
{
    const char kind_and_port[] = {(char)endpoint->kind, (char)(endpoint->port >> 8),
                                  (char)endpoint->port};
    buf_clear(&topology->key);
    buf_add(&topology->key, (span){kind_and_port, sizeof kind_and_port});
    if (endpoint->kind == ENDPOINT_NAME)
        buf_add_lower(&topology->key, endpoint_bytes(endpoint));
    else
        buf_add(&topology->key, endpoint_bytes(endpoint));
    struct trace_node *node =
        map_obtain(&topology->by_address, buf_span(&topology->key), sizeof *node);
    if (!node->host) {
        *node = (struct trace_node){.endpoint = *endpoint, .next = topology->nodes, .host = node};
        topology->nodes = node;
    }
    return node;
}

struct trace_node *topology_obtain(struct topology *topology, const struct endpoint *endpoint)
{
    struct trace_node *node = obtain(topology, endpoint);
    if (node->host == node && endpoint->port) {
        struct endpoint host = *endpoint;
        host.port = 0;
        node->host = obtain(topology, &host);
    }
    return node;
}

void topology_name(struct topology *topology, const struct endpoint *endpoint, span name)
{
    topology_obtain(topology, endpoint)->given_name = arena_copy(&topology->by_address.arena, name);
}

void topology_relate(struct topology *topology, enum node_relation relation,
                     struct trace_node *first, struct trace_node *second)
{
    const uintptr_t key[] = {relation, (uintptr_t)first, (uintptr_t)second};
    if (first == second)
        return;
    struct related_pair *pair =
        map_obtain(&topology->related, (span){(const char *)key, sizeof key}, sizeof *pair);
    if (pair->first)
        return;
    *pair = (struct related_pair){.relation = relation, .first = first, .second = second};
    list_append(&topology->relations, &pair->link);
}

struct trace_node *node_of(struct trace_node *address)
{
    for (; address->same_as; address = address->same_as)
        if (address->same_as->same_as)
            address->same_as = address->same_as->same_as;
    return address;
}

static void add_neighbour(struct topology *topology, struct trace_node *node,
                          struct trace_node *other, bool is_server)
{
    struct node_neighbour *added = arena_alloc(&topology->related.arena, sizeof *added);
    *added = (struct node_neighbour){node->neighbours, other, is_server};
    node->neighbours = added;
    node->neighbour_count++;
    node->host->is_shared |= node->host == other->host;
}

static bool are_neighbours(const struct trace_node *a, const struct trace_node *b)
{
    const struct trace_node *searched = a->neighbour_count < b->neighbour_count ? a : b;
    for (const struct node_neighbour *at = searched->neighbours; at; at = at->next)
        if (node_of(at->node) == (searched == a ? b : a))
            return true;
    return false;
}

/* A node goes by a port that it listens on, and by the lowest of those. */
static bool is_better_known(const struct trace_node *a, const struct trace_node *b)
{
    return a->is_listener != b->is_listener ? a->is_listener : a->endpoint.port < b->endpoint.port;
}

/* Two nodes that differ in their given names stay two. */
static void join(struct trace_node *a, struct trace_node *b)
{
    a = node_of(a);
    b = node_of(b);
    if (a == b ||
        (a->given_name.len && b->given_name.len && !span_equal(a->given_name, b->given_name)))
        return;
    struct trace_node *kept = is_better_known(a, b) ? a : b, *joined = kept == a ? b : a;
    joined->same_as = kept;
    if (!kept->given_name.len)
        kept->given_name = joined->given_name;
    traits_merge(&kept->traits, &joined->traits);

    const bool has_fewer = kept->neighbour_count < joined->neighbour_count;
    struct node_neighbour *shorter = (has_fewer ? kept : joined)->neighbours, **end = &shorter;
    while (*end)
        end = &(*end)->next;
    *end = (has_fewer ? joined : kept)->neighbours;
    kept->neighbours = shorter;
    kept->neighbour_count += joined->neighbour_count;
}

/* A hop that the trace lacks makes two nodes look like one, but neighbours cannot be one. */
static void join_unless_neighbours(struct trace_node *a, struct trace_node *b)
{
    if (node_of(a) != node_of(b) && !are_neighbours(node_of(a), node_of(b)))
        join(a, b);
}

static void join_ports(const struct topology *topology, enum node_relation relation)
{
    LIST_EACH (link, &topology->relations) {
        const struct related_pair *pair = CONTAINER_OF(link, struct related_pair, link);
        if (pair->relation == relation && pair->first->host == pair->second->host &&
            pair->first->endpoint.port && pair->second->endpoint.port)
            join_unless_neighbours(pair->first, pair->second);
    }
}

/* Handsets of different users on one host, as behind a NAT, are different nodes. */
static void find_shared_hosts(const struct topology *topology)
{
    for (struct trace_node *port = topology->nodes; port; port = port->next) {
        const struct seen_value *user = traits_user_in_calls(&port->traits);
        struct trace_node *host = port->host;
        if (port->same_as || !user->text.len || !entity_is_handset(&port->traits))
            continue;
        if (!host->phone)
            host->phone = port;
        host->is_shared |= !identity_resembles(
            &user->identity, &traits_user_in_calls(&host->phone->traits)->identity);
    }
}

static void join_hosts(const struct topology *topology, const struct known_nodes *known)
{
    LIST_EACH (link, &topology->relations) {
        const struct related_pair *pair = CONTAINER_OF(link, struct related_pair, link);
        const struct endpoint *in = &pair->first->endpoint, *out = &pair->second->endpoint;
        if (pair->relation != RELATION_PASSES_ON || in->kind == ENDPOINT_NAME ||
            out->kind == ENDPOINT_NAME)
            continue;
        struct node_address entrance, exit;
        address_set(&entrance, NULL, in);
        address_set(&exit, NULL, out);
        if (known_nodes_are_one(known, &entrance, &exit))
            join_unless_neighbours(pair->first, pair->second);
    }
}

static void join_equal_names(const struct topology *topology)
{
    struct map by_name = {0};
    for (struct trace_node *node = topology->nodes; node; node = node->next) {
        const bool is_traces_own = node->endpoint.kind == ENDPOINT_NAME && !node->given_name.len;
        const span name = is_traces_own ? endpoint_bytes(&node->endpoint) : node->given_name;
        if (!name.len)
            continue;
        struct trace_node **first = map_obtain(&by_name, name, sizeof(struct trace_node *));
        *first = *first ? *first : node;
        join(*first, node);
    }
    map_free(&by_name);
}

/* TS 24.229 5.4.3.3: an S-CSCF gives an AS a Route back to itself, which a B2BUA need not show. */
static void find_application_servers(const struct topology *topology)
{
    LIST_EACH (link, &topology->relations) {
        const struct related_pair *pair = CONTAINER_OF(link, struct related_pair, link);
        struct node_traits *invoker = &node_of(pair->first)->traits,
                           *invoked = &node_of(pair->second)->traits;
        if (invoker != invoked &&
            (pair->relation == RELATION_CALLS_BACK ||
             (pair->relation == RELATION_SENDS_BACK && invoked->shown & TRAIT_GETS_ROUTE_BACK))) {
            invoker->shown |= TRAIT_INVOKES_AS;
            invoked->shown |= TRAIT_IS_INVOKED;
        }
    }
}

void topology_finish(struct topology *topology, const struct model *model)
{
    LIST_EACH (link, &topology->relations) {
        const struct related_pair *pair = CONTAINER_OF(link, struct related_pair, link);
        if (pair->relation != RELATION_REQUEST && pair->relation != RELATION_FORK)
            continue;
        add_neighbour(topology, pair->first, pair->second, pair->relation == RELATION_REQUEST);
        add_neighbour(topology, pair->second, pair->first, false);
    }
    join_ports(topology, RELATION_SAME_END);
    join_ports(topology, RELATION_PASSES_ON);
    find_shared_hosts(topology);
    for (struct trace_node *port = topology->nodes; port; port = port->next)
        if (!node_of(port)->given_name.len &&
            (!port->host->is_shared || port->host->given_name.len))
            join(port, port->host);
    join_hosts(topology, &model->nodes);
    join_equal_names(topology);
    find_application_servers(topology);
}

void topology_free(struct topology *topology)
{
    map_free(&topology->by_address);
    map_free(&topology->related);
    buf_free(&topology->key);
}
