#include "role/route.h"

#include "sip/fields.h"
#include "sip/uri/uri.h"

enum { SIP_PORT = 5060 };

bool route_parse_node(span text, struct endpoint *node)
{
    return endpoint_parse(text, node) && node->kind != ENDPOINT_UNKNOWN &&
           (node->kind != ENDPOINT_NAME || sip_host_is_valid(text));
}

bool route_parse(span text, struct route *route)
{
    size_t split = text.len;
    while (split > 0 && text.ptr[split - 1] != '=')
        split--;
    *route = (struct route){split ? span_head(text, split - 1) : NO_SPAN, span_skip(text, split)};
    struct endpoint node;
    for (span rest = route->nodes; rest.len;)
        if (!route_parse_node(span_cut(&rest, ','), &node))
            return false;
    return route->nodes.len && (!route->user.ptr || sip_uri_is_valid(route->user));
}

bool route_is_self(const struct routing *routing, const struct endpoint *end)
{
    const struct endpoint *self = &routing->self;
    span labels = endpoint_bytes(end);
    if (self->kind == ENDPOINT_NAME && end->kind == ENDPOINT_NAME &&
        span_equal_nocase(span_cut(&labels, '.'), endpoint_bytes(self)))
        return true;
    return endpoint_same_host(self, end) && (!self->port || self->port == end->port);
}

static struct endpoint endpoint_of(span host_port)
{
    struct endpoint end;
    if (endpoint_parse(host_port, &end) && end.kind != ENDPOINT_NAME) {
        end.port = end.port || end.kind == ENDPOINT_UNKNOWN ? end.port : SIP_PORT;
        return end;
    }
    return route_parse_node(span_trim(span_cut(&host_port, ':')), &end) ? end
                                                                        : (struct endpoint){0};
}

struct endpoint route_host_of(span text)
{
    struct sip_uri uri;
    return sip_uri_parse(text, &uri) ? endpoint_of(uri.host_port) : (struct endpoint){0};
}

struct endpoint route_via_of(const struct sip_msg *msg)
{
    struct sip_via via;
    return sip_via_parse(sip_top_value(msg, SIP_H_VIA), &via) ? endpoint_of(via.sent_by)
                                                              : (struct endpoint){0};
}

enum transport route_via_transport(const struct sip_msg *msg)
{
    struct sip_via via;
    enum transport transport = TRANSPORT_UNKNOWN;
    if (sip_via_parse(sip_top_value(msg, SIP_H_VIA), &via))
        transport_parse(via.transport, &transport);
    return transport;
}

size_t route_count(const struct sip_msg *msg, enum sip_header_id id)
{
    struct sip_values values = sip_values(msg, id);
    size_t count = 0;
    for (span value; sip_next_value(&values, &value);)
        count++;
    return count;
}

static bool is_loose(span text)
{
    struct sip_uri uri;
    return sip_uri_parse(text, &uri) && sip_uri_param(&uri, "lr").ptr;
}

static bool is_at(span value, const void *start)
{
    return value.ptr == start;
}

/* A strict router has put our Record-Route into the Request-URI, and the target last in Route. */
static void restore_target(struct sip_draft *draft)
{
    struct sip_values values = sip_values(&draft->msg, SIP_H_ROUTE);
    span last = NO_SPAN;
    for (span value; sip_next_value(&values, &value);)
        last = value;
    struct buf target = {0};
    buf_add(&target, sip_address_parse(last).uri);
    sip_draft_remove_values(draft, SIP_H_ROUTE, is_at, last.ptr);
    sip_draft_set_uri(draft, buf_span(&target));
    buf_free(&target);
}

void route_arrive(const struct routing *routing, struct sip_draft *draft)
{
    const span route = sip_uri_of(&draft->msg, SIP_H_ROUTE);
    const struct endpoint top = route_host_of(route), target = route_host_of(draft->msg.uri);
    /* A node that is known by address cannot know its names, so any that led here is its own. */
    const bool is_own_name = routing->self.kind != ENDPOINT_NAME && top.kind == ENDPOINT_NAME;
    if (route.len && route_is_self(routing, &target) && is_loose(draft->msg.uri))
        restore_target(draft);
    else if (route_is_self(routing, &top) || is_own_name)
        sip_draft_pop(draft, SIP_H_ROUTE);
}

static const struct route *route_for(const struct routing *routing, const struct sip_msg *request)
{
    const struct route *fallback = NULL;
    for (const struct route *route = routing->routes;
         route && route < routing->routes + routing->route_count; route++) {
        if (sip_same_user(route->user, request->uri))
            return route;
        if (!route->user.ptr && !sip_tag(request, SIP_H_TO).ptr)
            fallback = route;
    }
    return fallback;
}

void route_by_table(const struct routing *routing, struct sip_draft *draft)
{
    const struct route *route =
        sip_first(&draft->msg, SIP_H_ROUTE) ? NULL : route_for(routing, &draft->msg);
    if (!route)
        return;
    struct buf value = {0};
    for (span rest = route->nodes; rest.len;) {
        const span node = span_cut(&rest, ',');
        buf_printf(&value, "<sip:%.*s;lr>%s", SPAN_ARG(node), rest.len ? ", " : "");
    }
    sip_draft_push(draft, SIP_H_ROUTE, buf_span(&value));
    buf_free(&value);
}

span route_next_uri(const struct sip_msg *request)
{
    const span route = sip_uri_of(request, SIP_H_ROUTE);
    return route.len ? route : request->uri;
}

struct endpoint route_next_hop(const struct sip_msg *request)
{
    return route_host_of(route_next_uri(request));
}

void route_to_strict_router(struct sip_draft *draft)
{
    const span top = sip_top_value(&draft->msg, SIP_H_ROUTE);
    span router = sip_address_parse(top).uri;
    /* Where a bracket is missing, as in TS 24.615 table A.1-1, "lr" falls outside the URI. */
    if (!sip_uri_is_valid(router) || is_loose(router) || span_find(top, SPAN(";lr")))
        return;
    struct buf target = {0};
    buf_printf(&target, "<%.*s>", SPAN_ARG(draft->msg.uri));
    sip_draft_set_uri(draft, span_cut(&router, '?'));
    sip_draft_add(draft, SIP_H_ROUTE, buf_span(&target));
    sip_draft_pop(draft, SIP_H_ROUTE);
    buf_free(&target);
}
