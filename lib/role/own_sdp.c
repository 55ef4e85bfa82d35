#include "role/own_sdp.h"

#include "base/table/hash.h"
#include "sip/sdp/edit.h"
#include "sip/sdp/format.h"
#include "sip/sdp/precondition.h"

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
    /* A node with no address of that family gets a benchmarking one (RFC 2544, RFC 5180). */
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

/* The streams of a first offer, for a plain handset and for a VoLTE one. */
static const struct offered_stream {
    const char *media, *payload_types, *bandwidth, *formats;
} plain_streams[] = {
    {"audio", "97 96", "41", "a=rtpmap:97 AMR-WB/16000/1\r\na=rtpmap:96 telephone-event/16000\r\n"},
    {"video", "98", "384", "a=rtpmap:98 H264/90000\r\n"},
};

static const struct offered_stream volte_streams[] = {
    {"audio", "97 96", "26",
     "a=rtpmap:97 AMR/8000/1\r\na=fmtp:97 mode-set=0,2,5,7; mode-change-period=2\r\n"
     "a=rtpmap:96 telephone-event/8000\r\na=maxptime:20\r\n"},
    {"video", "98", "75", "a=rtpmap:98 H263/90000\r\na=fmtp:98 profile-level-id=0\r\n"},
};

/* A VoLTE handset needs resources in its own access network, and leaves the other to the peer. */
static struct precondition_table volte_preconditions(bool has_local, bool has_remote)
{
    struct precondition_table table = {0};
    struct precondition *local = precondition_qos_row(&table, PRECONDITION_LOCAL),
                        *remote = precondition_qos_row(&table, PRECONDITION_REMOTE);
    local->mandatory = SDP_SENDRECV;
    local->current = has_local ? SDP_SENDRECV : SDP_INACTIVE;
    remote->current = remote->optional = has_remote ? SDP_SENDRECV : SDP_INACTIVE;
    return table;
}

span own_first_offer(struct node *node, span call_id, bool with_video, bool in_invite)
{
    const struct sdp_profile *profile = &node->role.sdp_profile;
    const struct precondition_table table = volte_preconditions(profile->has_resources, false);
    struct buf text = {0};
    add_session(&text, node, call_id, NULL);
    for (size_t i = 0; i < (with_video ? 2U : 1U); i++) {
        const struct offered_stream *stream =
            &(profile->is_volte ? volte_streams : plain_streams)[i];
        buf_printf(&text, "m=%s %u RTP/AVP %s\r\nb=AS:%s\r\n%s", stream->media,
                   own_port(node, call_id, i), stream->payload_types, stream->bandwidth,
                   stream->formats);
        if (profile->is_volte && in_invite)
            precondition_write(&text, &table);
        buf_add_string(&text, "a=sendrecv\r\n");
    }
    return node_keep(node, &text);
}

static void answer_preconditions(struct precondition_table *table,
                                 const struct sdp_section *offered)
{
    precondition_reply(table, offered);
    precondition_ask_confirmation(table);
}

static void add_answered_stream(struct buf *out, const struct node *node,
                                const struct sdp_section *offered, unsigned port,
                                enum sdp_direction most)
{
    static const char *const volte_codecs[] = {"AMR-WB", "AMR", NULL};
    struct sdp_choice choice;
    struct precondition_table table;
    if (!sdp_choose_formats(&choice, offered,
                            node->role.sdp_profile.is_volte ? volte_codecs : NULL)) {
        span formats = sdp_formats(offered);
        const span first = span_cut_word(&formats);
        buf_printf(out, "m=%.*s 0 %.*s %.*s\r\n", SPAN_ARG(offered->media),
                   SPAN_ARG(sdp_protocol(offered)), SPAN_ARG(first));
        return;
    }
    buf_printf(out, "m=%.*s %u %.*s ", SPAN_ARG(offered->media), port,
               SPAN_ARG(sdp_protocol(offered)));
    sdp_write_payload_types(out, &choice);
    buf_add_string(out, "\r\n");
    span bandwidth = sdp_line_value(offered, "b=AS:");
    bandwidth = span_cut(&bandwidth, '.');
    if (span_is_digits(bandwidth) && !span_is(bandwidth, "0"))
        buf_printf(out, "b=AS:%.*s\r\n", SPAN_ARG(bandwidth));
    sdp_write_format_lines(out, &choice);
    answer_preconditions(&table, offered);
    precondition_write(out, &table);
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
        add_answered_stream(&answer, node, &offer.streams[i], own_port(node, call_id, i), most);
    return node_keep(node, &answer);
}

/* Applies a patch to a description, and reads the result in its place. It frees the patch. */
static bool apply_to(struct node *node, struct patch *patch, struct sdp *sdp, struct error *error)
{
    struct buf text = {0};
    patch_apply(patch, sdp->text, &text);
    patch_free(patch);
    return sdp_parse(sdp, node_keep(node, &text), error);
}

static void update_preconditions(struct patch *patch, const struct sdp *sdp,
                                 const struct sdp_section *own, const struct sdp_section *peer,
                                 bool is_volte_call)
{
    /* The tables of TS 24.610 annex A show both segments as met, and the peer's as optional. */
    struct precondition_table table = volte_preconditions(true, true);
    if (!is_volte_call)
        precondition_reply(&table, peer);
    precondition_set(patch, sdp, own, &table);
}

bool own_current_sdp(struct node *node, const struct node_dialog *dialog, struct sdp *sdp,
                     struct error *error)
{
    struct sdp peer;
    struct patch patch = {0};
    if (!sdp_parse(sdp, dialog->parties[dialog->own].sdp, error))
        return fail(error, "the trace does not show this node's SDP");
    if (!sdp_parse(&peer, dialog->parties[other_side(dialog->own)].sdp, error))
        return true;
    for (size_t i = 0; i < sdp->stream_count && i < peer.stream_count; i++) {
        const struct sdp_section *own = &sdp->streams[i];
        if (own->rejected || own->port.len == 0)
            continue;
        if (peer.streams[i].rejected)
            patch_replace(&patch, own->port, SPAN("0"));
        else
            update_preconditions(&patch, sdp, own, &peer.streams[i],
                                 node->role.sdp_profile.is_volte && dialog->base->media.confirmed);
    }
    return apply_to(node, &patch, sdp, error);
}

/* Gives each stream of `own` the formats and the preconditions that answer an offer. */
static bool adapt_to_offer(struct node *node, struct sdp *own, const struct sdp *offer,
                           struct error *error)
{
    struct patch patch = {0};
    for (size_t i = 0; i < own->stream_count && i < offer->stream_count; i++) {
        struct precondition_table table;
        answer_preconditions(&table, &offer->streams[i]);
        sdp_answer_formats(&patch, own, &own->streams[i], &offer->streams[i]);
        if (!own->streams[i].rejected)
            precondition_set(&patch, own, &own->streams[i], &table);
    }
    return apply_to(node, &patch, own, error);
}

span own_answer(struct node *node, const struct node_dialog *dialog, span text, struct error *error)
{
    struct sdp last, offer;
    if (!sdp_parse(&offer, text, error))
        return NO_SPAN;
    if (!own_current_sdp(node, dialog, &last, error))
        sdp_parse(&last, own_first_answer(node, dialog->call->id, text, SDP_SENDRECV), error);
    if (!adapt_to_offer(node, &last, &offer, error))
        return NO_SPAN;
    struct buf answer = {0};
    const enum edit_result result = hold_answer(
        &answer, &last, &offer, dialog->base->media.parties[dialog->own].holding, error);
    const span kept = node_keep(node, &answer);
    return result == EDIT_FAILED
               ? NO_SPAN
               : own_next_sdp(node, dialog, result == EDIT_DONE ? kept : last.text);
}

enum edit_result own_hold_offer(struct node *node, const struct node_dialog *dialog,
                                enum hold_action action, stream_set streams, span *offer,
                                struct error *error)
{
    struct sdp last;
    struct buf text = {0};
    if (!own_current_sdp(node, dialog, &last, error))
        return EDIT_FAILED;
    const enum edit_result result = hold_offer(&text, &last, action, streams, false, error);
    *offer = own_next_sdp(node, dialog, node_keep(node, &text));
    return result;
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

span own_precondition_failure(struct node *node, span call_id, const struct sdp *offer)
{
    struct buf text = {0};
    add_session(&text, node, call_id, offer);
    if (preconditions_write_unknown(&text, offer))
        return node_keep(node, &text);
    buf_free(&text);
    return NO_SPAN;
}
