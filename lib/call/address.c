#include "call/address.h"

/* A trace that names more nodes than this has the rest taken for unknown. */
enum { MAX_NAMED_NODES = 1 << 16 };

static const struct endpoint *kept_name(struct map *names, const struct endpoint *endpoint)
{
    char lower[MAX_NODE_NAME];
    const span key = {lower, endpoint->length};
    for (size_t i = 0; i < key.len; i++)
        lower[i] = to_lower(endpoint->bytes[i]);
    struct endpoint *kept = map_find(names, key);
    if (!kept && names->table.count < MAX_NAMED_NODES) {
        kept = map_obtain(names, key, sizeof *kept);
        *kept = *endpoint;
    }
    return kept;
}

void address_set(struct node_address *address, struct map *names, const struct endpoint *endpoint)
{
    *address = (struct node_address){.port = endpoint->port, .kind = endpoint->kind};
    if (endpoint->kind == ENDPOINT_IPV4)
        memcpy(address->bytes, endpoint->bytes, 4);
    else if (endpoint->kind == ENDPOINT_IPV6)
        memcpy(address->bytes, endpoint->bytes, 16);
    else if (endpoint->kind == ENDPOINT_NAME && !(address->name = kept_name(names, endpoint)))
        address->kind = ENDPOINT_UNKNOWN;
}

struct endpoint address_endpoint(const struct node_address *address)
{
    struct endpoint endpoint = {0};
    if (address->kind == ENDPOINT_NAME)
        return *address->name;
    if (address_is_known(address))
        endpoint_set_address(&endpoint,
                             (span){address->bytes, address->kind == ENDPOINT_IPV4 ? 4 : 16},
                             address->port);
    return endpoint;
}
