#include "role/own_sdp.h"

#include "base/hash.h"
#include "service/hold.h"
#include "sip/sdp_edit.h"

static enum endpoint_kind family_of(const struct sdp *sdp)
{
    span connection = sdp->stream_count ? sdp_line_value(&sdp->streams[0], "c=") : NO_SPAN;
    if (!connection.ptr)
        connection = sdp_line_value(&sdp->session, "c=");
    return span_starts(connection, "IN IP6") ? ENDPOINT_IPV6 : ENDPOINT_IPV4;
}

span own_connection(struct node *node, const struct sdp *peer)
{
    struct endpoint address = node->routing.self;
    const enum endpoint_kind family = peer                            ? family_of(peer)
                                      : address.kind == ENDPOINT_IPV6 ? ENDPOINT_IPV6
                                                                      : ENDPOINT_IPV4;
    /* A node with no such address gets one for tests (RFC 2544, 5180), the same in every run. */
    const unsigned derived = (unsigned)(hash_stable(0, node->host) % (UINT64_C(256) * 254));
    if (address.kind != family)
        return family == ENDPOINT_IPV6
                   ? node_printf(node, "IN IP6 2001:2::%x", derived + 1)
                   : node_printf(node, "IN IP4 198.19.%u.%u", derived / 254, derived % 254 + 1);
    struct buf text = {0};
    address.port = 0;
    endpoint_write(&text, &address);
    const span literal =
        address.kind == ENDPOINT_IPV6 ? (span){text.ptr + 1, text.len - 2} : buf_span(&text);
    const span connection = node_printf(
        node, "IN IP%c %.*s", address.kind == ENDPOINT_IPV6 ? '6' : '4', SPAN_ARG(literal));
    buf_free(&text);
    return connection;
}

unsigned own_port(const struct node *node, span call_id, size_t stream)
{
    return (unsigned)(20000 + hash_stable(hash_stable(0, node->host), call_id) % 20000 * 2 +
                      stream * 2);
}

static void add_session(struct buf *out, struct node *node, span call_id, const struct sdp *offer)
{
    const char *connection = own_connection(node, offer).ptr;
    const unsigned session =
        (unsigned)(hash_stable(hash_stable(1, node->host), call_id) % 1000000000);
    buf_printf(out, "v=0\r\no=- %u 1 %s\r\ns=-\r\nc=%s\r\nt=0 0\r\n", session, connection,
               connection);
}

span own_first_offer(struct node *node, span call_id, bool with_video)
{
    struct buf text = {0};
    add_session(&text, node, call_id, NULL);
    buf_printf(&text,
               "m=audio %u RTP/AVP 97 96\r\n"
               "b=AS:41\r\n"
               "a=rtpmap:97 AMR-WB/16000/1\r\n"
               "a=rtpmap:96 telephone-event/16000\r\n"
               "a=sendrecv\r\n",
               own_port(node, call_id, 0));
    if (with_video)
        buf_printf(&text,
                   "m=video %u RTP/AVP 98\r\n"
                   "b=AS:384\r\n"
                   "a=rtpmap:98 H264/90000\r\n"
                   "a=sendrecv\r\n",
                   own_port(node, call_id, 1));
    return node_keep(node, &text);
}

/* The rest of a format's line, such as "AMR/8000" for "a=rtpmap:97"; or absent. */
static span format_line(const struct sdp_section *stream, const char *prefix, span format)
{
    for (span rest = stream->text; rest.len;) {
        const span line = span_cut_line(&rest);
        span value = span_skip(line, strlen(prefix));
        if (span_starts(line, prefix) && span_equal(span_cut_word(&value), format))
            return span_trim(value);
    }
    return NO_SPAN;
}

static void add_format(struct buf *out, const struct sdp_section *offered, span format)
{
    const span encoding = format_line(offered, "a=rtpmap:", format),
               parameters = format_line(offered, "a=fmtp:", format);
    /* The annexes leave out the clock rate, which RFC 8866 6.6 requires. */
    const char *rate = span_chr(encoding, '/')            ? ""
                       : span_is(offered->media, "video") ? "/90000"
                                                          : "/8000";
    if (encoding.len)
        buf_printf(out, "a=rtpmap:%.*s %.*s%s\r\n", SPAN_ARG(format), SPAN_ARG(encoding), rate);
    if (parameters.len)
        buf_printf(out, "a=fmtp:%.*s %.*s\r\n", SPAN_ARG(format), SPAN_ARG(parameters));
}

static span tone_format(const struct sdp_section *offered, span other_formats)
{
    enum { MOST_PAYLOAD_TYPES = 128 };
    for (size_t i = 0; i < MOST_PAYLOAD_TYPES && other_formats.len; i++) {
        const span format = span_cut_word(&other_formats);
        if (span_starts_nocase(format_line(offered, "a=rtpmap:", format), "telephone-event"))
            return format;
    }
    return NO_SPAN;
}

static void add_answered_stream(struct buf *out, const struct sdp_section *offered, unsigned port,
                                enum sdp_direction most)
{
    span formats = sdp_formats(offered);
    const span codec = span_cut_word(&formats), tones = tone_format(offered, formats);
    buf_printf(out, "m=%.*s %u %.*s %.*s%s%.*s\r\n", SPAN_ARG(offered->media),
               offered->rejected ? 0 : port, SPAN_ARG(sdp_protocol(offered)), SPAN_ARG(codec),
               tones.len ? " " : "", SPAN_ARG(tones));
    if (offered->rejected)
        return;
    span bandwidth = sdp_line_value(offered, "b=AS:");
    bandwidth = span_cut(&bandwidth, '.');
    if (span_is_digits(bandwidth) && !span_is(bandwidth, "0"))
        buf_printf(out, "b=AS:%.*s\r\n", SPAN_ARG(bandwidth));
    add_format(out, offered, codec);
    if (tones.len)
        add_format(out, offered, tones);
    /* RFC 3312 5: our own resources are always ready. */
    const span their_status = sdp_line_value(offered, "a=curr:qos local ");
    if (their_status.len)
        buf_printf(out,
                   "a=curr:qos local sendrecv\r\na=curr:qos remote %.*s\r\n"
                   "a=des:qos mandatory local sendrecv\r\na=des:qos mandatory remote sendrecv\r\n",
                   SPAN_ARG(their_status));
    buf_printf(out, "a=%s\r\n",
               sdp_direction_name((enum sdp_direction)(sdp_mirror(offered->direction) & most)));
}

span own_first_answer(struct node *node, span call_id, span text, enum sdp_direction most)
{
    struct sdp offer;
    struct error ignored;
    struct buf answer = {0};
    if (!sdp_parse(&offer, text, &ignored))
        return NO_SPAN;
    add_session(&answer, node, call_id, &offer);
    for (size_t i = 0; i < offer.stream_count; i++)
        add_answered_stream(&answer, &offer.streams[i], own_port(node, call_id, i), most);
    return node_keep(node, &answer);
}

static bool share_a_format(span own, span offered)
{
    const span first = span_cut_word(&own);
    while (offered.len)
        if (span_equal(span_cut_word(&offered), first))
            return true;
    return false;
}

/* The format in use is the first of each stream, and an offer that drops it gets a fresh answer. */
static bool still_serves(const struct sdp *last, const struct sdp *offer)
{
    for (size_t i = 0; i < last->stream_count && i < offer->stream_count; i++)
        if (!last->streams[i].rejected && !offer->streams[i].rejected &&
            !share_a_format(sdp_formats(&last->streams[i]), sdp_formats(&offer->streams[i])))
            return false;
    return true;
}

span own_answer(struct node *node, const struct node_dialog *dialog, span text, struct error *error)
{
    struct sdp last, offer;
    if (!sdp_parse(&offer, text, error))
        return NO_SPAN;
    if (!sdp_parse(&last, dialog->parties[dialog->own].sdp, error) || !still_serves(&last, &offer))
        sdp_parse(&last, own_first_answer(node, dialog->call->id, text, SDP_SENDRECV), error);
    struct buf answer = {0};
    const enum edit_result result =
        hold_answer(&answer, &last, &offer, dialog->media.parties[dialog->own].holding, error);
    const span kept = node_keep(node, &answer);
    return result == EDIT_FAILED
               ? NO_SPAN
               : own_next_sdp(node, dialog, result == EDIT_DONE ? kept : last.text);
}

span own_next_sdp(struct node *node, const struct node_dialog *dialog, span text)
{
    struct sdp next, sent;
    struct error ignored;
    struct buf out = {0};
    if (!sdp_parse(&sent, dialog->parties[dialog->own].latest_sdp, &ignored) ||
        !sdp_parse(&next, text, &ignored) || !sdp_version(&sent).ptr || !next.origin.ptr)
        return text;
    sdp_write_successor(&out, &next, &sent);
    return node_keep(node, &out);
}
