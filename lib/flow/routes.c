#include "flow/routes.h"

#include "sip/uri/uri.h"

/* Whether a node's own options route this user; or, with none, all initial requests. */
static bool has_own_route(const struct network_node *node, span user)
{
    for (size_t i = 0; i < node->own_route_count; i++) {
        const span routed = node->node.routing.routes[i].user;
        if (!routed.ptr || sip_same_user(routed, user))
            return true;
    }
    return false;
}

/* An FA server refuses all but its pilot, so it cannot be the server that takes any request. */
static const struct network_node *first_server(const struct network *network)
{
    for (size_t i = 0; i < network->node_count; i++)
        if (network->nodes[i]->kind == NODE_SERVER)
            return network->nodes[i];
    return NULL;
}

/*
 * The server that a node hands its initial requests to, or NULL if it finds the users itself. The
 * legs of an FA server go through it too, so that the members' own services apply; but not if it
 * passes everything on, which could be back to the FA server.
 */
static const struct network_node *outbound_proxy(const struct network *network,
                                                 const struct network_node *node)
{
    const struct network_node *server = node->kind == NODE_SERVER ? NULL : first_server(network);
    return server && (node->kind == NODE_HANDSET || !has_own_route(server, NO_SPAN)) ? server
                                                                                     : NULL;
}

static void add_routes(struct network *network, struct network_node *node)
{
    const struct network_node *proxy = outbound_proxy(network, node);
    struct routing *routing = &node->node.routing;
    struct route *routes =
        arena_alloc(&network->arena, (routing->route_count + network->node_count) * sizeof *routes);
    for (size_t i = 0; i < routing->route_count; i++)
        routes[i] = routing->routes[i];
    routing->routes = routes;

    for (size_t i = 0; i < network->node_count; i++) {
        const struct network_node *other = network->nodes[i];
        const bool is_direct = !proxy || (other->kind == NODE_FA_SERVER && i < proxy->index);
        if (is_direct && other->user.ptr && i != node->index && !has_own_route(node, other->user))
            routes[routing->route_count++] = (struct route){other->user, other->node.host};
    }
    if (proxy && !has_own_route(node, NO_SPAN))
        routes[routing->route_count++] = (struct route){NO_SPAN, proxy->node.host};
}

void network_add_default_routes(struct network *network)
{
    for (size_t i = 0; i < network->node_count; i++)
        add_routes(network, network->nodes[i]);
}

struct network_node *network_find_by_name(const struct network *network, span name)
{
    struct endpoint wanted;
    struct network_node *node =
        route_parse_node(name, &wanted) ? network_find(network, &wanted) : NULL;
    return node && endpoint_equal(&node->node.routing.self, &wanted) ? node : NULL;
}

static bool is_number(span word)
{
    for (size_t i = 0; i < word.len; i++)
        if (!is_digit(word.ptr[i]) && !is_one_of(word.ptr[i], i ? "-.()" : "+("))
            return false;
    return word.len != 0;
}

/* A user of the flow who has this number, or else its tel URI (RFC 3966 5.1.4 and 5.1.5). */
static const char *uri_of_number(struct network *network, const char *number)
{
    for (size_t i = 0; i < network->node_count; i++) {
        const span user = network->nodes[i]->user;
        struct sip_uri uri;
        if (user.ptr && sip_uri_parse(user, &uri) && sip_same_number(uri.user, span_of(number)))
            return arena_copy(&network->arena, user).ptr;
    }
    return arena_printf(&network->arena, "tel:%s%s", number,
                        *number == '+' ? "" : ";phone-context=example.net")
        .ptr;
}

bool network_resolve_target(struct network *network, const char *word, const char **uri,
                            struct error *error)
{
    const struct network_node *node = network_find_by_name(network, span_of(word));
    if (node && !node->user.ptr)
        return fail(error, "%s is a server, and has no user to call", word);
    if (node)
        *uri = arena_copy(&network->arena, node->user).ptr;
    else if (is_number(span_of(word)))
        *uri = uri_of_number(network, word);
    else if (strchr(word, ':'))
        *uri = word;
    else
        return fail(error, "'%s' is not a node of this flow, a number or a URI", word);
    return true;
}
