#include "trace/sipp/keywords.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"
#include "trace/sipp/link.h"

#define LOCAL "[local_ip]:[local_port]"
#define REMOTE "[remote_ip]:[remote_port]"

enum { DEFAULT_PORT = 5060 };

const enum sip_header_id sipp_copied_fields[] = {SIP_H_VIA, SIP_H_RECORD_ROUTE, SIP_H_FROM,
                                                 SIP_H_TO, SIP_H_CSEQ};

/* The keywords for a URI's host and port, if that is an address of the hop; or NULL. */
static const char *keywords_for_address(const struct sipp_step *step, span host_port)
{
    const struct endpoint *local = &step->envelope->from, *remote = &step->envelope->to;
    struct endpoint address;
    if (!endpoint_parse(host_port, &address) || address.kind == ENDPOINT_NAME)
        return NULL;
    const bool is_local = endpoint_same_host(&address, local);
    const bool is_remote = endpoint_same_host(&address, remote);
    const bool has_local_port = (address.port ? address.port : DEFAULT_PORT) == local->port;
    if (is_local && (!is_remote || has_local_port))
        return address.port ? LOCAL : "[local_ip]";
    /* SIPp has a remote address only when it places the call. */
    if (!is_remote || !step->msg->is_request || (step->dialog && step->dialog->msg->is_request))
        return NULL;
    return REMOTE;
}

/* Writes text in whose SIP URIs the addresses of the hop become keywords. */
static void write_with_addresses(struct sipp_cdata *cdata, const struct sipp_step *step, span text)
{
    const char *written = text.ptr;
    for (span rest = text; rest.len;) {
        size_t length = 0;
        while (length < rest.len && !is_space(rest.ptr[length]) &&
               !is_one_of(rest.ptr[length], "<>\","))
            length++;
        struct sip_uri uri;
        const char *keywords = sip_uri_parse(span_head(rest, length), &uri) && uri.host.len
                                   ? keywords_for_address(step, uri.host_port)
                                   : NULL;
        if (keywords) {
            sipp_cdata_text(cdata, span_between(written, uri.host_port.ptr));
            sipp_cdata_markup(cdata, "%s", keywords);
            written = span_end(uri.host_port);
        }
        rest = span_skip(rest, length + 1);
    }
    sipp_cdata_text(cdata, span_between(written, span_end(text)));
}

static void write_params_except(struct sipp_cdata *cdata, span params, const char *name)
{
    for (struct sip_param param; sip_cut_param(&params, &param);) {
        if (span_is_nocase(param.name, name))
            continue;
        sipp_cdata_markup(cdata, ";");
        sipp_cdata_text(cdata, span_between(param.name.ptr,
                                            span_end(param.value.len ? param.value : param.name)));
    }
}

static void write_local_tag(struct sipp_cdata *cdata, const struct sipp_step *step)
{
    if (step->first_with_tag)
        sipp_cdata_markup(cdata, ";tag=[pid]-[call_number]-%zu", step->first_with_tag->number);
}

static void write_without_tag(struct sipp_cdata *cdata, const struct sipp_step *step, span value)
{
    const span params = sip_address_parse(value).params;
    write_with_addresses(cdata, step, params.len ? span_between(value.ptr, params.ptr) : value);
    write_params_except(cdata, params, "tag");
}

/* RFC 3261 12.2.1.1. A callee's From and To are the To and From of the INVITE that it got. */
static void write_from(struct sipp_cdata *cdata, const struct sipp_step *request, span value)
{
    if (request->dialog && request->dialog->msg->is_request)
        sipp_cdata_markup(cdata, "[$to_%zu]", request->dialog->number);
    else
        write_without_tag(cdata, request, value);
    write_local_tag(cdata, request);
}

static void write_to(struct sipp_cdata *cdata, const struct sipp_step *request, span value)
{
    const struct sipp_step *dialog = request->dialog;
    if (dialog) {
        sipp_cdata_markup(cdata, "[$%s_%zu]", dialog->msg->is_request ? "from" : "to",
                          dialog->number);
        return;
    }
    write_without_tag(cdata, request, value);
    if (sip_tag(request->msg, SIP_H_TO).ptr)
        sipp_cdata_markup(cdata, "[peer_tag_param]");
}

/* The peer must reach SIPp, whatever the Contact named. In a refusal it names other targets. */
static void write_contact(struct sipp_cdata *cdata, const struct sipp_step *step, span value)
{
    const struct sip_address address = sip_address_parse(value);
    struct sip_uri uri;
    if (step->msg->status >= 300 || !sip_uri_parse(address.uri, &uri) || !uri.host.len) {
        write_with_addresses(cdata, step, value);
        return;
    }
    sipp_cdata_markup(cdata, "%s", address.bracketed ? "" : "<");
    sipp_cdata_text(cdata, span_between(value.ptr, uri.host_port.ptr));
    sipp_cdata_markup(cdata, LOCAL ";transport=[transport]");
    write_params_except(cdata, uri.params, "transport");
    sipp_cdata_markup(cdata, "%s", address.bracketed ? "" : ">");
    sipp_cdata_text(cdata, span_between(span_end(address.uri), span_end(value)));
}

static void write_value(struct sipp_cdata *cdata, const struct sipp_step *step,
                        const struct sip_header *header)
{
    span value = header->value;
    if (header->id == SIP_H_CALL_ID) {
        sipp_cdata_markup(cdata, "[call_id]");
    } else if (header->id == SIP_H_FROM) {
        write_from(cdata, step, value);
    } else if (header->id == SIP_H_TO) {
        write_to(cdata, step, value);
    } else if (header->id == SIP_H_CONTACT) {
        write_contact(cdata, step, value);
    } else if (header->id == SIP_H_RACK && step->reliable) {
        span_cut_word(&value);
        sipp_cdata_markup(cdata, "[$rseq_%zu]", step->reliable->number);
        sipp_cdata_text(cdata, value);
    } else {
        write_with_addresses(cdata, step, value);
    }
}

/* Whether the field is left out where it stands, as sipp_write_head() writes it anew. */
static bool is_replaced(const struct sipp_step *step, enum sip_header_id id)
{
    switch (id) {
    case SIP_H_VIA:
    case SIP_H_ROUTE:
    case SIP_H_RECORD_ROUTE:
    case SIP_H_CONTENT_LENGTH:
        return true;
    case SIP_H_FROM:
    case SIP_H_TO:
    case SIP_H_CSEQ:
        return !step->msg->is_request;
    case SIP_H_AUTHORIZATION:
    case SIP_H_PROXY_AUTHORIZATION:
        return step->challenge != NULL;
    default:
        return false;
    }
}

static void write_request_start(struct sipp_cdata *cdata, const struct sipp_step *request)
{
    const struct sipp_step *start = sipp_transaction_start(request);
    const bool is_in_dialog = sip_tag(start->msg, SIP_H_TO).ptr != NULL;
    sipp_cdata_text(cdata, request->msg->method_name);
    sipp_cdata_markup(cdata, " ");
    if (start->target)
        sipp_cdata_markup(cdata, "[$contact_%zu]", start->target->number);
    else if (is_in_dialog)
        sipp_cdata_markup(cdata, "[next_url]");
    else
        write_with_addresses(cdata, start, start->msg->uri);
    sipp_cdata_markup(cdata, " SIP/2.0");
    sipp_cdata_end_line(cdata);

    sipp_cdata_markup(cdata, "Via: SIP/2.0/[transport] " LOCAL ";branch=[branch");
    if (start != request)
        sipp_cdata_markup(cdata, "-%zu", request->index - start->index);
    const span via_params = sip_params_of(sip_top_value(start->msg, SIP_H_VIA));
    sipp_cdata_markup(cdata, "]%s", sip_param(via_params, "rport").ptr ? ";rport" : "");
    sipp_cdata_end_line(cdata);

    /* A preloaded route names the servers of the trace, and becomes the server under test. */
    if (is_in_dialog || sip_first(start->msg, SIP_H_ROUTE)) {
        sipp_cdata_markup(cdata, "%s", is_in_dialog ? "[routes]" : "Route: <sip:" REMOTE ";lr>");
        sipp_cdata_end_line(cdata);
    }
    if (request->challenge && !request->request) {
        sipp_cdata_markup(cdata, "[authentication]");
        sipp_cdata_end_line(cdata);
    }
}

static void write_response_start(struct sipp_cdata *cdata, const struct sipp_step *response)
{
    const struct sipp_step *request = response->request;
    const unsigned status = response->msg->status;
    const bool creates_dialog = sip_is_initial_invite(request->msg) && status > 100 && status < 300;
    sipp_cdata_markup(cdata, "SIP/2.0 %u ", status);
    sipp_cdata_text(cdata, response->msg->phrase);
    sipp_cdata_end_line(cdata);
    for (size_t i = 0; i < COUNT_OF(sipp_copied_fields); i++) {
        const enum sip_header_id id = sipp_copied_fields[i];
        if (id == SIP_H_RECORD_ROUTE && !creates_dialog && !sip_first(response->msg, id))
            continue;
        if (request->stored & SIPP_STORE_HEAD)
            sipp_cdata_markup(cdata, "[$%s_%zu]", sip_header_name(id), request->number);
        else
            sipp_cdata_markup(cdata, "[last_%s:]", sip_header_name(id));
        if (id == SIP_H_TO && !sip_tag(request->msg, SIP_H_TO).ptr)
            write_local_tag(cdata, response);
        sipp_cdata_end_line(cdata);
    }
}

void sipp_write_head(struct sipp_cdata *cdata, const struct sipp_step *step)
{
    const struct sip_msg *msg = step->msg;
    if (msg->is_request)
        write_request_start(cdata, step);
    else
        write_response_start(cdata, step);
    for (size_t i = 0; i < msg->header_count; i++) {
        const struct sip_header *header = &msg->headers[i];
        if (is_replaced(step, header->id))
            continue;
        if (header->value.len) {
            sipp_cdata_text(cdata, span_between(header->line.ptr, header->value.ptr));
            write_value(cdata, step, header);
        } else {
            sipp_cdata_text(cdata, span_trim_end(header->line));
        }
        sipp_cdata_end_line(cdata);
    }
    sipp_cdata_markup(cdata, "Content-Length: [len]");
}
