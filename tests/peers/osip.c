#include <osipparser2/osip_parser.h>
#include <osipparser2/sdp_message.h>
#include <stdio.h>
#include <strings.h>

#include "peer.h"

static const char *add_part(const osip_content_type_t *type, const osip_body_t *body,
                            struct view *view)
{
    view->parts++;
    if (!type || !type->subtype)
        return "a body has no type";
    if (strcasecmp(type->subtype, "sdp") != 0)
        return NULL;
    sdp_message_t *sdp;
    if (sdp_message_init(&sdp) != OSIP_SUCCESS)
        return "out of memory";
    const bool parsed = sdp_message_parse(sdp, body->body) == OSIP_SUCCESS;
    view->streams += osip_list_size(&sdp->m_medias);
    sdp_message_free(sdp);
    return parsed ? NULL : "bad SDP";
}

static const char *inspect(const osip_message_t *msg, struct view *view)
{
    if (!msg->from || !msg->to || !msg->call_id || !msg->cseq || osip_list_size(&msg->vias) < 1)
        return "a mandatory field is missing";
    const char *host = msg->call_id->host, *fault = NULL;
    view->status = msg->status_code;
    snprintf(view->method, sizeof view->method, "%s", msg->sip_method ? msg->sip_method : "");
    snprintf(view->call_id, sizeof view->call_id, "%s%s%s", msg->call_id->number, host ? "@" : "",
             host ? host : "");
    for (int i = 0; !fault && i < osip_list_size(&msg->bodies); i++) {
        const osip_body_t *body = osip_list_get(&msg->bodies, i);
        fault = add_part(body->content_type ? body->content_type : msg->content_type, body, view);
    }
    return fault;
}

const char *parse_with_osip(const char *bytes, size_t size, struct view *view)
{
    static bool started;
    osip_message_t *msg;
    if (!started)
        started = parser_init() == OSIP_SUCCESS;
    if (!started || osip_message_init(&msg) != OSIP_SUCCESS)
        return "the parser does not start";
    const char *fault =
        osip_message_parse(msg, bytes, size) == OSIP_SUCCESS ? inspect(msg, view) : "bad message";
    osip_message_free(msg);
    return fault;
}
