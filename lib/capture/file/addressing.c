#include "capture/file/addressing.h"

#include "base/table/hash.h"

enum { SIP_PORT = 5060, MAX_NODES = NODE_ADDRESS_COUNT / 4 };

/* 198.18.0.0/15 (RFC 2544) for names, and 192.0.2.0/24 (RFC 5737) for ends that are unknown. */
static const uint32_t node_network = 0xc6120000;
static const uint32_t default_client = 0xc0000201, default_server = 0xc0000202;

struct named_address {
    struct table_node in_table;
    struct endpoint name;
    uint32_t address;
};

/* False if the address was taken already. */
static bool reserve_address(struct addressing *addressing, uint32_t index)
{
    const uint8_t before = addressing->taken[index / 8];
    addressing->taken[index / 8] |= (uint8_t)(1 << index % 8);
    return addressing->taken[index / 8] != before;
}

static uint64_t stable_hash_of(const struct endpoint *name)
{
    char lower[sizeof name->bytes];
    for (size_t i = 0; i < name->length; i++)
        lower[i] = to_lower(name->bytes[i]);
    return hash_stable(0, (span){lower, name->length});
}

/* The address follows from the name alone, unless another end in this capture came to it first. */
static uint32_t address_of_node(struct addressing *addressing, const struct endpoint *name)
{
    enum { MAX_TRIES = 32 };
    const uint64_t key = endpoint_hash(0, name);
    for (struct table_node *at = table_first(&addressing->nodes, key); at; at = table_next(at))
        if (endpoint_equal(&CONTAINER_OF(at, struct named_address, in_table)->name, name))
            return CONTAINER_OF(at, struct named_address, in_table)->address;

    uint64_t hash = stable_hash_of(name);
    if (addressing->nodes.count == MAX_NODES)
        return node_network + (uint32_t)(hash % NODE_ADDRESS_COUNT);
    for (int tries = 0;
         tries < MAX_TRIES && !reserve_address(addressing, hash % NODE_ADDRESS_COUNT); tries++)
        hash = hash_stable(hash, NO_SPAN);
    struct named_address *node = arena_alloc(&addressing->arena, sizeof *node);
    node->name = *name;
    node->address = node_network + (uint32_t)(hash % NODE_ADDRESS_COUNT);
    table_insert(&addressing->nodes, &node->in_table, key);
    return node->address;
}

static void set_ipv4(struct endpoint *end, uint32_t address)
{
    const char bytes[] = {(char)(address >> 24), (char)(address >> 16), (char)(address >> 8),
                          (char)address};
    endpoint_set_address(end, (span){bytes, sizeof bytes}, 0);
}

static void complete_end(struct addressing *addressing, struct endpoint *end, bool is_client)
{
    const uint32_t index = get32(endpoint_bytes(end), 0) - node_network;
    if (end->kind == ENDPOINT_UNKNOWN)
        set_ipv4(end, is_client ? default_client : default_server);
    else if (end->kind == ENDPOINT_NAME)
        set_ipv4(end, address_of_node(addressing, end));
    else if (end->kind == ENDPOINT_IPV4 && index < NODE_ADDRESS_COUNT)
        reserve_address(addressing, index);
    if (end->port == 0)
        end->port = SIP_PORT;
}

/* RFC 4291 2.5.5.2 */
static void map_to_ipv6(struct endpoint *end)
{
    char mapped[16] = {[10] = '\xff', [11] = '\xff'};
    memcpy(mapped + 12, end->bytes, 4);
    endpoint_set_address(end, (span){mapped, sizeof mapped}, end->port);
}

void addressing_assign(struct addressing *addressing, const struct record *record,
                       struct packet_path *path)
{
    path->from = record->envelope.from;
    path->to = record->envelope.to;
    complete_end(addressing, &path->from, record->msg->is_request);
    complete_end(addressing, &path->to, !record->msg->is_request);
    if (path->from.kind != path->to.kind)
        map_to_ipv6(path->from.kind == ENDPOINT_IPV4 ? &path->from : &path->to);
}

void addressing_free(struct addressing *addressing)
{
    table_free(&addressing->nodes);
    arena_free(&addressing->arena);
}
