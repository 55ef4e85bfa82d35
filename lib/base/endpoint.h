/* One end of a hop: an address with a port, or a node's name. It is a value and holds no views. */
#ifndef MMTEL_BASE_ENDPOINT_H
#define MMTEL_BASE_ENDPOINT_H

#include "base/bounds.h"
#include "base/buf.h"

enum endpoint_kind { ENDPOINT_UNKNOWN, ENDPOINT_IPV4, ENDPOINT_IPV6, ENDPOINT_NAME };

struct endpoint {
    uint8_t kind;                  /* an enum endpoint_kind */
    uint8_t length;                /* of `bytes` */
    uint16_t port;                 /* 0 if it is not known, and for a name */
    char bytes[MAX_NODE_NAME + 1]; /* the address in network order, or the name */
};

static inline void endpoint_clear(struct endpoint *endpoint)
{
    endpoint->kind = ENDPOINT_UNKNOWN;
    endpoint->length = 0;
    endpoint->port = 0;
}

/* `address` is 4 bytes or 16. */
static inline void endpoint_set_address(struct endpoint *endpoint, span address, uint16_t port)
{
    endpoint->kind = address.len == 4 ? ENDPOINT_IPV4 : ENDPOINT_IPV6;
    endpoint->length = address.len == 4 ? 4 : 16;
    endpoint->port = port;
    if (address.len == 4)
        memcpy(endpoint->bytes, address.ptr, 4);
    else
        memcpy(endpoint->bytes, address.ptr, 16);
}

static inline span endpoint_bytes(const struct endpoint *endpoint)
{
    return (span){endpoint->bytes, endpoint->length};
}

/*
 * Reads 192.0.2.1:5060, [2001:db8::1]:5060, either without its port, "-" for unknown, or a name:
 * up to MAX_NODE_NAME bytes with no space or control in them.
 */
bool endpoint_parse(span text, struct endpoint *endpoint);

/* The same for the first word of a text. Returns how many bytes it read, or 0. */
size_t endpoint_read(span text, struct endpoint *endpoint);

void endpoint_write(struct buf *out, const struct endpoint *endpoint);

/* Names compare without regard to case, as host names do. */
bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);

/* As endpoint_equal(), but whatever the ports. */
bool endpoint_same_host(const struct endpoint *a, const struct endpoint *b);

/* See hash_keyed(). */
uint64_t endpoint_hash(uint64_t chain, const struct endpoint *endpoint);

#endif
