/*
 * The payloads of HEP for a stream transport. A proxy sends each message whole, but an agent that
 * reads the wire sends each segment as it comes. HEP has no sequence numbers, so segments are
 * joined in the order of their arrival.
 */
#include "base/table/hash.h"
#include "capture/link/hep.h"
#include "capture/tcp/resync.h"

/* The start of a message, whose rest is due in the next HEP packet between the same ends. */
struct hep_stream {
    struct store_entry entry;
    struct packet_end ends[2];
    struct buf bytes;
    struct sip_framer framer;
    uint64_t frame, frames; /* as in struct packet */
};

static void discard_hep_stream(struct decoder *decoder, struct hep_stream *stream)
{
    buf_free(&stream->bytes);
    store_discard(&decoder->store, &stream->entry);
}

static void release_hep_stream(struct decoder *decoder, struct store_entry *entry,
                               enum release_cause cause)
{
    struct hep_stream *stream = CONTAINER_OF(entry, struct hep_stream, entry);
    struct packet packet = {.decoder = decoder,
                            .ends = {stream->ends[FROM], stream->ends[TO]},
                            .frame = stream->frame,
                            .frames = stream->frames};
    loss_incomplete(&packet, "message in HEP packets", cause);
    packet_settle(&packet, FRAME_INCOMPLETE);
    discard_hep_stream(decoder, stream);
}

/* Delivers the whole messages, and returns the start of one that is not. */
static span deliver_whole_messages(struct packet *packet, span rest, struct sip_framer *framer,
                                   enum transport transport)
{
    struct sip_msg *msg = &packet->decoder->msg;
    while ((rest = span_trim_start(rest)).len) {
        const enum sip_framing framing = sip_frame(framer, msg, rest);
        if (framing == SIP_INCOMPLETE)
            return rest;
        const span after = framing == SIP_WHOLE ? span_skip(rest, msg->raw.len) : NO_SPAN;
        if (framing != SIP_WHOLE || sip_match_start_line(span_trim_start(after)) == SIP_NOT_SIP)
            break;
        deliver_parsed(packet, transport);
        rest = after;
    }
    /* This is a message whose length is missing or wrong, or the end of one whose start is lost. */
    if (rest.len && !deliver_datagram(packet, rest, transport) && is_plain_text(rest)) {
        loss_incomplete(packet, "message in HEP packets", RELEASE_EXPIRED);
        packet_settle(packet, FRAME_INCOMPLETE);
    }
    return NO_SPAN;
}

void hep_stream_add(struct packet *packet, enum transport transport)
{
    struct store *store = &packet->decoder->store;
    const uint64_t name = hash_keyed(0, (span){(const char *)packet->ends, sizeof packet->ends});
    struct store_entry *entry = store_find(store, name, release_hep_stream);
    if (entry && content_at_start(packet->bytes) == CONTENT_SIP &&
        span_chr(buf_span(&CONTAINER_OF(entry, struct hep_stream, entry)->bytes), ' '))
        release_hep_stream(packet->decoder, entry, RELEASE_EXPIRED);

    entry = store_obtain(store, name, release_hep_stream, sizeof(struct hep_stream));
    struct hep_stream *stream = CONTAINER_OF(entry, struct hep_stream, entry);
    buf_add(&stream->bytes, packet->bytes);
    packet->frames += detach_frames(&stream->frames);
    const span rest =
        deliver_whole_messages(packet, buf_span(&stream->bytes), &stream->framer, transport);
    if (rest.len == 0) {
        discard_hep_stream(packet->decoder, stream);
        return;
    }
    buf_drop_front(&stream->bytes, stream->bytes.len - rest.len);
    memcpy(stream->ends, packet->ends, sizeof stream->ends);
    stream->frame = packet->frame;
    stream->frames = detach_frames(&packet->frames);
    store_update(store, entry, QUEUE_BUSY_STREAMS, sizeof *stream + stream->bytes.capacity);
}
