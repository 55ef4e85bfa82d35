/* TCP (RFC 9293 3.1): each segment goes to its direction of its connection. */
#include "base/hash.h"
#include "capture/flow.h"
#include "capture/layer.h"

/* It outlives its FIN, since segments are repeated and overtaken. */
struct connection {
    struct holder holder;
    uint64_t first_end; /* its number_of() */
    uint64_t last_frame;
    struct flow flows[2]; /* from each end */
    struct end ends[2];   /* the first to send, and the other */
};

/* A packet with no bytes, as if it were the last from one end. */
static struct packet packet_from(struct decoder *decoder, const struct connection *connection,
                                 int side)
{
    return (struct packet){.decoder = decoder,
                           .ends = {connection->ends[side], connection->ends[!side]},
                           .frame = connection->last_frame};
}

static NEVER_INLINE void shelve_laden(struct store *store, struct connection *connection)
{
    const struct flow *flows = connection->flows;
    size_t cost = sizeof *connection;
    enum shelf shelf = SHELF_IDLE_STREAMS;
    for (int side = 0; side < 2; side++)
        if (flow_weigh(&flows[side], &cost))
            shelf = SHELF_BUSY_STREAMS;
    store_shelve(store, &connection->holder, flows[0].ahead || flows[1].ahead ? SHELF_GAPS : shelf,
                 cost);
}

static void shelve(struct store *store, struct connection *connection)
{
    if (flow_is_bare(&connection->flows[0]) && flow_is_bare(&connection->flows[1]))
        store_shelve(store, &connection->holder, SHELF_IDLE_STREAMS, sizeof *connection);
    else
        shelve_laden(store, connection);
}

static void release(struct decoder *decoder, struct holder *holder, enum parting parting)
{
    struct connection *connection = CONTAINER_OF(holder, struct connection, holder);
    const bool was_waiting = holder->shelf == SHELF_GAPS;
    for (int side = 0; side < 2; side++) {
        const struct packet packet = packet_from(decoder, connection, side);
        if (was_waiting)
            flow_skip_gaps(&connection->flows[side], &packet);
        else
            flow_end(&connection->flows[side], &packet, parting);
    }
    if (was_waiting)
        shelve(&decoder->store, connection);
    else
        store_discard(&decoder->store, holder);
}

static uint64_t number_of(const struct end *end)
{
    const span address = {end->address, end->address_size};
    return address.len == 4 ? (uint64_t)get32(address, 0) << 16 | end->port
                            : hash_keyed(end->port, address);
}

/* Also tells from which of its ends the packet comes. */
static struct connection *connection_for(const struct packet *packet, bool may_be_new, int *side)
{
    struct store *store = &packet->decoder->store;
    const uint64_t from = number_of(&packet->ends[FROM]), to = number_of(&packet->ends[TO]);
    const uint64_t name = hash_pair(from < to ? from : to, from < to ? to : from);
    struct holder *holder = store_find(store, name, release);
    if (!holder && !may_be_new)
        return NULL;
    struct connection *connection =
        CONTAINER_OF(holder ? holder : store_add(store, name, release, sizeof *connection),
                     struct connection, holder);
    if (!holder) {
        connection->first_end = from;
        memcpy(connection->ends, packet->ends, sizeof connection->ends);
    }
    *side = from != connection->first_end;
    return connection;
}

/* What a segment says of the other direction. */
static void tell_peer(struct connection *connection, int side, struct decoder *decoder, span header,
                      bool is_new)
{
    struct flow *peer = &connection->flows[!side];
    const uint8_t flags = get8(header, 13);
    if (flags & TCP_ACK)
        flow_reach(peer, get32(header, 8));
    peer->is_closed |= flags & TCP_RST;
    if (!peer->ahead && !is_new)
        return;
    const struct packet packet = packet_from(decoder, connection, !side);
    if (is_new)
        flow_end(peer, &packet, PARTING_EXPIRED);
    else
        flow_skip_lasting_gaps(peer, &packet);
}

enum layer peel_tcp(struct packet *packet)
{
    const size_t header_size = (size_t)(get8(packet->bytes, 12) >> 4) * 4;
    const span header = {packet->bytes.ptr, TCP_HEADER_SIZE}; /* read only once it is known whole */
    packet_read_ports(packet);
    if (header_size < TCP_HEADER_SIZE)
        return peel_header(packet, TCP_HEADER_SIZE, LAYER_NONE);
    if (peel_header(packet, header_size, LAYER_TCP) == LAYER_NONE)
        return LAYER_NONE;

    const uint8_t flags = get8(header, 13);
    const size_t size = flags & TCP_RST ? 0 : packet->bytes.len + packet->missing;
    int side;
    struct connection *connection = connection_for(packet, size || flags & TCP_SYN, &side);
    if (!connection)
        return LAYER_NONE;
    struct flow *flow = &connection->flows[side];
    uint32_t sequence = get32(header, 4);
    const bool reopens = flags & TCP_SYN && flow_open(flow, packet, ++sequence);
    connection->last_frame = packet->frame;
    tell_peer(connection, side, packet->decoder, header, reopens && !(flags & TCP_ACK));
    if (size)
        flow_add(flow, packet, sequence);
    if (flags & TCP_FIN)
        flow_reach(flow, sequence + (uint32_t)size);
    flow->is_closed |= flags & (TCP_FIN | TCP_RST);
    if (flow->ahead)
        flow_skip_lasting_gaps(flow, packet);
    shelve(&packet->decoder->store, connection);
    return LAYER_NONE;
}
