/* The values that name a user or a host: URIs, addresses and Via. */
#include "check/syntax/grammar.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* A letter, a digit, a hyphen or a dot. */
static bool is_name_char(char c)
{
    return (unsigned char)((c | 0x20) - 'a') < 26 ||
           ((unsigned char)(c - '-') <= '9' - '-' && c != '/');
}

static span skip_name(span text)
{
    size_t length = 0;
    while (length < text.len && is_name_char(text.ptr[length]))
        length++;
    return length && is_alnum(text.ptr[0]) ? span_skip(text, length) : text;
}

/* Most URIs are no more than sip:[[+]name@]name[:port], which one pass shows to be valid. */
static bool is_plain_uri(span uri)
{
    if (!span_starts(uri, "sip:"))
        return false;
    const bool global = span_starts(uri, "sip:+");
    span host = span_skip(uri, strlen("sip:") + global), rest = skip_name(host);
    if (span_starts(rest, "@") && rest.len < host.len)
        rest = skip_name(host = span_skip(rest, 1));
    else if (global)
        return false;
    return rest.len < host.len &&
           (rest.len == 0 || (rest.ptr[0] == ':' && rest.len <= strlen(":9999") &&
                              span_is_digits(span_skip(rest, 1))));
}

/* A bare # in a dial code, and the third colon that RFC 5118 4.10 asks receivers to bear. */
static bool is_nearly_valid(span uri)
{
    char relaxed[256];
    size_t length = 0;
    if (uri.len > sizeof relaxed)
        return false;
    for (; uri.len; uri = span_skip(uri, 1))
        if (!span_starts(uri, ":::"))
            relaxed[length++] = (char)(uri.ptr[0] == '#' ? '*' : uri.ptr[0]);
    return sip_uri_is_valid((span){relaxed, length});
}

bool scan_uri(struct scan *scan, span uri)
{
    struct sip_uri parts;
    if (is_plain_uri(uri) || sip_uri_is_valid(uri))
        return true;
    if (is_nearly_valid(uri)) {
        scan_blemish(scan, uri, span_chr(uri, '#') ? "%23 for #" : "two colons, not three");
        return true;
    }
    return scan_fail(scan, uri,
                     span_starts(uri, "<")                    ? "a URI without angle brackets"
                     : !sip_uri_parse(span_trim(uri), &parts) ? "a URI, with a scheme such as sip:"
                     : span_chr(uri, ' ')                     ? "a URI without spaces"
                                                              : "a well-formed URI");
}

/* Takes a display name, if "<" follows one. */
static bool read_display_name(struct scan *scan)
{
    span name;
    scan->rest = span_trim_start(scan->rest);
    if (span_starts(scan->rest, "\""))
        return scan_quoted(scan, &name);
    size_t length = 0;
    while (length < scan->rest.len && scan->rest.ptr[length] != '<' &&
           scan->rest.ptr[length] != ':')
        length++;
    if (length == 0 || !span_starts(span_skip(scan->rest, length), "<"))
        return true;
    name = span_trim(scan_cut(scan, length));
    if (span_chr(name, ',') || span_chr(name, ';') || span_chr(name, '"'))
        return scan_fail(scan, name, "quotes around such a display name");
    if (!scan_is_token_or(name, " \t\r\n"))
        scan_blemish(scan, name, "quotes around such a display name");
    return true;
}

/* (name-addr / addr-spec) *(";" generic-param) */
static bool read_address(struct scan *scan, bool needs_brackets)
{
    const span start = span_trim_start(scan->rest);
    if (!read_display_name(scan))
        return false;
    const bool named = scan->rest.ptr != start.ptr;
    if (sip_cut_mark(&scan->rest, '<')) {
        if (!span_chr(scan->rest, '>'))
            return scan_fail(scan, start, "a closing angle bracket");
        return scan_uri(scan, span_cut(&scan->rest, '>')) && scan_params(scan);
    }
    const span uri = scan_word(scan);
    if (named || needs_brackets || span_chr(uri, '?'))
        return scan_fail(scan, start, "angle brackets around the URI");
    return scan_uri(scan, uri) && scan_params(scan);
}

bool scan_address(struct scan *scan)
{
    return read_address(scan, false);
}

bool scan_bracketed_address(struct scan *scan)
{
    return read_address(scan, true);
}

/* Contact and Accept-Contact may have a star in place of the address. */
bool scan_contact(struct scan *scan)
{
    span after = scan->rest;
    if (!span_is(sip_cut_token(&after), "*") || span_starts(span_trim_start(after), "<"))
        return scan_address(scan);
    scan->rest = after;
    return scan_params(scan);
}

static bool read_protocol(struct scan *scan)
{
    span *rest = &scan->rest;
    if (span_starts(*rest, "SIP/2.0/"))
        return scan_cut(scan, strlen("SIP/2.0/")).len;
    return sip_cut_token(rest).len && sip_cut_mark(rest, '/') && sip_cut_token(rest).len &&
           sip_cut_mark(rest, '/');
}

/* via-parm = token "/" token "/" token LWS host [":" port] *(";" via-params) */
bool scan_via(struct scan *scan)
{
    span *rest = &scan->rest;
    const span start = span_trim_start(*rest);
    if (!read_protocol(scan) || !sip_cut_token(rest).len)
        return scan_fail(scan, start, "a protocol such as SIP/2.0/UDP, and a host");
    *rest = span_trim_start(*rest);
    const char *bracket = span_starts(*rest, "[") ? span_chr(*rest, ']') : NULL;
    const span after_name = skip_name(*rest);
    const bool plain = after_name.len < rest->len &&
                       (after_name.len == 0 || !sip_is_token_char(after_name.ptr[0]));
    const span host = bracket ? scan_cut(scan, (size_t)(bracket - rest->ptr) + 1)
                      : plain ? scan_cut(scan, rest->len - after_name.len)
                              : sip_cut_token(rest);
    if (!plain && !sip_host_is_valid(host))
        return scan_fail(scan, host.len ? host : start, "a host name or an address");
    if (sip_cut_mark(rest, ':') && !scan_up_to(scan, UINT16_MAX, "a port number"))
        return false;
    return scan_params(scan);
}
