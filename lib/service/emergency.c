#include "service/emergency.h"

#include "sip/fields.h"
#include "sip/uri/uri.h"

bool emergency_is_uri(span text)
{
    struct sip_uri uri;
    if (span_is_nocase(text, "urn:service:sos") || span_starts_nocase(text, "urn:service:sos."))
        return true;
    if (!sip_uri_parse(text, &uri))
        return false;
    /* A plain sip:112@host is as likely an extension of a PBX. */
    const bool is_number =
        uri.scheme == SIP_SCHEME_TEL || span_chr(uri.user, ';') || sip_uri_param(&uri, "user").len;
    const span number = span_cut(&uri.user, ';');
    return is_number && (span_is(number, "112") || span_is(number, "911"));
}

bool emergency_shown_by(const struct sip_msg *msg)
{
    if (emergency_is_uri(msg->uri) || emergency_is_uri(sip_uri_of(msg, SIP_H_TO)))
        return true;
    if (msg->is_request || msg->method != SIP_INVITE || msg->status >= 300)
        return false;
    /* The network tells a UE that did not know by the identity that it asserts for the callee. */
    struct sip_values values = sip_values(msg, SIP_H_P_ASSERTED_IDENTITY);
    for (span value; sip_next_value(&values, &value);)
        if (emergency_is_uri(sip_address_parse(value).uri))
            return true;
    return false;
}

bool emergency_is_callback(const struct sip_msg *invite)
{
    return sip_lists(invite, SIP_H_PRIORITY, "psap-callback");
}
