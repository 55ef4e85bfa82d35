/* Where a node's messages go. A node's name is its host in Via, Contact and Route. Views must last.
 */
#ifndef MMTEL_ROLE_ROUTE_H
#define MMTEL_ROLE_ROUTE_H

#include "base/endpoint.h"
#include "sip/draft.h"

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

/* The host of a URI, and the sender that a message's topmost Via names; unknown if there is none.
 */
struct endpoint route_host_of(span text);
struct endpoint route_via_of(const struct sip_msg *msg);

/* RFC 3261 16.4: takes off the Route that led a request here, and returns its URI, or absent. */
span route_arrive(const struct routing *routing, struct sip_draft *draft,
                  const struct sip_msg *received);

/* Gives a request that has no Route left the one that our table has for it. */
void route_by_table(const struct routing *routing, struct sip_draft *draft);

/* RFC 3261 8.1.2: by Route, then by the Request-URI. */
struct endpoint route_next_hop(const struct sip_msg *request);

#endif
