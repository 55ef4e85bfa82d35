#include "draw/label.h"

#include "call/party.h"
#include "draw/fit.h"
#include "service/alert/alert.h"
#include "service/cw/cw.h"
#include "service/emergency.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* The most that is shown of one value, in bytes, and of one list. */
enum { LONGEST_WORD = 40, LONGEST_IDENTITY = 160, MOST_ALERTS = 4, MOST_STREAMS = 6 };

/* RFC 3326 3.1, and Q.850's "non-selected user clearing". */
enum { ELSEWHERE_SIP_CAUSE = 200, ELSEWHERE_Q850_CAUSE = 26 };

/* The list in parentheses after the title. */
struct label_details {
    struct buf *out;
    size_t count;
};

/* Starts a detail, and returns the buffer for any more of it. */
static struct buf *add(struct label_details *details, const char *words)
{
    buf_add_string(details->out, details->count++ ? ", " : " (");
    buf_add_string(details->out, words);
    return details->out;
}

static void add_value(struct label_details *details, const char *words, span value)
{
    fit_clipped(add(details, words), value, LONGEST_WORD);
}

static void add_number(struct label_details *details, const char *words, uint64_t number)
{
    buf_add_number(add(details, words), number);
}

static void write_title(struct buf *out, const struct sip_msg *msg)
{
    span after_version = msg->start_line;
    span_cut_word(&after_version);
    if (sip_is_request(msg, SIP_INVITE) && !sip_is_initial_invite(msg))
        buf_add_string(out, "re-");
    fit_clipped(out, msg->is_request ? msg->method_name : span_trim(after_version), LONGEST_WORD);
}

static void add_waiting(struct label_details *details, const struct sip_msg *msg)
{
    struct sip_part part;
    uint32_t expires;
    const enum cw_form form = cw_find_indication(msg, &part);
    if (form != CW_UNMARKED)
        add(details, form == CW_BODY ? "CW body" : "Rel-8 CW body");
    if (form != CW_UNMARKED && sip_number(msg, SIP_H_EXPIRES, &expires))
        add_number(details, "Expires ", expires);
    if (cw_is_short_of_bandwidth(msg))
        add_number(details, "Warning ", WARNING_INSUFFICIENT_BANDWIDTH);
}

static void add_alerts(struct label_details *details, const struct sip_msg *msg)
{
    struct sip_values values = sip_values(msg, SIP_H_ALERT_INFO);
    const bool waiting = alert_shows_waiting(msg);
    size_t count = 0;
    if (waiting)
        add(details, "call-waiting");
    for (span value; count <= MOST_ALERTS && sip_next_value(&values, &value);) {
        const struct alert alert = alert_parse(value);
        if (alert_is_call_waiting(&alert) || alert_is_misprint(&alert))
            continue;
        if (count++ == MOST_ALERTS)
            add(details, "...");
        else if (alert.category.len)
            add_value(details, "alert ", span_skip(alert.uri, strlen(ALERT_URN_PREFIX)));
        else
            add(details, "Alert-Info");
    }
}

static void add_reasons(struct label_details *details, const struct sip_msg *msg)
{
    const unsigned sip = sip_reason_cause(msg, "SIP"), q850 = sip_reason_cause(msg, "Q.850");
    if (sip)
        add_number(details, "Reason SIP ", sip);
    if (q850)
        add_number(details, "Reason Q.850 ", q850);
    if (sip == ELSEWHERE_SIP_CAUSE || q850 == ELSEWHERE_Q850_CAUSE)
        add(details, "answered elsewhere");
}

static void add_kind_of_call(struct label_details *details, const struct sip_msg *invite)
{
    struct sip_uri uri;
    if (party_was_diverted(invite) && sip_uri_parse(invite->uri, &uri))
        add_value(details, "diverted ", sip_uri_param(&uri, "cause"));
    if (emergency_is_uri(invite->uri))
        add(details, "emergency");
    if (emergency_is_callback(invite))
        add(details, "PSAP callback");
}

static bool has_no_bandwidth(const struct sdp_section *section)
{
    return span_is(span_trim(sdp_line_value(section, "b=AS:")), "0");
}

static bool read_alike(const struct sdp_section *a, const struct sdp_section *b)
{
    return a->rejected == b->rejected && a->direction == b->direction &&
           a->zero_address == b->zero_address && has_no_bandwidth(a) == has_no_bandwidth(b);
}

static void write_state(struct buf *out, const struct sdp_section *stream)
{
    buf_add_string(out, stream->rejected ? "off" : sdp_direction_name(stream->direction));
    if (!stream->rejected && stream->zero_address)
        buf_add_string(out, " c=0.0.0.0");
    if (!stream->rejected && has_no_bandwidth(stream))
        buf_add_string(out, " b=AS:0");
}

/* Neighbours share their words, as in "audio+video sendonly". A lone audio stream is not named. */
static void add_streams(struct label_details *details, const struct sdp *sdp)
{
    const struct sdp_section *streams = sdp->streams;
    const size_t count = smaller(sdp->stream_count, MOST_STREAMS);
    if (count == 1 && !streams->rejected && span_is(streams->media, "audio")) {
        write_state(add(details, ""), streams);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        add_value(details, "", streams[i].media);
        while (i + 1 < count && read_alike(&streams[i], &streams[i + 1])) {
            buf_add_char(details->out, '+');
            fit_clipped(details->out, streams[++i].media, LONGEST_WORD);
        }
        buf_add_char(details->out, ' ');
        write_state(details->out, &streams[i]);
    }
    if (sdp->stream_count > count)
        add(details, "...");
}

static void add_media(struct label_details *details, const struct sip_msg *msg, const char *change)
{
    const span text = sip_sdp_text(msg);
    struct sdp sdp;
    struct error ignored;
    /* In answer to OPTIONS it lists capabilities, and is no session (RFC 3264 9). */
    if (!text.ptr || msg->method == SIP_OPTIONS)
        return;
    if (change)
        add(details, change);
    if (!sdp_parse(&sdp, text, &ignored) || sdp.stream_count == 0) {
        add(details, "SDP");
        return;
    }
    add_streams(details, &sdp);
    if (has_no_bandwidth(&sdp.session))
        add(details, "b=AS:0");
}

/* "supported" only offers the extension (RFC 5009 8, TS 24.229 7.2.13), and is left out. */
static void add_if_used(struct label_details *details, const struct sip_msg *msg,
                        enum sip_header_id id)
{
    const span value = sip_before_params(sip_top_value(msg, id));
    if (value.len == 0 || span_is_nocase(value, "supported"))
        return;
    buf_add_char(add(details, sip_header_name(id)), ' ');
    fit_clipped(details->out, value, LONGEST_WORD);
}

static void add_content(struct label_details *details, const struct sip_msg *msg,
                        const char *change)
{
    add_waiting(details, msg);
    add_alerts(details, msg);
    add_reasons(details, msg);
    if (sip_is_initial_invite(msg))
        add_kind_of_call(details, msg);
    if (sip_is_reliable(msg))
        add(details, "100rel");
    add_media(details, msg, change);
    if (sip_param(sip_address_parse(sip_top_value(msg, SIP_H_CONTACT)).params, "isfocus").ptr)
        add(details, "isfocus");
    add_if_used(details, msg, SIP_H_P_EARLY_MEDIA);
    add_if_used(details, msg, SIP_H_RESOURCE_SHARE);
}

size_t label_write(struct buf *out, const struct sip_msg *msg, const char *change,
                   const char *repeat)
{
    const size_t start = out->len;
    write_title(out, msg);
    const size_t title_length = out->len - start;

    struct label_details details = {out, 0};
    const bool plainly_to_invite = msg->method == SIP_INVITE && msg->status < 200;
    if (!msg->is_request && msg->cseq_method.len && !plainly_to_invite)
        add_value(&details, "", msg->cseq_method);
    if (repeat)
        add(&details, repeat);
    else
        add_content(&details, msg, change);
    if (details.count)
        buf_add_char(out, ')');
    return title_length;
}

static void write_identity(struct buf *out, const char *before, span identity)
{
    if (identity.len == 0)
        return;
    buf_add_string(out, before);
    fit_clipped(out, identity, LONGEST_IDENTITY);
}

void label_write_call(struct buf *out, const struct call *call)
{
    size_t legs = 0;
    for (const struct leg *leg = call->legs; leg; leg = leg->next)
        legs++;
    buf_add_string(out, "call");
    write_identity(out, " from ", call_caller(call));
    write_identity(out, " to ", call_callee(call));
    write_identity(out, ", Call-ID ", call_id_of(call));
    if (legs > 1)
        buf_printf(out, " and %zu more", legs - 1);
}
