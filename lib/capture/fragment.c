#include "capture/fragment.h"

#include "base/hash.h"
#include "capture/hunt.h"
#include "capture/pieces.h"

/*
 * Two taps show each fragment twice. When their copies alternate, the last comes after the datagram
 * is complete. That straggler is no loss, and must not end up in a later datagram of the same name.
 */
struct datagram {
    struct holder holder;
    struct end ends[2];
    struct pieces pieces;
    size_t size; /* 0 until the last fragment has come */
    enum layer next;
    bool has_news;    /* a fragment that had never been seen */
    bool has_repeats; /* one that it held already */
};

static bool may_be_sip(const struct pieces *pieces)
{
    const bool has_start = piece_of(pieces->list.first)->at == 0;
    LIST_EACH (link, &pieces->list)
        if (mentions_sip(piece_bytes(piece_of(link))) ||
            (!has_start && is_text(piece_bytes(piece_of(link)))))
            return true;
    return false;
}

static void abandon(struct decoder *decoder, struct holder *holder, enum parting parting)
{
    struct datagram *datagram = CONTAINER_OF(holder, struct datagram, holder);
    struct pieces *pieces = &datagram->pieces;
    struct packet packet = {.decoder = decoder,
                            .ends = {datagram->ends[FROM], datagram->ends[TO]},
                            .frame = piece_of(pieces->list.first)->frame};
    if (datagram->has_news && (parting == PARTING_EVICTED || may_be_sip(pieces)))
        loss_incomplete(&packet, "datagram in IP fragments", parting);
    while (pieces->count)
        pieces_drop(pieces, piece_of(pieces->list.first), &packet);
    packet_settle(&packet, datagram->has_news ? FRAME_INCOMPLETE : FRAME_REPEATED);
    store_discard(&decoder->store, holder);
}

/* A sender uses a name again, so what does not fit is the start of another datagram. */
static bool fits(const struct datagram *datagram, const struct fragment *fragment, span bytes)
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

static struct datagram *datagram_for(const struct packet *packet, const struct fragment *fragment,
                                     uint64_t name)
{
    struct store *store = &packet->decoder->store;
    const uint64_t content = hash_keyed(name + fragment->offset, packet->bytes);
    const bool is_news = !store_has_seen(store, content);
    store_note(store, content);

    struct holder *holder = store_find(store, name, abandon);
    struct datagram *datagram = holder ? CONTAINER_OF(holder, struct datagram, holder) : NULL;
    const bool has_stragglers = datagram && !datagram->has_news && store_has_seen(store, name);
    if (datagram && ((is_news && has_stragglers) || !fits(datagram, fragment, packet->bytes))) {
        abandon(packet->decoder, holder, PARTING_EXPIRED);
        datagram = NULL;
    }
    if (!datagram) {
        holder = store_add(store, name, abandon, sizeof *datagram);
        datagram = CONTAINER_OF(holder, struct datagram, holder);
        memcpy(datagram->ends, packet->ends, sizeof datagram->ends);
    }
    datagram->has_news |= is_news;
    return datagram;
}

enum layer fragment_add(struct packet *packet, const struct fragment *fragment)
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
    struct datagram *datagram = datagram_for(packet, fragment, name);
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
        store_shelve(store, &datagram->holder, SHELF_FRAGMENTS,
                     sizeof *datagram + pieces_cost(pieces));
        return LAYER_NONE;
    }
    const enum layer next = datagram->next;
    if (datagram->has_repeats) /* so stragglers are to be expected */
        store_note(store, name);
    pieces_join(pieces, piece_of(pieces->list.first), piece_of(pieces->list.last),
                &packet->decoder->datagram, packet);
    store_discard(store, &datagram->holder);
    return next;
}
