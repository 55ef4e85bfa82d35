/* TCP (RFC 9293 3.1): each segment goes to its direction of its connection. */
#include "base/table/hash.h"
#include "capture/layer.h"
#include "capture/tcp/flow.h"

/* A connection is kept after its FIN, since segments may still be repeated or come late. */
struct tcp_connection {
    struct store_entry entry;
    uint64_t first_end; /* the number_of() ends[0] */
    uint64_t last_frame;
    bool is_decrypted;         /* it runs inside ESP */
    struct tcp_flow flows[2];  /* from each end */
    struct packet_end ends[2]; /* the first to send, and the other */
};

/* A packet with no bytes, as if it were the last from one end. */
static struct packet packet_from(struct decoder *decoder, const struct tcp_connection *connection,
                                 int side)
{
    return (struct packet){.decoder = decoder,
                           .ends = {connection->ends[side], connection->ends[!side]},
                           .is_decrypted = connection->is_decrypted,
                           .frame = connection->last_frame};
}

static void requeue(struct store *store, struct tcp_connection *connection)
{
    const struct tcp_flow *flows = connection->flows;
    struct stream_load load = {.cost = sizeof *connection};
    for (int side = 0; side < 2; side++)
        if (!flow_is_bare(&flows[side]))
            flow_weigh(&flows[side], &load);
    enum store_queue queue = load.holds_sip ? QUEUE_BUSY_STREAMS : QUEUE_IDLE_STREAMS;
    if (flows[0].ahead || flows[1].ahead)
        queue = QUEUE_GAPS;
    else if (load.holds_window && !flows[0].is_closed && !flows[1].is_closed)
        queue = QUEUE_SESSIONS;
    store_update(store, &connection->entry, queue, load.cost);
}

static void release_connection(struct decoder *decoder, struct store_entry *entry,
                               enum release_cause cause)
{
    struct tcp_connection *connection = CONTAINER_OF(entry, struct tcp_connection, entry);
    const bool was_waiting = entry->queue == QUEUE_GAPS;
    for (int side = 0; side < 2; side++) {
        const struct packet packet = packet_from(decoder, connection, side);
        if (was_waiting)
            flow_skip_gaps(&connection->flows[side], &packet);
        else
            flow_end(&connection->flows[side], &packet, cause);
    }
    if (was_waiting)
        requeue(&decoder->store, connection);
    else
        store_discard(&decoder->store, entry);
}

static uint64_t number_of(const struct packet_end *end)
{
    const span address = end_address(end);
    return address.len == 4 ? (uint64_t)get32(address, 0) << 16 | end->port
                            : hash_keyed(end->port, address);
}

/* Finds the packet's connection, and sets `side` to the end that sent the packet. */
static struct tcp_connection *connection_for(const struct packet *packet, bool may_be_new,
                                             int *side)
{
    struct store *store = &packet->decoder->store;
    const uint64_t from = number_of(&packet->ends[FROM]), to = number_of(&packet->ends[TO]);
    const uint64_t name = hash_pair(from < to ? from : to, from < to ? to : from);
    struct store_entry *entry = store_find(store, name, release_connection);
    if (!entry && !may_be_new)
        return NULL;
    struct tcp_connection *connection =
        CONTAINER_OF(entry ? entry : store_add(store, name, release_connection, sizeof *connection),
                     struct tcp_connection, entry);
    if (!entry) {
        connection->first_end = from;
        memcpy(connection->ends, packet->ends, sizeof connection->ends);
    }
    *side = from != connection->first_end;
    return connection;
}

/* Applies a segment's ACK, RST or opening SYN to the other direction. */
static void update_peer(struct tcp_connection *connection, int side, struct decoder *decoder,
                        span header, bool is_new)
{
    struct tcp_flow *peer = &connection->flows[!side];
    const uint8_t flags = get8(header, 13);
    if (flags & TCP_ACK)
        flow_reach(peer, get32(header, 8));
    peer->is_closed |= flags & TCP_RST;
    if (!peer->ahead && !is_new)
        return;
    const struct packet packet = packet_from(decoder, connection, !side);
    if (is_new)
        flow_end(peer, &packet, RELEASE_EXPIRED);
    else
        flow_skip_lasting_gaps(peer, &packet);
}

enum layer decode_tcp(struct packet *packet)
{
    const size_t header_size = (size_t)(get8(packet->bytes, 12) >> 4) * 4;
    const span header = {packet->bytes.ptr, TCP_HEADER_SIZE}; /* read only once it is known whole */
    packet_read_ports(packet);
    if (header_size < TCP_HEADER_SIZE)
        return skip_header(packet, TCP_HEADER_SIZE, LAYER_NONE);
    if (skip_header(packet, header_size, LAYER_TCP) == LAYER_NONE)
        return LAYER_NONE;

    const uint8_t flags = get8(header, 13);
    const size_t size = flags & TCP_RST ? 0 : packet->bytes.len + packet->missing;
    int side;
    struct tcp_connection *connection = connection_for(packet, size || flags & TCP_SYN, &side);
    if (!connection)
        return LAYER_NONE;
    struct tcp_flow *flow = &connection->flows[side];
    uint32_t sequence = get32(header, 4);
    const bool reopens = flags & TCP_SYN && flow_open(flow, packet, ++sequence);
    connection->last_frame = packet->frame;
    connection->is_decrypted = packet->is_decrypted;
    update_peer(connection, side, packet->decoder, header, reopens && !(flags & TCP_ACK));
    if (size)
        flow_add(flow, packet, sequence);
    if (flags & TCP_FIN)
        flow_reach(flow, sequence + (uint32_t)size);
    flow->is_closed |= flags & (TCP_FIN | TCP_RST);
    if (flow->ahead)
        flow_skip_lasting_gaps(flow, packet);
    requeue(&packet->decoder->store, connection);
    return LAYER_NONE;
}
