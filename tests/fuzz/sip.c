/* One message: its framing, every decoder of its fields, and edits of its head. */
#include "fuzz.h"
#include "service/alert/alert.h"
#include "service/alert/signals.h"
#include "service/cw/cw.h"
#include "service/emergency.h"
#include "sip/compose.h"
#include "sip/fields.h"
#include "sip/history.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

#define GRUU "sip:b@example.net;gr=urn:uuid:1"

static bool has_same_index(const struct sip_msg *a, const struct sip_msg *b)
{
    bool same = span_equal(a->raw, b->raw) && a->flaws == b->flaws &&
                a->header_count == b->header_count && span_equal(a->start_line, b->start_line) &&
                span_equal(a->method_name, b->method_name) && span_equal(a->uri, b->uri) &&
                span_equal(a->version, b->version) && span_equal(a->phrase, b->phrase) &&
                span_equal(a->cseq_method, b->cseq_method) && span_equal(a->body, b->body) &&
                a->headers_end - a->raw.ptr == b->headers_end - b->raw.ptr;
    for (size_t i = 0; same && i < a->header_count; i++)
        same = span_equal(a->headers[i].line, b->headers[i].line) &&
               span_equal(a->headers[i].name, b->headers[i].name) &&
               span_equal(a->headers[i].value, b->headers[i].value);
    return same;
}

/* The bytes move as their buffer grows. */
static void frame_in_pieces(span stream)
{
    struct sip_msg whole = {0}, msg = {0};
    struct sip_framer framer = {0};
    struct buf so_far = {0};
    const enum sip_framing expected = sip_frame(&(struct sip_framer){0}, &whole, stream);
    enum sip_framing framing = SIP_INCOMPLETE;
    while (framing == SIP_INCOMPLETE && so_far.len < stream.len) {
        buf_add(&so_far, span_head(span_skip(stream, so_far.len), piece_size_for(stream)));
        framing = sip_frame(&framer, &msg, buf_span(&so_far));
    }
    REQUIRE((framing == SIP_WHOLE) == (expected == SIP_WHOLE));
    REQUIRE(framing != SIP_WHOLE || has_same_index(&msg, &whole));
    sip_msg_free(&whole);
    sip_msg_free(&msg);
    buf_free(&so_far);
}

static void decode_uri(span text, span other)
{
    struct sip_uri uri;
    struct buf key = {0};
    if (sip_uri_parse(text, &uri))
        REQUIRE(lies_in(uri.user, text) && lies_in(sip_uri_param(&uri, "gr"), text));
    if (sip_uri_is_valid(text)) {
        for (size_t i = 0; i < text.len; i++)
            REQUIRE((unsigned char)text.ptr[i] > ' ' && !is_one_of(text.ptr[i], "<>\""));
        REQUIRE(sip_uri_equal(text, text) && sip_same_user(text, text));
    }
    REQUIRE(sip_uri_equal(text, other) == sip_uri_equal(other, text));
    REQUIRE(sip_same_user(text, other) == sip_same_user(other, text));
    sip_uri_is_gruu(text);
    emergency_is_uri(text);
    sip_user_key(&key, text);
    buf_free(&key);
}

/* Every decoder gets every value, whatever the name of its field. */
static void decode_value(span view, span request_uri)
{
    const span value = exact_copy(view);
    const struct sip_address address = sip_address_parse(value);
    const struct alert alert = alert_parse(value);
    struct sip_via via;
    struct buf text = {0};
    REQUIRE(lies_in(address.uri, value) && lies_in(address.params, value));
    REQUIRE(lies_in(sip_unquote(address.display_name), value));
    REQUIRE(lies_in(alert.uri, value) && lies_in(alert.indication, value));
    REQUIRE(!sip_via_parse(value, &via) || lies_in(via.sent_by, value));
    REQUIRE(lies_in(sip_param(sip_params_of(value), "tag"), value));
    decode_uri(address.uri, request_uri);
    sip_unfold(&text, value);
    REQUIRE(!span_chr(buf_span(&text), '\n'));
    buf_free(&text);
    free_exact_copy(value);
}

static void decode(const struct sip_msg *msg)
{
    struct signals signals = {0};
    struct error error;
    uint32_t number;
    for (size_t i = 0; i < msg->header_count; i++) {
        REQUIRE(lies_in(msg->headers[i].value, msg->headers[i].line));
        for (span rest = msg->headers[i].value; rest.len;)
            decode_value(sip_cut_item(&rest, ','), msg->uri);
    }
    decode_uri(msg->uri, SPAN(GRUU));
    REQUIRE(lies_in(sip_branch(msg), msg->raw) && lies_in(sip_tag(msg, SIP_H_TO), msg->raw));
    sip_is_reliable(msg);
    sip_number(msg, SIP_H_RSEQ, &number);
    sip_reason_cause(msg, "Q.850");
    cw_is_short_of_bandwidth(msg);
    emergency_shown_by(msg);
    emergency_is_callback(msg);
    signals_add(&signals, SPAN("tone service:call-waiting priority:high"), &error);
    signals_add(&signals, sip_value(msg, SIP_H_SUBJECT), &error);
    REQUIRE(signals_choose(&signals, msg).len);
    signals_free(&signals);
}

static void require_same_body(const struct sip_draft *draft, const struct sip_msg *msg)
{
    REQUIRE(span_equal(draft->msg.body, msg->body) && !(draft->msg.flaws & ~msg->flaws));
}

static void edit_alerts(struct sip_draft *draft, const struct sip_msg *msg)
{
    sip_draft_start(draft, msg->raw);
    alert_fix(draft);
    alert_add(draft, SPAN(CALL_WAITING_URN));
    REQUIRE(draft->fault || !alert_add(draft, SPAN(CALL_WAITING_URN)));
    alert_remove(draft, SPAN(CALL_WAITING_URN));
    alert_remove(draft, NO_SPAN);
    REQUIRE(draft->fault || !sip_top_value(&draft->msg, SIP_H_ALERT_INFO).len);
    require_same_body(draft, msg);
}

static void edit_fields(struct sip_draft *draft, const struct sip_msg *msg)
{
    const span via = SPAN("SIP/2.0/UDP 192.0.2.1");
    sip_draft_start(draft, msg->raw);
    sip_draft_push(draft, SIP_H_VIA, via);
    REQUIRE(draft->fault || span_equal(sip_value(&draft->msg, SIP_H_VIA), via));
    sip_draft_pop(draft, SIP_H_VIA);
    REQUIRE(span_equal(draft->msg.raw, msg->raw));
    sip_draft_pop(draft, SIP_H_ROUTE);
    sip_draft_set(draft, SIP_H_CONTACT, sip_value(msg, SIP_H_FROM));
    sip_draft_copy(draft, msg, SIP_H_RECORD_ROUTE);
    sip_draft_remove(draft, SIP_H_SUPPORTED);
    require_same_body(draft, msg);
}

static void edit_request(struct sip_draft *draft, const struct sip_msg *msg)
{
    const struct cw_marking marking = {CW_BODY, SPAN(GRUU), 30};
    struct error error;
    sip_draft_start(draft, msg->raw);
    const struct history_branch branch = {msg, msg, 486};
    sip_retarget(draft, &(struct retarget){SPAN("tel:+15550100"), false, 486, true, &branch, 1});
    require_same_body(draft, msg);
    sip_report_retarget(draft, msg, true, true);

    sip_draft_start(draft, msg->raw);
    if (cw_mark(draft, &marking, &error) == EDIT_DONE) {
        REQUIRE(!(draft->msg.flaws & ~msg->flaws));
        REQUIRE(cw_mark(draft, &marking, &error) == EDIT_NOT_DUE);
        cw_unmark(draft, &error);
    }
    sip_compose_cancel(draft, msg);
    REQUIRE(draft->fault || !(draft->msg.flaws & LENGTH_FLAWS));
    sip_compose_failure_ack(draft, msg, msg);
    sip_compose_response(draft, msg, 180, SPAN("tag"));
    REQUIRE(draft->fault || (draft->msg.status == 180 && !(draft->msg.flaws & LENGTH_FLAWS)));
}

void fuzz(span input)
{
    struct sip_msg msg = {0};
    struct sip_draft draft = {0};
    if (!starts_with_control(input))
        frame_in_pieces(input);
    if (sip_parse(&msg, input) == SIP_WHOLE) {
        REQUIRE(span_equal(msg.raw, input) && lies_in(msg.body, input));
        decode(&msg);
        edit_alerts(&draft, &msg);
        edit_fields(&draft, &msg);
        if (msg.is_request)
            edit_request(&draft, &msg);
    }
    sip_draft_free(&draft);
    sip_msg_free(&msg);
}
