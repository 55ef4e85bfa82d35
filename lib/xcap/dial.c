#include "xcap/dial.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/escape.h"
#include "base/table/hash.h"
#include "sip/compose.h"
#include "sip/fields.h"
#include "sip/sdp/sdp.h"
#include "sip/uri/uri.h"
#include "xcap/dial_code.h"

enum {
    STATUS_OK = 200,
    STATUS_BAD_REQUEST = 400,
    STATUS_FORBIDDEN = 403,
    STATUS_NOT_FOUND = 404,
    STATUS_METHOD_NOT_ALLOWED = 405,
    STATUS_NO_DIALOG = 481,
    STATUS_NOT_ACCEPTABLE_HERE = 488,
    STATUS_SERVER_ERROR = 500,
};

/* The home domain, which each form of the Request-URI names. */
static span own_host(const struct sip_msg *request)
{
    struct sip_uri uri;
    sip_uri_parse(request->uri, &uri);
    const span host = uri.host.len ? uri.host : sip_uri_param(&uri, "phone-context");
    return sip_host_is_valid(host) ? host : SPAN("as.invalid");
}

static uint64_t identifier_for(const struct sip_msg *request)
{
    return hash_stable(hash_stable(0, sip_value(request, SIP_H_CALL_ID)),
                       sip_tag(request, SIP_H_FROM));
}

static void respond(const struct sip_msg *request, unsigned status, const char *text,
                    struct sip_draft *response)
{
    char tag[24];
    snprintf(tag, sizeof tag, "%012" PRIx64, identifier_for(request) >> 16);
    sip_compose_response(response, request, status, span_of(tag));

    struct buf visible = {0}, warning = {0};
    escape_visible(&visible, span_of(text));
    buf_printf(&warning, "399 %.*s \"", SPAN_ARG(own_host(request)));
    for (size_t i = 0; i < visible.len; i++)
        buf_printf(&warning, "%s%c", is_one_of(visible.ptr[i], "\"\\") ? "\\" : "", visible.ptr[i]);
    buf_add_char(&warning, '"');
    sip_draft_add(response, SIP_H_WARNING, buf_span(&warning));
    buf_free(&visible);
    buf_free(&warning);
}

void dial_answer_failure(const struct sip_msg *request, const char *cause,
                         struct sip_draft *response)
{
    respond(request, STATUS_SERVER_ERROR, cause, response);
}

/* RFC 3264 6: a stream of plain audio is accepted with its first format, but stays inactive. */
static void write_answered_stream(struct buf *out, const struct sdp_section *stream)
{
    span formats = sdp_formats(stream);
    const span format = span_cut_word(&formats);
    const bool accepted = !stream->rejected && span_is(stream->media, "audio") &&
                          span_starts(sdp_protocol(stream), "RTP/AVP");
    buf_printf(out, "m=%.*s %d %.*s %.*s\r\n", SPAN_ARG(stream->media), accepted ? 9 : 0,
               SPAN_ARG(sdp_protocol(stream)), SPAN_ARG(format));
    if (!accepted)
        return;
    for (span rest = stream->text; rest.len;) {
        const span line = span_cut_line(&rest);
        span value = line;
        const span name = span_cut(&value, ':');
        if ((span_is(name, "a=rtpmap") || span_is(name, "a=fmtp")) &&
            span_equal(span_cut_word(&value), format))
            buf_printf(out, "%.*s\r\n", SPAN_ARG(line));
    }
    buf_add_string(out, "a=inactive\r\n");
}

/* RFC 3261 13.3.1.4: the 200 has the answer, or an offer if the INVITE had none. */
static bool write_sdp(struct buf *out, const struct sip_msg *request, struct error *error)
{
    const span text = sip_sdp_text(request);
    struct sdp offer = {0};
    if (text.len && !sdp_parse(&offer, text, error))
        return false;
    const char *address = span_find(text, SPAN("c=IN IP6")) ? "IN IP6 ::" : "IN IP4 0.0.0.0";
    const span times = sdp_line_value(&offer.session, "t=");
    buf_printf(out, "v=0\r\no=- %" PRIu64 " 1 %s\r\ns=-\r\nc=%s\r\nt=%.*s\r\n",
               identifier_for(request) >> 33, address, address,
               SPAN_ARG(times.len ? times : SPAN("0 0")));
    for (size_t i = 0; i < offer.stream_count; i++)
        write_answered_stream(out, &offer.streams[i]);
    if (text.len == 0)
        buf_add_string(out, "m=audio 9 RTP/AVP 0\r\na=inactive\r\n");
    return true;
}

static bool comes_from(const struct sip_msg *request, span user)
{
    struct sip_values asserted = sip_values(request, SIP_H_P_ASSERTED_IDENTITY);
    for (span value; sip_next_value(&asserted, &value);)
        if (sip_same_user(sip_address_parse(value).uri, user))
            return true;
    return !sip_first(request, SIP_H_P_ASSERTED_IDENTITY) &&
           sip_same_user(sip_uri_of(request, SIP_H_FROM), user);
}

/* This and the next two return the status, and put the words for it in `text`. */
static unsigned check_request(const struct sip_msg *request, span user, struct error *text)
{
    static const enum sip_header_id mandatory[] = {SIP_H_VIA, SIP_H_FROM, SIP_H_TO, SIP_H_CALL_ID,
                                                   SIP_H_CSEQ};
    for (size_t i = 0; i < COUNT_OF(mandatory); i++) {
        if (!sip_first(request, mandatory[i])) {
            fail(text, "%s is missing", sip_header_name(mandatory[i]));
            return STATUS_BAD_REQUEST;
        }
    }
    if (!sip_is_initial_invite(request)) {
        fail(text, "a dial code comes in an initial INVITE");
        return sip_tag(request, SIP_H_TO).ptr || request->method == SIP_CANCEL
                   ? STATUS_NO_DIALOG
                   : STATUS_METHOD_NOT_ALLOWED;
    }
    fail(text, "the settings are another user's");
    return user.ptr && !comes_from(request, user) ? STATUS_FORBIDDEN : STATUS_OK;
}

static unsigned tell_state(const struct xml_file *file, const struct service_switch *which,
                           const struct group *group, struct error *text)
{
    enum service_state state;
    if (!switch_state(file, which, group, &state, text))
        return STATUS_SERVER_ERROR;
    const span subject =
        which->pilot.len ? which->pilot : span_of(simservs_element_name(which->service, false));
    fail(text, "%.*s is %s", SPAN_ARG(xml_excerpt(subject)), service_state_name(state));
    return STATUS_OK;
}

static unsigned carry_out(span uri, const struct server_settings *settings,
                          struct stored_document *stored, struct error *text)
{
    struct dial_code code;
    *text = stored->fault;
    if (!stored->readable)
        return STATUS_SERVER_ERROR;
    if (!dial_code_parse(uri, settings, &stored->file, &code, text))
        return STATUS_NOT_FOUND;
    if (code.action == DIAL_INTERROGATE)
        return tell_state(&stored->file, &code.which, settings->group, text);
    if (!switch_check_free(&stored->file, &code.which, settings->group, text))
        return STATUS_FORBIDDEN;

    struct xml_file result = {0};
    unsigned status = STATUS_SERVER_ERROR;
    if (stored_check_editable(stored, text) &&
        switch_set(&stored->file, &code.which, code.action == DIAL_ACTIVATE, &result, text))
        status = tell_state(&result, &code.which, settings->group, text);
    if (status == STATUS_OK)
        stored_replace(stored, &result);
    xml_file_free(&result);
    return status;
}

void dial_answer(const struct sip_msg *request, const struct server_settings *settings,
                 struct stored_document *stored, struct sip_draft *response)
{
    struct error text;
    struct buf sdp = {0}, contact = {0};
    unsigned status = check_request(request, settings->user, &text);
    if (status == STATUS_OK)
        status = write_sdp(&sdp, request, &text) ? carry_out(request->uri, settings, stored, &text)
                                                 : STATUS_NOT_ACCEPTABLE_HERE;
    respond(request, status, text.text, response);
    if (status == STATUS_METHOD_NOT_ALLOWED)
        sip_draft_add(response, SIP_H_ALLOW, SPAN("INVITE, ACK"));
    if (status == STATUS_OK) {
        buf_printf(&contact, "<%s:%.*s>",
                   span_starts_nocase(request->uri, "sips:") ? "sips" : "sip",
                   SPAN_ARG(own_host(request)));
        sip_draft_add(response, SIP_H_CONTACT, buf_span(&contact));
        sip_draft_set_body(response, SDP_MEDIA_TYPE, buf_span(&sdp));
    }
    buf_free(&contact);
    buf_free(&sdp);
}
