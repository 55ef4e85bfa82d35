#include "sip/uri/uri.h"

#include "base/endpoint.h"
#include "base/escape.h"

static inline span cut_until(span *rest, char one, char other)
{
    span taken = *rest;
    const char *at = span_chr(taken, one);
    taken.len = at ? (size_t)(at - taken.ptr) : taken.len;
    at = one == other ? NULL : span_chr(taken, other);
    taken.len = at ? (size_t)(at - taken.ptr) : taken.len;
    *rest = span_skip(*rest, taken.len);
    return taken;
}

/* [ user [ ":" password ] "@" ] host [ ":" port ] *( ";" param ) [ "?" headers ] */
static bool parse_sip(span rest, struct sip_uri *uri)
{
    if (span_chr(rest, '@')) {
        span userinfo = span_cut(&rest, '@');
        uri->user = cut_until(&userinfo, ':', ':');
        uri->password = userinfo.len ? span_skip(userinfo, 1) : NO_SPAN;
    }
    span host_port = uri->host_port = cut_until(&rest, ';', '?');
    const char *bracket = span_starts(host_port, "[") ? span_chr(host_port, ']') : NULL;
    if (bracket) {
        uri->host = span_between(host_port.ptr, bracket + 1);
        host_port = span_skip(host_port, uri->host.len);
    } else {
        uri->host = cut_until(&host_port, ':', ':');
    }
    if (host_port.len)
        uri->port = span_skip(host_port, host_port.ptr[0] == ':');
    uri->params = cut_until(&rest, '?', '?');
    uri->headers = rest.len ? span_skip(rest, 1) : NO_SPAN;
    return uri->host.len > 0;
}

static bool is_scheme(span name)
{
    for (size_t i = 1; i < name.len; i++)
        if (!is_alnum(name.ptr[i]) && !is_one_of(name.ptr[i], "+-."))
            return false;
    return name.len > 0 && is_alpha(name.ptr[0]);
}

bool sip_uri_parse(span text, struct sip_uri *uri)
{
    *uri = (struct sip_uri){0};
    span rest = text;
    const span scheme = cut_until(&rest, ':', ':');
    if (rest.len == 0 || !is_scheme(scheme))
        return false;
    rest = span_skip(rest, 1);
    if (span_is_nocase(scheme, "sip") || span_is_nocase(scheme, "sips")) {
        uri->scheme = scheme.len == 3 ? SIP_SCHEME_SIP : SIP_SCHEME_SIPS;
        return parse_sip(rest, uri);
    }
    if (span_is_nocase(scheme, "tel")) {
        uri->scheme = SIP_SCHEME_TEL;
        uri->user = cut_until(&rest, ';', ';');
        uri->params = rest;
    } else {
        uri->user = rest;
    }
    return true;
}

/* Only unreserved characters, escapes and those of `extra`. */
static bool is_made_of(span text, const char *extra)
{
    while (text.len) {
        bool escaped;
        const char c = percent_cut(&text, &escaped);
        if (!escaped && !is_alnum(c) && !is_one_of(c, "-_.!~*'()") && !is_one_of(c, extra))
            return false;
    }
    return true;
}

bool sip_host_is_valid(span host)
{
    struct endpoint address;
    if (span_starts(host, "["))
        return span_ends(host, "]") && endpoint_parse(host, &address) &&
               address.kind == ENDPOINT_IPV6;
    /* The underscore is outside the grammar, but 3GPP's own examples and real networks use it. */
    for (size_t i = 0; i < host.len; i++)
        if (!is_alnum(host.ptr[i]) && (i == 0 || !is_one_of(host.ptr[i], "-._")))
            return false;
    return host.len > 0;
}

static bool are_valid_params(span params)
{
    return is_made_of(params, "[]/:&+$;=") && !span_find(params, SPAN(";;")) &&
           !span_find(params, SPAN(";=")) && !span_ends(params, ";");
}

static bool is_valid_sip(const struct sip_uri *uri)
{
    uint64_t port;
    return (!uri->user.ptr || (uri->user.len && is_made_of(uri->user, "&=+$,;?/"))) &&
           is_made_of(uri->password, "&=+$,") && sip_host_is_valid(uri->host) &&
           (!uri->port.ptr || span_to_number(uri->port, UINT16_MAX, &port)) &&
           are_valid_params(uri->params) && is_made_of(uri->headers, "[]/?:+$&=");
}

bool sip_uri_is_valid(span text)
{
    struct sip_uri uri;
    if (!sip_uri_parse(text, &uri))
        return false;
    if (uri.scheme == SIP_SCHEME_TEL)
        return uri.user.len && is_made_of(uri.user, "+#") && are_valid_params(uri.params);
    if (uri.scheme == SIP_SCHEME_OTHER)
        return uri.user.len && is_made_of(uri.user, ";/?:@&=+$,[]#");
    return is_valid_sip(&uri);
}

span sip_uri_param(const struct sip_uri *uri, const char *name)
{
    for (span rest = uri->params; rest.len;) {
        span value = span_cut(&rest, ';');
        if (span_is_nocase(span_trim(span_cut(&value, '=')), name))
            return value;
    }
    return NO_SPAN;
}

bool sip_uri_is_gruu(span text)
{
    struct sip_uri uri;
    return sip_uri_parse(text, &uri) && uri.host.len && sip_uri_param(&uri, "gr").ptr;
}
