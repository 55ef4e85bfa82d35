#include "role/route.h"

#include "sip/fields.h"
#include "sip/uri.h"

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

span route_arrive(const struct routing *routing, struct sip_draft *draft,
                  const struct sip_msg *received)
{
    const span uri = sip_uri_of(received, SIP_H_ROUTE);
    const struct endpoint top = route_host_of(uri);
    /* A node that is known by its address cannot know its names, so one that led here is its own.
     */
    if (!uri.ptr || !(route_is_self(routing, &top) ||
                      (routing->self.kind != ENDPOINT_NAME && top.kind == ENDPOINT_NAME)))
        return NO_SPAN;
    sip_draft_pop(draft, SIP_H_ROUTE);
    return uri;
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

struct endpoint route_next_hop(const struct sip_msg *request)
{
    const span route = sip_uri_of(request, SIP_H_ROUTE);
    return route_host_of(route.len ? route : request->uri);
}
