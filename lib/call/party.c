#include "call/party.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

bool party_was_diverted(const struct sip_msg *invite)
{
    struct sip_uri uri;
    return span_chr(invite->uri, ';') && sip_uri_parse(invite->uri, &uri) &&
           sip_uri_param(&uri, "cause").len;
}

/* The Request-URI alone will not do: on the last hop it is the handset's address (RFC 7315 4.2). */
span party_called(const struct sip_msg *msg)
{
    span uri = sip_uri_of(msg, SIP_H_P_CALLED_PARTY_ID);
    if (uri.len == 0)
        uri = party_was_diverted(msg) ? msg->uri : sip_uri_of(msg, SIP_H_TO);
    if (uri.len == 0)
        uri = msg->uri;
    const char *cause = span_chr(uri, ';') ? span_find(uri, SPAN(";cause=")) : NULL;
    return cause ? span_between(uri.ptr, cause) : uri;
}

span party_calling(const struct sip_msg *msg)
{
    const span from = sip_uri_of(msg, SIP_H_FROM);
    const bool anonymous =
        from.len == 0 || span_starts_nocase(from, "sip:anonymous@") || span_ends(from, ".invalid");
    const span asserted =
        anonymous && msg->is_request ? sip_uri_of(msg, SIP_H_P_ASSERTED_IDENTITY) : NO_SPAN;
    return asserted.len ? asserted : from;
}

bool party_is_called(const struct sip_msg *invite, span user)
{
    return sip_same_user(invite->uri, user) || sip_same_user(party_called(invite), user);
}

enum served_user party_served(const struct sip_msg *request)
{
    if (sip_first(request, SIP_H_P_SERVED_USER)) {
        const span params = sip_address_parse(sip_value(request, SIP_H_P_SERVED_USER)).params,
                   session_case = sip_param(params, "sescase");
        if (span_is_nocase(session_case, "term"))
            return SERVES_CALLEE;
        /* orig-cdiv is the originating case after a diversion (RFC 8498). */
        if (span_is_nocase(session_case, "orig") || sip_param(params, "orig-cdiv").ptr)
            return SERVES_CALLER;
    }
    struct sip_values routes = sip_values(request, SIP_H_ROUTE);
    struct sip_uri uri;
    for (span route; sip_next_value(&routes, &route);)
        if (sip_uri_parse(sip_address_parse(route).uri, &uri) && sip_uri_param(&uri, "orig").ptr)
            return SERVES_CALLER;
    return SERVES_UNSTATED;
}
