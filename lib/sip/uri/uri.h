/* SIP, tel and other URIs: their parts and their comparison. Views are of the text parsed. */
#ifndef MMTEL_SIP_URI_URI_H
#define MMTEL_SIP_URI_URI_H

#include "base/buf.h"

enum sip_scheme { SIP_SCHEME_OTHER, SIP_SCHEME_SIP, SIP_SCHEME_SIPS, SIP_SCHEME_TEL };

struct sip_uri {
    enum sip_scheme scheme;
    span user; /* a tel URI's number; all after the colon in another scheme */
    span password;
    span host; /* with the brackets of an IPv6 reference */
    span port;
    span host_port;
    span params;  /* from the first semicolon on */
    span headers; /* after the question mark */
};

/* Lenient: false only if there is no scheme, or a SIP URI has no host. */
bool sip_uri_parse(span text, struct sip_uri *uri);

/*
 * Strict: RFC 3261 25.1 for SIP, RFC 3966 3 for a tel number, absoluteURI for the rest. A valid
 * URI holds no space, control, quote or angle bracket, so it is safe to write into a header field.
 */
bool sip_uri_is_valid(span text);

/* A host name, an IPv4 address or an IPv6 reference. */
bool sip_host_is_valid(span host);

/* A parameter's value: empty if it has none, absent if the parameter is. */
span sip_uri_param(const struct sip_uri *uri, const char *name);

/* RFC 3261 19.1.4 and RFC 3966 4. */
bool sip_uri_equal(span a, span b);

/*
 * Adds the form by which a user is recognised: without parameters or port, and the same for a
 * telephone number whether it is written as a tel or a SIP URI.
 */
void sip_user_key(struct buf *out, span text);
bool sip_same_user(span a, span b);

/* Telephone numbers, whatever their visual separators. */
bool sip_same_number(span a, span b);

/* RFC 5627 4.5. */
bool sip_uri_is_gruu(span text);

#endif
