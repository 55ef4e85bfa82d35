/* Reading a stream. What it keeps between segments is looked after in backlog.c. */
#include "capture/stream.h"

#include "capture/hep.h"
#include "capture/websocket.h"

enum {
    MAX_UNKNOWN_BYTES = 16 << 10, /* a stream that shows no SIP in so many is taken for foreign */
    MAX_HEAD_SIZE = 64 << 10,
    LARGEST_SPARE = 4 << 10,
    SIP_TLS_PORT = 5061,
};

struct reading {
    struct stream *stream;
    struct backlog *backlog;
    struct packet *packet;
    span rest; /* it ends with the packet's bytes, or what is left of them */
};

static void settle_foreign(const struct stream *stream, struct packet *packet)
{
    if (stream->content == CONTENT_TLS && packet_has_port(packet, SIP_TLS_PORT))
        packet->decoder->sip_tls_frames += packet->frames;
    packet_settle(packet, stream->content == CONTENT_TLS ? FRAME_ENCRYPTED : FRAME_NOT_SIP);
}

static void start_hunting(struct reading *reading, enum stream_state state)
{
    reading->stream->state = (uint8_t)state;
    reading->backlog->hunt = (struct hunt){0};
    buf_clear(&reading->backlog->message);
}

/* The frames that were kept, if all their bytes are among the next `count`. */
static uint64_t take_frames_within(struct reading *reading, size_t count)
{
    const bool are_within = reading->rest.len - count <= reading->packet->bytes.len;
    return are_within && count ? take_frames(&reading->backlog->tail.frames) : 0;
}

static void skip(struct reading *reading, size_t count)
{
    const enum frame_fate fate =
        reading->stream->state == STREAM_SKIPPING ? FRAME_INCOMPLETE : FRAME_NOT_SIP;
    struct hunt *hunt = &reading->backlog->hunt;
    reading->packet->decoder->fates[fate] += take_frames_within(reading, count);
    reading->rest = span_skip(reading->rest, count);
    if (reading->rest.len == 0)
        packet_settle(reading->packet, fate);
    hunt->frame -= hunt->frame < count ? hunt->frame : count;
    hunt->line -= hunt->line < count ? hunt->line : count;
}

static void turn_foreign(struct reading *reading, enum content content)
{
    reading->stream->content = (uint8_t)content;
    reading->packet->frames += take_frames(&reading->backlog->tail.frames);
    reading->rest = NO_SPAN;
    start_hunting(reading, STREAM_HUNTING);
    settle_foreign(reading->stream, reading->packet);
}

/* HTTP is foreign, unless it turns to WebSocket. SIP may also follow a proxy's CONNECT. */
static bool skip_http(struct reading *reading)
{
    const char *end = span_find(reading->rest, SPAN("\r\n\r\n"));
    if (!end) {
        if (reading->rest.len > MAX_UNKNOWN_BYTES)
            turn_foreign(reading, CONTENT_OTHER);
        return false;
    }
    const span head = span_between(reading->rest.ptr, end + 4);
    start_hunting(reading, STREAM_HUNTING);
    skip(reading, head.len);
    if (span_find_nocase(head, SPAN("Sec-WebSocket-Protocol: sip"))) /* RFC 7118 4.1 */
        reading->stream->content = CONTENT_WEBSOCKET;
    else if (!span_find_nocase(head, SPAN("websocket")) &&
             content_at_start(reading->rest) < CONTENT_SIP)
        turn_foreign(reading, CONTENT_OTHER);
    return true;
}

static void start_framing(struct reading *reading, size_t start)
{
    if (reading->stream->state == STREAM_HEADLESS && start) {
        struct kept *head = &reading->backlog->head;
        const bool is_older = reading->rest.len > reading->packet->bytes.len;
        head->frame = is_older ? reading->backlog->tail.frame : reading->packet->frame;
        head->frames = take_frames_within(reading, start);
        buf_add(&head->bytes, span_head(reading->rest, start));
    }
    skip(reading, start);
    reading->stream->state = STREAM_FRAMING;
}

static void give_up_head(struct reading *reading)
{
    loss_incomplete(reading->packet, "message in a TCP stream", PARTING_EXPIRED);
    reading->stream->state = STREAM_SKIPPING;
}

static void search_in_vain(struct reading *reading)
{
    struct stream *stream = reading->stream;
    const bool is_headless = stream->state == STREAM_HEADLESS;
    if (stream->content == CONTENT_UNKNOWN) {
        stream->searched += (uint32_t)span_head(reading->rest, reading->packet->bytes.len).len;
        if (content_at_start(reading->packet->bytes) == CONTENT_TLS)
            turn_foreign(reading, CONTENT_TLS);
        else if (stream->searched > MAX_UNKNOWN_BYTES && is_headless && is_text(reading->rest) &&
                 mentions_sip(reading->rest))
            stream->content = CONTENT_SIP;
        else if (stream->searched > MAX_UNKNOWN_BYTES)
            turn_foreign(reading, CONTENT_OTHER);
    }
    if (stream->state == STREAM_HEADLESS && reading->rest.len > MAX_HEAD_SIZE)
        give_up_head(reading);
    if (stream->state != STREAM_HEADLESS)
        skip(reading, hunt_useless(&reading->backlog->hunt, reading->rest));
}

/* This and the three below return false when it takes more bytes to go on. */
static bool hunt(struct reading *reading)
{
    enum content content = reading->stream->content;
    if (content == CONTENT_UNKNOWN && starts_as_http(reading->rest))
        return skip_http(reading);
    const size_t segment = span_skip(reading->rest, reading->packet->bytes.len).len;
    const size_t start = hunt_message(&reading->backlog->hunt, reading->rest, segment, &content);
    reading->stream->content = (uint8_t)content;
    if (start == SIZE_MAX)
        search_in_vain(reading);
    else
        start_framing(reading, start);
    return start != SIZE_MAX;
}

/* `size` bytes belong to the message if it is one too large. */
static bool go_on_after(struct reading *reading, enum sip_framing framing, size_t size)
{
    if (framing == SIP_TOO_LARGE) {
        loss_too_large(reading->packet);
        start_hunting(reading, STREAM_SKIPPING);
        skip(reading, size);
    } else if (framing == SIP_NOT_SIP) {
        loss_report(reading->packet, LOSS_JUNK,
                    "skipped bytes that are not SIP, up to the next message");
        start_hunting(reading, STREAM_HUNTING);
    }
    return framing != SIP_INCOMPLETE;
}

static bool frame_sip(struct reading *reading)
{
    struct sip_msg *msg = &reading->packet->decoder->msg;
    reading->rest = span_trim_start(reading->rest); /* keep-alives: RFC 5626 3.5.1 */
    if (reading->rest.len == 0)
        return false;
    const enum sip_framing framing = sip_frame(&reading->backlog->framer, msg, reading->rest);
    if (framing == SIP_WHOLE) {
        reading->rest = span_skip(reading->rest, msg->raw.len);
        deliver_parsed(reading->packet, TRANSPORT_TCP);
        return true;
    }
    const char *end = framing == SIP_TOO_LARGE ? span_find(reading->rest, SPAN("\n\r\n")) : NULL;
    return go_on_after(reading, framing,
                       end ? (size_t)(end - reading->rest.ptr) : reading->rest.len);
}

static bool frame_websocket(struct reading *reading)
{
    struct buf *message = &reading->backlog->message;
    bool is_last = false;
    const enum sip_framing framing = websocket_cut_frame(&reading->rest, message, &is_last);
    if (is_last) {
        deliver_datagram(reading->packet, buf_span(message), TRANSPORT_WS);
        buf_clear(message);
    }
    return go_on_after(reading, framing, 1);
}

static bool frame_hep(struct reading *reading)
{
    size_t size = 0;
    const enum sip_framing framing = hep_match(reading->rest, &size);
    if (framing != SIP_WHOLE || size > reading->rest.len)
        return framing != SIP_WHOLE && go_on_after(reading, framing, 1);
    hep_read(reading->packet, span_head(reading->rest, size));
    reading->rest = span_skip(reading->rest, size);
    return true;
}

/* Where a stream is known to start, a start line is believed however odd it is. */
static void look_at_opening(struct reading *reading)
{
    const bool is_sip = is_text(reading->rest) && sip_match_start_line(reading->rest) == SIP_WHOLE;
    reading->stream->state = is_sip ? STREAM_FRAMING : STREAM_HUNTING;
    if (is_sip)
        reading->stream->content = CONTENT_SIP;
}

static bool step(struct reading *reading)
{
    if (reading->stream->state == STREAM_OPENED)
        look_at_opening(reading);
    if (reading->stream->state != STREAM_FRAMING)
        return hunt(reading);
    reading->packet->frames += take_frames(&reading->backlog->tail.frames);
    if (reading->stream->content == CONTENT_SIP)
        return frame_sip(reading);
    return reading->stream->content == CONTENT_HEP ? frame_hep(reading) : frame_websocket(reading);
}

/* Leaves only `rest` in `unread`, of which it may be the end, and not much more room than it needs.
 */
static void keep_rest(struct buf *unread, span rest)
{
    if (unread->capacity > LARGEST_SPARE && rest.len < unread->capacity / 4) {
        struct buf smaller = {0};
        buf_add(&smaller, rest);
        buf_free(unread);
        *unread = smaller;
    } else if (unread->len == 0) {
        buf_add(unread, rest);
    } else if (rest.len < unread->len) {
        buf_drop_front(unread, unread->len - rest.len);
    }
}

/* An empty backlog goes back to the decoder, so that the usual segment needs no allocation. */
static void put_away(struct reading *reading)
{
    struct backlog *backlog = reading->backlog;
    struct kept *tail = &backlog->tail;
    struct decoder *decoder = reading->packet->decoder;
    keep_rest(&tail->bytes, reading->rest);
    if (backlog->message.len == 0)
        keep_rest(&backlog->message, NO_SPAN);
    tail->frame = reading->packet->frame;
    tail->frames += take_frames(&reading->packet->frames);
    if (tail->bytes.len || backlog->message.len)
        return;
    decoder->fates[FRAME_NOT_SIP] += take_frames(&tail->frames);

    if (backlog->head.bytes.len)
        return;
    backlog->hunt = (struct hunt){0};
    backlog->joins = 0;
    backlog_free(decoder->spare_backlog);
    decoder->spare_backlog = backlog;
    reading->stream->backlog = NULL;
}

static NEVER_INLINE void read_on(struct stream *stream, struct packet *packet,
                                 struct sip_framer framer)
{
    if (stream_is_foreign(stream)) {
        const enum content content = content_at_start(packet->bytes);
        stream->content = content == CONTENT_UNKNOWN ? stream->content : (uint8_t)content;
        if (stream_is_foreign(stream)) {
            settle_foreign(stream, packet);
            return;
        }
        stream->state = STREAM_FRAMING;
    }
    if (!stream->backlog) {
        struct backlog **spare = &packet->decoder->spare_backlog;
        stream->backlog = *spare ? *spare : mem_alloc(sizeof **spare);
        stream->backlog->framer = framer;
        *spare = NULL;
    }
    struct reading reading = {stream, stream->backlog, packet, packet->bytes};
    struct buf *unread = &stream->backlog->tail.bytes;
    if (unread->len) {
        buf_add(unread, packet->bytes);
        reading.rest = buf_span(unread);
    }
    while (reading.rest.len && step(&reading))
        continue;
    put_away(&reading);
}

/* Nearly every segment is one whole message, for which nothing need be kept. */
void stream_feed(struct stream *stream, struct packet *packet)
{
    struct sip_msg *msg = &packet->decoder->msg;
    struct sip_framer framer = {0};
    const bool is_between_messages =
        !stream->backlog && stream->state == STREAM_FRAMING && stream->content == CONTENT_SIP;
    if (is_between_messages && sip_frame(&framer, msg, packet->bytes) == SIP_WHOLE) {
        packet->bytes = span_skip(packet->bytes, msg->raw.len);
        deliver_parsed(packet, TRANSPORT_TCP);
        if (packet->bytes.len == 0)
            return;
    }
    read_on(stream, packet, framer);
}
