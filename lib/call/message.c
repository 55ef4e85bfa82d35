#include "call/message.h"

#include "base/table/hash.h"
#include "sip/body/body.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

static uint64_t hash_text(span text)
{
    return text.len ? hash_keyed(0, text) : 0;
}

uint64_t call_message_leg(const struct sip_msg *msg)
{
    const span call_id = sip_value(msg, SIP_H_CALL_ID);
    return call_id.len ? hash_keyed(0, call_id)
                       : hash_keyed(msg->cseq + 1ULL, sip_value(msg, SIP_H_FROM));
}

static void read_vias(const struct sip_msg *msg, struct call_message *message)
{
    struct sip_values values = sip_values(msg, SIP_H_VIA);
    for (span value; message->via_count < UINT8_MAX && sip_next_value(&values, &value);)
        if (++message->via_count == 2)
            message->upper_branch = hash_text(sip_via_branch(value));
}

/* RFC 7989 4: case does not count, and all zeros is a UUID that is not yet known. */
static uint64_t hash_uuid(span uuid)
{
    char lower[64];
    bool is_nil = true;
    uuid = span_head(uuid, sizeof lower);
    for (size_t i = 0; i < uuid.len; i++) {
        lower[i] = to_lower(uuid.ptr[i]);
        is_nil &= lower[i] == '0';
    }
    return is_nil ? 0 : hash_keyed(SHARED_SESSION, (span){lower, uuid.len});
}

static void read_shared_ids(const struct sip_msg *msg, uint64_t *ids)
{
    const span charging = sip_value(msg, SIP_H_P_CHARGING_VECTOR),
               session = sip_value(msg, SIP_H_SESSION_ID);
    const span icid = charging.len ? sip_param(charging, "icid-value") : NO_SPAN;
    ids[SHARED_ICID] = icid.len ? hash_keyed(SHARED_COUNT, icid) : 0;
    ids[SHARED_SESSION] = session.len ? hash_uuid(sip_before_params(session)) : 0;
    ids[SHARED_REMOTE_SESSION] =
        session.len ? hash_uuid(sip_param(sip_params_of(session), "remote")) : 0;
    const span x_cid = sip_value(msg, SIP_H_X_CID);
    ids[SHARED_X_CID] = hash_text(x_cid.len ? x_cid : sip_value(msg, SIP_H_X_CALL_ID));
}

/* RFC 4458 2.2 */
static bool has_cause(span text)
{
    struct sip_uri uri;
    return span_chr(text, ';') && sip_uri_parse(text, &uri) && sip_uri_param(&uri, "cause").len;
}

/* RFC 7044 and RFC 5806. The entries of Diversion come in the opposite order. */
static void read_history(const struct sip_msg *msg, struct call_message *message)
{
    size_t entries = 0, causes = 0, diversions = 0;
    struct sip_values values = sip_values(msg, SIP_H_HISTORY_INFO);
    span value, first = NO_SPAN;
    for (; sip_next_value(&values, &value); entries++) {
        const struct sip_address entry = sip_address_parse(value);
        const bool is_diversion = has_cause(entry.uri);
        causes += is_diversion;
        first = entries ? first : entry.uri;
        if (entries && (is_diversion || sip_param(entry.params, "mp").len))
            message->uris[INVITE_RETARGETED] = entry.uri;
    }
    message->uris[INVITE_ORIGINAL] = entries > 1 ? first : NO_SPAN;
    for (values = sip_values(msg, SIP_H_DIVERSION); sip_next_value(&values, &value); diversions++)
        if (entries < 2)
            message->uris[INVITE_ORIGINAL] = sip_address_parse(value).uri;

    if (has_cause(msg->uri)) {
        message->uris[INVITE_RETARGETED] = msg->uri;
        causes += !causes;
    }
    const size_t most = causes > diversions ? causes : diversions;
    message->invite.diversions = (uint8_t)(most < UINT8_MAX ? most : UINT8_MAX);
}

/* The asserted identity, or the served user where the receiver is to serve the caller. */
static void read_caller(const struct sip_msg *msg, struct call_message *message)
{
    span *asserted = &message->uris[INVITE_ASSERTED];
    *asserted = sip_uri_of(msg, SIP_H_P_ASSERTED_IDENTITY);
    if (!asserted->len)
        *asserted = sip_uri_of(msg, SIP_H_P_PREFERRED_IDENTITY);
    if (!asserted->len)
        *asserted = sip_uri_of(msg, SIP_H_REMOTE_PARTY_ID);
    message->invite.serves = (uint8_t)party_served(msg);
    if (!asserted->len && message->invite.serves == SERVES_CALLER && !message->invite.diversions)
        *asserted = sip_uri_of(msg, SIP_H_P_SERVED_USER);
}

static void read_invite(const struct sip_msg *msg, struct call_message *message)
{
    message->uris[INVITE_REQUEST_URI] = msg->uri;
    if (span_chr(sip_value(msg, SIP_H_CONTACT), '@'))
        message->uris[INVITE_CONTACT] = sip_uri_of(msg, SIP_H_CONTACT);
    if (!has_cause(msg->uri))
        message->uris[INVITE_CALLED_PARTY] = sip_uri_of(msg, SIP_H_P_CALLED_PARTY_ID);
    read_history(msg, message);
    read_caller(msg, message);
    message->invite.has_credentials =
        sip_first(msg, SIP_H_AUTHORIZATION) || sip_first(msg, SIP_H_PROXY_AUTHORIZATION);
    message->invite.has_replaces = sip_first(msg, SIP_H_REPLACES) != NULL;
}

static void read_media(struct call_reader *reader, const struct sip_msg *msg,
                       struct call_message *message)
{
    struct sdp sdp;
    media_read(msg, &sdp, &message->media);
    if (!message->media.has_sdp || !sdp.stream_count)
        return;
    if (!message->to_tag) {
        const span own = sdp.session.connection;
        message->invite.media_address =
            hash_keyed(hash_text(sdp.streams[0].port), own.len ? own : sdp.streams[0].connection);
        return;
    }
    buf_clear(&reader->media_types);
    for (size_t i = 0; i < sdp.stream_count; i++) {
        buf_add(&reader->media_types, sdp.streams[i].media);
        buf_add_char(&reader->media_types, ' ');
    }
    message->texts[MESSAGE_MEDIA] = buf_span(&reader->media_types);
}

void call_message_read(struct call_reader *reader, const struct record *record, uint64_t leg,
                       struct call_message *message)
{
    static const struct call_message empty;
    const struct sip_msg *msg = record->msg;
    *message = empty;
    message->at = (struct moment){0, record->envelope.time, record->envelope.frame, record->line};
    address_set(&message->sender, &reader->node_names, &record->envelope.from);
    address_set(&message->receiver, &reader->node_names, &record->envelope.to);
    message->leg = leg;
    message->from_tag = hash_text(sip_tag(msg, SIP_H_FROM));
    message->to_tag = hash_text(sip_tag(msg, SIP_H_TO));
    message->branch = hash_text(sip_branch(msg));
    message->is_refer = span_is(msg->method_name, "REFER");
    message->texts[MESSAGE_CALL_ID] = sip_value(msg, SIP_H_CALL_ID);
    message->texts[MESSAGE_FROM] = sip_value(msg, SIP_H_FROM);
    message->texts[MESSAGE_TO] = sip_value(msg, SIP_H_TO);
    read_shared_ids(msg, message->shared_ids);
    read_media(reader, msg, message);
    if (message->media.is_reliable)
        sip_number(msg, SIP_H_RSEQ, &message->rseq);
    if (sip_value(msg, SIP_H_REASON).ptr) {
        message->sip_cause = (uint16_t)sip_reason_cause(msg, "SIP");
        message->q850_cause = (uint16_t)sip_reason_cause(msg, "Q.850");
    }
    if (msg->is_request && msg->method != SIP_ACK)
        read_vias(msg, message);
    if (sip_is_request(msg, SIP_INVITE) && !message->to_tag) {
        message->uris = memset(reader->uris, 0, sizeof reader->uris);
        read_invite(msg, message);
    }
}

void call_reader_free(struct call_reader *reader)
{
    map_free(&reader->node_names);
    buf_free(&reader->media_types);
}

static size_t total_length(const span *texts, size_t count)
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += texts[i].len;
    return length;
}

size_t call_message_text_size(const struct call_message *message)
{
    const size_t size = total_length(message->texts, MESSAGE_TEXT_COUNT);
    return message->uris ? size + INVITE_URI_COUNT * sizeof(span) +
                               total_length(message->uris, INVITE_URI_COUNT)
                         : size;
}

static char *copy_texts(span *texts, size_t count, char *room)
{
    for (span *text = texts; text < texts + count; text++) {
        text->ptr = text->len ? memcpy(room, text->ptr, text->len) : NULL;
        room += text->len;
    }
    return room;
}

void call_message_keep(struct call_message *message, char *room)
{
    if (message->uris) {
        message->uris = memcpy(room, message->uris, INVITE_URI_COUNT * sizeof(span));
        room = copy_texts(message->uris, INVITE_URI_COUNT, room + INVITE_URI_COUNT * sizeof(span));
    }
    copy_texts(message->texts, MESSAGE_TEXT_COUNT, room);
}
