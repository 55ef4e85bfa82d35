/* SIP's routing. A node's name is its host in Via, Contact and Route. Views must last. */
#ifndef MMTEL_ROLE_ROUTE_H
#define MMTEL_ROLE_ROUTE_H

#include "sip/draft.h"
#include "sip/record.h"

/* Requests to `user`, or with none all initial requests, go through `nodes`: "A" or "A,B". */
struct route {
    span user, nodes;
};

struct routing {
    struct endpoint self;
    const struct route *routes;
    size_t route_count;
};

/* A name that can stand as a host, or an address. */
bool route_parse_node(span text, struct endpoint *node);

/* "[URI=]NODE[,NODE]..." */
bool route_parse(span text, struct route *route);

/* The node AS is also as.example.net, and an address with no port stands for all of its ports. */
bool route_is_self(const struct routing *routing, const struct endpoint *end);

/* The host of a URI, and the sender that the topmost Via names; unknown if there is none. */
struct endpoint route_host_of(span text);
struct endpoint route_via_of(const struct sip_msg *msg);

/* The transport that the topmost Via names, which may be unknown. */
enum transport route_via_transport(const struct sip_msg *msg);

/* The number of values of Via, Route or Record-Route. */
size_t route_count(const struct sip_msg *msg, enum sip_header_id id);

/* RFC 3261 16.4: takes off the Route that led a request here. */
void route_arrive(const struct routing *routing, struct sip_draft *draft);

/* Gives a request that has no Route left the one that our table has for it. */
void route_by_table(const struct routing *routing, struct sip_draft *draft);

/* RFC 3261 8.1.2: by Route, then by the Request-URI. */
span route_next_uri(const struct sip_msg *request);
struct endpoint route_next_hop(const struct sip_msg *request);

/* 12.2.1.1 and 16.6 step 6: a next hop without "lr" expects itself as the Request-URI. */
void route_to_strict_router(struct sip_draft *draft);

#endif
