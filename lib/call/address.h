/* Where a node sends from or listens: an envelope's end, in a form that is small to keep. */
#ifndef MMTEL_CALL_ADDRESS_H
#define MMTEL_CALL_ADDRESS_H

#include "base/endpoint.h"
#include "base/table/map.h"

/* All zeros is unknown. */
struct node_address {
    union {
        char bytes[16];
        const struct endpoint *name; /* in the map that it was made with */
    };
    uint16_t port;
    uint8_t kind; /* an enum endpoint_kind */
};

/* `names` keeps one copy of each node's name, and must outlast the address. */
void address_set(struct node_address *address, struct map *names, const struct endpoint *endpoint);
struct endpoint address_endpoint(const struct node_address *address);

static inline bool address_is_known(const struct node_address *address)
{
    return address->kind != ENDPOINT_UNKNOWN;
}

/* Both are false of an unknown address. */
static inline bool address_same_host(const struct node_address *a, const struct node_address *b)
{
    return address_is_known(a) && a->kind == b->kind &&
           memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0;
}

static inline bool address_equal(const struct node_address *a, const struct node_address *b)
{
    return address_same_host(a, b) && a->port == b->port;
}

/*
 * Whether `address` is that of the node at `end`, whose neighbour is at `peer`. A node uses many
 * ports, so they count only where the neighbours share a host.
 */
static inline bool address_is_node(const struct node_address *address,
                                   const struct node_address *end, const struct node_address *peer)
{
    return address_same_host(end, peer) ? address_equal(address, end)
                                        : address_same_host(address, end);
}

#endif
