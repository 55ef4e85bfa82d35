/* URIs of every scheme, and the addresses that hold them. */
#include "sip/uri/uri.h"
#include "base/escape.h"
#include "scrub/rules.h"
#include "sip/scan.h"

bool scrub_starts_uri(span text)
{
    return text.len > strlen("sip:") && (text.ptr[3] == ':' || text.ptr[4] == ':') &&
           (span_starts_nocase(text, "sip:") || span_starts_nocase(text, "sips:") ||
            span_starts_nocase(text, "tel:") || span_starts_nocase(text, "urn:"));
}

/* Escapes what has been added since `start`, but for the characters that `original` has bare. */
static void escape_like(struct buf *out, size_t start, span original)
{
    char spared[128] = "-_.!~*'()[]/?:+$";
    size_t count = strlen(spared);
    while (original.len) {
        bool escaped;
        const char c = percent_cut(&original, &escaped);
        if (!escaped && c >= ' ' && c <= '~' && !is_one_of(c, spared))
            spared[count++] = c;
    }
    struct buf plain = {0};
    buf_add(&plain, span_skip(buf_span(out), start));
    out->len = start;
    percent_encode(out, buf_span(&plain), spared);
    buf_free(&plain);
}

void scrub_escaped_uri(struct scrubber *scrubber, struct buf *out, span value)
{
    const size_t start = out->len;
    struct buf uri = {0};
    percent_decode(&uri, value);
    scrub_uri(scrubber, out, buf_span(&uri));
    escape_like(out, start, value);
    buf_free(&uri);
}

/* RFC 3261 19.1.1: NAME=VALUE after the "?" is a header field, such as Replaces in a Refer-To. */
static void scrub_uri_header(struct scrubber *scrubber, struct buf *out, span text)
{
    span escaped = text;
    const span name = span_cut(&escaped, '=');
    if (name.len == text.len) {
        scrub_tokens(scrubber, out, text);
        return;
    }
    scrub_label(scrubber, out, name);
    buf_add_char(out, '=');
    const size_t start = out->len;
    struct buf value = {0};
    percent_decode(&value, escaped);
    scrub_field_value(
        scrubber, out,
        &(struct sip_header){.name = name, .value = buf_span(&value), .id = sip_header_id(name)});
    escape_like(out, start, escaped);
    buf_free(&value);
}

static void scrub_uri_headers(struct scrubber *scrubber, struct buf *out, span headers)
{
    buf_add_char(out, '?');
    scrub_list(scrubber, out, headers, '&', scrub_uri_header);
}

/*
 * RFC 3966 5.1.5: a local number and a phone-context such as +4930 are two halves of one global
 * number, so they are replaced as one. False, with nothing added, for any other subscriber.
 */
static bool scrub_split_number(struct scrubber *scrubber, struct buf *out, span number, span params)
{
    const span context = sip_uri_param(&(struct sip_uri){.params = params}, "phone-context");
    enum { LONGEST_EXTENSION = 6 };
    /* A longer number that starts with 0 is a national one, and whole without its context. */
    if (!span_starts(context, "+") || number.len == 0 || !is_digit(number.ptr[0]) ||
        span_chr(number, '%') || (number.ptr[0] == '0' && number.len > LONGEST_EXTENSION))
        return false;
    struct buf global = {0}, replaced = {0};
    buf_add(&global, context);
    buf_add(&global, number);
    const bool is_number = scrub_number(scrubber, &replaced, buf_span(&global));
    if (is_number) {
        const size_t split = replaced.len - number.len;
        buf_add(out, span_skip(buf_span(&replaced), split));
        scrub_params(scrubber, out, span_between(params.ptr, context.ptr));
        buf_add(out, span_head(buf_span(&replaced), split));
        scrub_params(scrubber, out, span_between(span_end(context), span_end(params)));
    }
    buf_free(&global);
    buf_free(&replaced);
    return is_number;
}

/* A user part or a tel number, either of which may have parameters. */
static void scrub_subscriber(struct scrubber *scrubber, struct buf *out, span text)
{
    span rest = text;
    const span user = span_cut(&rest, ';'), params = span_skip(text, user.len);
    if (params.len && scrub_split_number(scrubber, out, user, params))
        return;
    scrub_user(scrubber, out, user);
    scrub_params(scrubber, out, params);
}

static void scrub_sip_uri(struct scrubber *scrubber, struct buf *out, const struct sip_uri *uri)
{
    if (uri->user.ptr) {
        scrub_subscriber(scrubber, out, uri->user);
        if (uri->password.ptr) {
            buf_add_char(out, ':');
            scrub_remove(scrubber, out, uri->password);
        }
        buf_add_char(out, '@');
    }
    scrub_host_port(scrubber, out, uri->host_port);
    scrub_params(scrubber, out, uri->params);
    if (uri->headers.ptr)
        scrub_uri_headers(scrubber, out, uri->headers);
}

/* What follows "tel:". RFC 3966 has no headers, but servers put them in History-Info all the same.
 */
static void scrub_tel_uri(struct scrubber *scrubber, struct buf *out, span text)
{
    const bool has_headers = span_chr(text, '?') != NULL;
    scrub_subscriber(scrubber, out, span_cut(&text, '?'));
    if (has_headers)
        scrub_uri_headers(scrubber, out, text);
}

/* Copies `prefix` from the start of `rest`, if it is there. */
static bool pass_prefix(struct buf *out, span *rest, const char *prefix)
{
    if (!span_starts_nocase(*rest, prefix))
        return false;
    buf_add(out, span_head(*rest, strlen(prefix)));
    *rest = span_skip(*rest, strlen(prefix));
    return true;
}

static bool is_public_urn(span name)
{
    static const char *const namespaces[] = {"service", "alert", "urn-7", "3gpp",
                                             "ietf",    "oma",   "etsi"};
    span rest = name;
    const span namespace = span_cut(&rest, ':');
    for (size_t i = 0; i < COUNT_OF(namespaces); i++)
        if (span_is_nocase(namespace, namespaces[i]))
            return scrub_is_label(name, "-_.:");
    return false;
}

/* What follows "urn:". */
static void scrub_urn(struct scrubber *scrubber, struct buf *out, span text)
{
    scrub_rule *rule = pass_prefix(out, &text, "uuid:")        ? scrub_uuid
                       : pass_prefix(out, &text, "gsma:imei:") ? scrub_imei
                                                               : scrub_tokens;
    span rest = text;
    const span name = span_cut(&rest, ';');
    if (is_public_urn(name))
        buf_add(out, name);
    else
        rule(scrubber, out, name);
    scrub_params(scrubber, out, span_skip(text, name.len));
}

/* The path and query of a web address can hold anything, a key included. */
static void scrub_web_address(struct scrubber *scrubber, struct buf *out, span text)
{
    span path = text;
    const span authority = span_cut(&path, '/');
    if (span_chr(authority, '@') || span_chr(authority, '?'))
        scrub_secret(scrubber, out, authority);
    else
        scrub_host_port(scrubber, out, authority);
    buf_add_string(out, authority.len < text.len ? "/" : "");
    scrub_secret(scrubber, out, path);
}

static void scrub_by_scheme(struct scrubber *scrubber, struct buf *out, span text)
{
    struct sip_uri uri;
    span rest = text;
    if (sip_uri_parse(text, &uri) && uri.host.len) {
        buf_add(out, span_head(text, strlen(uri.scheme == SIP_SCHEME_SIP ? "sip:" : "sips:")));
        scrub_sip_uri(scrubber, out, &uri);
    } else if (pass_prefix(out, &rest, "tel:")) {
        scrub_tel_uri(scrubber, out, rest);
    } else if (pass_prefix(out, &rest, "urn:")) {
        scrub_urn(scrubber, out, rest);
    } else if (pass_prefix(out, &rest, "http://") || pass_prefix(out, &rest, "https://")) {
        scrub_web_address(scrubber, out, rest);
    } else {
        /* A SIP URI with no host must not be found again as a URI in the text. */
        if (!pass_prefix(out, &rest, "sip:"))
            pass_prefix(out, &rest, "sips:");
        scrub_tokens(scrubber, out, rest);
    }
}

void scrub_uri(struct scrubber *scrubber, struct buf *out, span value)
{
    scrubber->uri_depth++;
    (scrubber->uri_depth > MAX_SCRUB_DEPTH ? scrub_remove : scrub_by_scheme)(scrubber, out, value);
    scrubber->uri_depth--;
}

/* [display-name] "<" URI ">", or a bare URI. */
void scrub_address(struct scrubber *scrubber, struct buf *out, span value)
{
    const size_t quoted = sip_quoted_length(value);
    if (quoted)
        scrub_quoted(scrubber, out, span_head(value, quoted), scrub_name);
    span rest = span_skip(value, quoted);
    pass_prefix(out, &rest, "\""); /* one that is never closed */
    if (!span_chr(rest, '<')) {
        scrub_trimmed(scrubber, out, rest, scrub_uri);
        return;
    }
    scrub_trimmed(scrubber, out, span_cut(&rest, '<'), scrub_bare_name);
    buf_add_char(out, '<');
    const bool closed = span_chr(rest, '>') != NULL;
    scrub_trimmed(scrubber, out, span_cut(&rest, '>'), scrub_uri);
    if (closed)
        buf_add_char(out, '>');
    scrub_params(scrubber, out, rest);
}
