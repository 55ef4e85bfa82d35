#include "capture/ip/fragment.h"

#include "base/table/hash.h"
#include "capture/content.h"
#include "capture/pieces.h"

/*
 * Two taps show each fragment twice. When their copies alternate, the last comes after the datagram
 * is complete. That straggler is no loss, and must not end up in a later datagram of the same name.
 */
struct ip_datagram {
    struct store_entry entry;
    struct packet_end ends[2];
    struct pieces pieces;
    size_t size; /* 0 until the last fragment has come */
    enum layer next;
    bool has_new_data; /* one of its fragments had never been seen before */
    bool has_repeats;  /* one of its fragments came twice */
};

static bool may_be_sip(const struct pieces *pieces)
{
    const bool has_start = piece_of(pieces->list.first)->at == 0;
    LIST_EACH (link, &pieces->list)
        if (mentions_sip(piece_bytes(piece_of(link))) ||
            (!has_start && is_plain_text(piece_bytes(piece_of(link)))))
            return true;
    return false;
}

static void release_datagram(struct decoder *decoder, struct store_entry *entry,
                             enum release_cause cause)
{
    struct ip_datagram *datagram = CONTAINER_OF(entry, struct ip_datagram, entry);
    struct pieces *pieces = &datagram->pieces;
    struct packet packet = {.decoder = decoder,
                            .ends = {datagram->ends[FROM], datagram->ends[TO]},
                            .frame = piece_of(pieces->list.first)->frame};
    if (datagram->has_new_data && (cause == RELEASE_EVICTED || may_be_sip(pieces)))
        loss_incomplete(&packet, "datagram in IP fragments", cause);
    while (pieces->count)
        pieces_drop(pieces, piece_of(pieces->list.first), &packet);
    packet_settle(&packet, datagram->has_new_data ? FRAME_INCOMPLETE : FRAME_REPEATED);
    store_discard(&decoder->store, entry);
}

/* Senders reuse identifiers, so a fragment that does not fit starts another datagram. */
static bool fragment_fits(const struct ip_datagram *datagram, const struct ip_fragment *fragment,
                          span bytes)
{
    const struct piece *last = piece_of(datagram->pieces.list.last);
    const size_t end = fragment->offset + bytes.len;
    if (datagram->size && (end > datagram->size || (fragment->is_last && end < datagram->size)))
        return false;
    if (fragment->is_last && last->at + last->size > end)
        return false;
    return datagram->pieces.count < MAX_PIECES &&
           !pieces_contradict(&datagram->pieces, bytes, fragment->offset);
}

static struct ip_datagram *datagram_for(const struct packet *packet,
                                        const struct ip_fragment *fragment, uint64_t name)
{
    struct store *store = &packet->decoder->store;
    const uint64_t content = hash_keyed(name + fragment->offset, packet->bytes);
    const bool is_new = !store_has_seen(store, content);
    store_note(store, content);

    struct store_entry *entry = store_find(store, name, release_datagram);
    struct ip_datagram *datagram = entry ? CONTAINER_OF(entry, struct ip_datagram, entry) : NULL;
    const bool has_stragglers = datagram && !datagram->has_new_data && store_has_seen(store, name);
    if (datagram &&
        ((is_new && has_stragglers) || !fragment_fits(datagram, fragment, packet->bytes))) {
        release_datagram(packet->decoder, entry, RELEASE_EXPIRED);
        datagram = NULL;
    }
    if (!datagram) {
        entry = store_add(store, name, release_datagram, sizeof *datagram);
        datagram = CONTAINER_OF(entry, struct ip_datagram, entry);
        memcpy(datagram->ends, packet->ends, sizeof datagram->ends);
    }
    datagram->has_new_data |= is_new;
    return datagram;
}

enum layer fragment_add(struct packet *packet, const struct ip_fragment *fragment)
{
    if (packet->missing && mentions_sip(packet->bytes))
        loss_cut(packet);
    if (packet->missing || packet->bytes.len == 0) {
        packet_settle(packet, FRAME_INCOMPLETE);
        return LAYER_NONE;
    }
    struct store *store = &packet->decoder->store;
    const uint64_t name =
        hash_keyed(fragment->id, (span){(const char *)packet->ends, sizeof packet->ends});
    struct ip_datagram *datagram = datagram_for(packet, fragment, name);
    struct pieces *pieces = &datagram->pieces;
    if (fragment->offset == 0)
        datagram->next = fragment->next;
    if (fragment->is_last)
        datagram->size = fragment->offset + packet->bytes.len;
    if (!pieces_add(pieces, packet, fragment->offset)) {
        datagram->has_repeats = true;
        packet_settle(packet, FRAME_REPEATED);
    }
    if (pieces->size != datagram->size) {
        store_update(store, &datagram->entry, QUEUE_FRAGMENTS,
                     sizeof *datagram + pieces_cost(pieces));
        return LAYER_NONE;
    }
    const enum layer next = datagram->next;
    if (datagram->has_repeats) /* so stragglers are to be expected */
        store_note(store, name);
    pieces_join(pieces, piece_of(pieces->list.first), piece_of(pieces->list.last),
                &packet->decoder->datagram, packet);
    store_discard(store, &datagram->entry);
    return next;
}
