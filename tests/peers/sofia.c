#include <sofia-sip/msg.h>
#include <sofia-sip/msg_mime.h>
#include <sofia-sip/sdp.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_parser.h>
#include <sofia-sip/sip_util.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "peer.h"

static const char *add_part(su_home_t *home, const msg_content_type_t *type,
                            const msg_payload_t *payload, struct view *view)
{
    view->parts++;
    if (!type || !payload)
        return "a body has no type or no content";
    if (strcasecmp(type->c_type, "application/sdp") != 0)
        return NULL;
    sdp_parser_t *parser =
        sdp_parse(home, payload->pl_data, (issize_t)payload->pl_len, sdp_f_strict);
    const sdp_session_t *session = sdp_session(parser);
    for (const sdp_media_t *media = session ? session->sdp_media : NULL; media;
         media = media->m_next)
        view->streams++;
    sdp_parser_free(parser);
    return session ? NULL : "bad SDP";
}

static const char *add_body(su_home_t *home, const sip_t *sip, struct view *view)
{
    const msg_content_type_t *type = sip->sip_content_type;
    if (!type || strncasecmp(type->c_type, "multipart/", sizeof "multipart/" - 1) != 0)
        return add_part(home, type, sip->sip_payload, view);
    const msg_multipart_t *part = msg_multipart_parse(home, type, sip->sip_payload);
    const char *fault = part ? NULL : "bad multipart";
    for (; !fault && part; part = part->mp_next)
        fault = add_part(home, part->mp_content_type, part->mp_payload, view);
    return fault;
}

static const char *inspect(msg_t *msg, struct view *view)
{
    const sip_t *sip = sip_object(msg);
    if (!sip || msg_has_error(msg) || sip->sip_error)
        return "bad message";
    if (sip_sanity_check(sip) < 0)
        return "a mandatory field is missing or does not fit";
    if (sip->sip_request)
        snprintf(view->method, sizeof view->method, "%s", sip->sip_request->rq_method_name);
    else
        view->status = sip->sip_status->st_status;
    snprintf(view->call_id, sizeof view->call_id, "%s", sip->sip_call_id->i_id);
    /* Parsing a multipart into the message's own home would keep that from being released. */
    su_home_t home = SU_HOME_INIT(home);
    const char *fault = sip->sip_payload ? add_body(&home, sip, view) : NULL;
    su_home_deinit(&home);
    return fault;
}

const char *parse_with_sofia(const char *bytes, size_t size, struct view *view)
{
    /* The extended class parses P-Asserted-Identity, Alert-Info and others too. */
    static msg_mclass_t *fields;
    if (!fields)
        fields = sip_extend_mclass(NULL);
    msg_t *msg = msg_make(fields, 0, bytes, (ssize_t)size);
    const char *fault = msg ? inspect(msg, view) : "bad message";
    msg_destroy(msg);
    return fault;
}
