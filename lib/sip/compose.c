#include "sip/compose.h"

#include "sip/fields.h"

static void copy_fields(struct buf *out, const struct sip_msg *msg, enum sip_header_id id)
{
    SIP_EACH_HEADER (header, msg, id)
        sip_write_field(out, id, header->value);
}

static void finish(struct sip_draft *draft, struct buf *text)
{
    buf_add_string(text, "Content-Length: 0\r\n\r\n");
    sip_draft_start(draft, buf_span(text));
    buf_free(text);
}

void sip_compose_response(struct sip_draft *draft, const struct sip_msg *request, unsigned status,
                          span to_tag)
{
    struct buf text = {0};
    buf_printf(&text, "SIP/2.0 %u %s\r\n", status, sip_status_phrase(status));
    copy_fields(&text, request, SIP_H_VIA);
    /* 12.1.1: a response that may make a dialog returns the route that was recorded. */
    if (status < 300 && sip_is_initial_invite(request))
        copy_fields(&text, request, SIP_H_RECORD_ROUTE);
    copy_fields(&text, request, SIP_H_FROM);
    buf_add_string(&text, "To: ");
    buf_add(&text, sip_value(request, SIP_H_TO));
    if (to_tag.len && !sip_tag(request, SIP_H_TO).ptr) {
        buf_add_string(&text, ";tag=");
        buf_add(&text, to_tag);
    }
    buf_add_string(&text, "\r\n");
    copy_fields(&text, request, SIP_H_CALL_ID);
    copy_fields(&text, request, SIP_H_CSEQ);
    finish(draft, &text);
}

void sip_compose_request(struct sip_draft *draft, const struct sip_request *request)
{
    struct buf text = {0};
    buf_printf(&text, "%.*s ", SPAN_ARG(request->method));
    buf_add(&text, request->uri);
    buf_add_string(&text, " SIP/2.0\r\n");
    sip_write_field(&text, SIP_H_VIA, request->via);
    buf_printf(&text, "Max-Forwards: %d\r\n", SIP_INITIAL_MAX_FORWARDS);
    if (request->route.len)
        sip_write_field(&text, SIP_H_ROUTE, request->route);
    sip_write_field(&text, SIP_H_FROM, request->from);
    sip_write_field(&text, SIP_H_TO, request->to);
    sip_write_field(&text, SIP_H_CALL_ID, request->call_id);
    buf_printf(&text, "CSeq: %u %.*s\r\n", request->cseq, SPAN_ARG(request->method));
    finish(draft, &text);
}

static void compose_in_transaction(struct sip_draft *draft, const char *method,
                                   const struct sip_msg *invite, const struct sip_msg *source_of_to)
{
    sip_compose_request(draft, &(struct sip_request){
                                   .method = span_of(method),
                                   .uri = invite->uri,
                                   .via = sip_top_value(invite, SIP_H_VIA),
                                   .from = sip_value(invite, SIP_H_FROM),
                                   .to = sip_value(source_of_to, SIP_H_TO),
                                   .call_id = sip_value(invite, SIP_H_CALL_ID),
                                   .cseq = invite->cseq,
                               });
    sip_draft_copy(draft, invite, SIP_H_ROUTE);
}

void sip_compose_cancel(struct sip_draft *draft, const struct sip_msg *invite)
{
    compose_in_transaction(draft, "CANCEL", invite, invite);
}

void sip_compose_failure_ack(struct sip_draft *draft, const struct sip_msg *invite,
                             const struct sip_msg *response)
{
    compose_in_transaction(draft, "ACK", invite, response);
}
