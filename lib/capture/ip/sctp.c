/*
 * SIP in the DATA and I-DATA chunks of SCTP (RFC 9260 3.3.1, RFC 8260 2.1, RFC 4168). One direction
 * of an association is known by its ports and tag, since its packets may take several paths.
 */
#include "base/table/hash.h"
#include "capture/content.h"
#include "capture/layer.h"
#include "capture/pieces.h"

enum sctp_chunk_type { SCTP_DATA = 0, SCTP_I_DATA = 64 };

/* A chunk is kept at its TSN times this, which is more than any chunk's size. */
#define CHUNK_STRIDE (UINT64_C(1) << 16)

/* The chunks of split messages. Those of one message have consecutive TSNs. */
struct sctp_association {
    struct store_entry entry;
    struct packet_end ends[2];
    struct pieces pieces;
    uint32_t middle_tsn; /* TSNs are counted from half their range before this one */
};

static void release_association(struct decoder *decoder, struct store_entry *entry,
                                enum release_cause cause)
{
    struct sctp_association *association = CONTAINER_OF(entry, struct sctp_association, entry);
    struct pieces *pieces = &association->pieces;
    struct packet packet = {.decoder = decoder,
                            .ends = {association->ends[FROM], association->ends[TO]}};
    while (pieces->count) {
        struct piece *piece = piece_of(pieces->list.first);
        if (!packet.frame &&
            (mentions_sip(piece_bytes(piece)) || is_plain_text(piece_bytes(piece))))
            packet.frame = piece->frame;
        pieces_drop(pieces, piece, &packet);
    }
    if (packet.frame)
        loss_incomplete(&packet, "message in SCTP chunks", cause);
    packet_settle(&packet, FRAME_INCOMPLETE);
    store_discard(&decoder->store, entry);
}

static struct sctp_association *association_for(const struct packet *packet, uint64_t name,
                                                uint32_t tsn)
{
    struct store *store = &packet->decoder->store;
    struct store_entry *entry = store_find(store, name, release_association);
    if (entry && CONTAINER_OF(entry, struct sctp_association, entry)->pieces.count < MAX_PIECES)
        return CONTAINER_OF(entry, struct sctp_association, entry);
    if (entry)
        release_association(packet->decoder, entry, RELEASE_EXPIRED);
    entry = store_add(store, name, release_association, sizeof(struct sctp_association));
    struct sctp_association *association = CONTAINER_OF(entry, struct sctp_association, entry);
    memcpy(association->ends, packet->ends, sizeof association->ends);
    association->middle_tsn = tsn;
    return association;
}

/* The chunk that begins or ends the message of `piece`, if all up to it are there. */
static struct piece *bound_of_message(struct piece *piece, enum sctp_data_flag bound)
{
    while (!(piece->flags & bound)) {
        struct piece *beside =
            piece_of(bound == SCTP_ENDS ? piece->link.next : piece->link.previous);
        if (!beside ||
            (beside->at != piece->at + CHUNK_STRIDE && beside->at + CHUNK_STRIDE != piece->at))
            return NULL;
        piece = beside;
    }
    return piece;
}

static void add_split_chunk(struct packet *packet, uint64_t name, uint32_t tsn, unsigned flags)
{
    struct store *store = &packet->decoder->store;
    struct sctp_association *association = association_for(packet, name, tsn);
    struct pieces *pieces = &association->pieces;
    const uint32_t place = tsn - association->middle_tsn + (UINT32_C(1) << 31);
    struct piece *piece = pieces_add(pieces, packet, place * CHUNK_STRIDE);
    if (piece) {
        piece->flags = flags;
        const struct piece *last = bound_of_message(piece, SCTP_ENDS);
        struct piece *first = last ? bound_of_message(piece, SCTP_BEGINS) : NULL;
        if (first) {
            pieces_join(pieces, first, last, &packet->decoder->payload, packet);
            deliver_datagram(packet, packet->bytes, TRANSPORT_SCTP);
        }
    }
    if (pieces->count)
        store_update(store, &association->entry, QUEUE_FRAGMENTS,
                     sizeof *association + pieces_cost(pieces));
    else
        store_discard(store, &association->entry);
}

/* 0 for a chunk that carries no data. */
static size_t data_header_size(span chunk)
{
    if (get8(chunk, 0) == SCTP_I_DATA)
        return SCTP_DATA_HEADER_SIZE + 4;
    return get8(chunk, 0) == SCTP_DATA ? SCTP_DATA_HEADER_SIZE : 0;
}

/* Returns false for a repeated chunk. Whole chunks that are not SIP are not remembered. */
static bool read_data_chunk(struct packet *packet, uint64_t name, span chunk)
{
    enum { WHOLE = SCTP_BEGINS | SCTP_ENDS, UNORDERED = 0x04 };
    const unsigned flags = get8(chunk, 1) & WHOLE;
    const uint32_t tsn = get32(chunk, 4);
    packet->bytes = span_skip(chunk, data_header_size(chunk));
    if (flags == WHOLE && sip_match_start_line(span_trim_start(packet->bytes)) == SIP_NOT_SIP)
        return true;
    const uint64_t content = hash_keyed(name + tsn, packet->bytes);
    if (store_has_seen(&packet->decoder->store, content))
        return false;
    store_note(&packet->decoder->store, content);
    if (flags == WHOLE || packet->missing)
        deliver_datagram(packet, packet->bytes, TRANSPORT_SCTP);
    else if (get8(chunk, 0) == SCTP_DATA)
        add_split_chunk(packet, name, tsn, flags);
    else /* I-DATA numbers the chunks of each message of each stream from 0 */
        add_split_chunk(packet,
                        hash_keyed(name + (get8(chunk, 1) & UNORDERED), bytes_at(chunk, 8, 8)),
                        flags & SCTP_BEGINS ? 0 : get32(chunk, 16), flags);
    return true;
}

enum layer decode_sctp(struct packet *packet)
{
    enum { CHUNK_HEADER_SIZE = 4 };
    const uint64_t name = hash_keyed(0, span_head(packet->bytes, 8));
    packet_read_ports(packet);
    if (skip_header(packet, SCTP_HEADER_SIZE, LAYER_SCTP) == LAYER_NONE)
        return LAYER_NONE;

    bool has_repeat = false;
    span rest = packet->bytes;
    for (size_t size; (size = get16(rest, 2)) >= CHUNK_HEADER_SIZE;
         rest = span_skip(rest, padded_to_4(size))) {
        packet->missing = size > rest.len ? size - rest.len : 0;
        if (data_header_size(rest) && size > data_header_size(rest))
            has_repeat |= !read_data_chunk(packet, name, span_head(rest, size));
    }

    if (has_repeat)
        packet_settle(packet, FRAME_REPEATED);
    return LAYER_NONE;
}
