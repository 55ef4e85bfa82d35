#include "check/grammar.h"

#include "base/escape.h"
#include "sip/scan.h"
#include "sip/uri.h"

bool scan_fail(struct scan *scan, span seen, const char *due)
{
    scan->flaw = (struct flaw){seen, due};
    return false;
}

void scan_blemish(struct scan *scan, span seen, const char *due)
{
    if (!scan->blemish.due)
        scan->blemish = (struct flaw){seen, due};
}

static span take(struct scan *scan, size_t length)
{
    const span taken = span_head(scan->rest, length);
    scan->rest = span_skip(scan->rest, length);
    return taken;
}

static bool is_word_end(span rest)
{
    return rest.len == 0 || rest.ptr[0] == ';' || rest.ptr[0] == ',' || is_space(rest.ptr[0]);
}

/* Takes white space, and then all before the next white space or separator. */
static span take_word(struct scan *scan)
{
    const span rest = scan->rest = span_trim_start(scan->rest);
    size_t length = 0;
    while (!is_word_end(span_skip(rest, length)))
        length++;
    return take(scan, length);
}

static bool take_number(struct scan *scan, uint64_t max, const char *due)
{
    uint64_t number;
    const span word = take_word(scan);
    return span_to_number(word, max, &number) || scan_fail(scan, word, due);
}

static bool take_quoted(struct scan *scan, span *quoted)
{
    *quoted = take(scan, sip_quoted_length(scan->rest));
    return quoted->len || scan_fail(scan, scan->rest, "a closing quote");
}

static bool is_token_or(span text, const char *others)
{
    for (size_t i = 0; i < text.len; i++)
        if (!sip_is_token_char(text.ptr[i]) && !is_one_of(text.ptr[i], others))
            return false;
    return text.len > 0;
}

static bool has_bad_escape(span text)
{
    for (bool escaped; text.len;)
        if (percent_cut(&text, &escaped) == '%' && !escaped)
            return true;
    return false;
}

/* gen-value = token / host / quoted-string */
static bool take_param_value(struct scan *scan, span name)
{
    span value;
    scan->rest = span_trim_start(scan->rest);
    if (!span_starts(scan->rest, "\"")) {
        const span token = sip_cut_token(&scan->rest);
        if (token.len && is_word_end(scan->rest))
            return true;
        value = span_between(token.ptr, span_end(take_word(scan)));
        if (!is_token_or(value, ":[]"))
            scan_blemish(scan, span_between(name.ptr, span_end(value)),
                         "a token, a host or a quoted string as its value");
        return true;
    }
    if (!take_quoted(scan, &value))
        return false;
    /* These feature tags hold URNs whose colons are escaped. */
    if (span_starts_nocase(name, "+g.3gpp.") && span_ends(name, "-ref") && has_bad_escape(value))
        scan_blemish(scan, value, "two hexadecimal digits after each %");
    return true;
}

/* *(";" token ["=" gen-value]) */
static bool take_params(struct scan *scan)
{
    for (span start = scan->rest; sip_cut_mark(&scan->rest, ';'); start = scan->rest) {
        const span name = sip_cut_token(&scan->rest);
        if (name.len == 0 && scan->rest.len)
            return scan_fail(scan, span_trim(start), "a parameter after each semicolon");
        if (name.len == 0)
            scan_blemish(scan, span_trim(start), "no semicolon at the end");
        if (sip_cut_mark(&scan->rest, '=') && !take_param_value(scan, name))
            return false;
    }
    return true;
}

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
    char mended[256];
    size_t length = 0;
    if (uri.len > sizeof mended)
        return false;
    for (; uri.len; uri = span_skip(uri, 1))
        if (!span_starts(uri, ":::"))
            mended[length++] = (char)(uri.ptr[0] == '#' ? '*' : uri.ptr[0]);
    return sip_uri_is_valid((span){mended, length});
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
static bool take_display_name(struct scan *scan)
{
    span name;
    scan->rest = span_trim_start(scan->rest);
    if (span_starts(scan->rest, "\""))
        return take_quoted(scan, &name);
    size_t length = 0;
    while (length < scan->rest.len && scan->rest.ptr[length] != '<' &&
           scan->rest.ptr[length] != ':')
        length++;
    if (length == 0 || !span_starts(span_skip(scan->rest, length), "<"))
        return true;
    name = span_trim(take(scan, length));
    if (span_chr(name, ',') || span_chr(name, ';') || span_chr(name, '"'))
        return scan_fail(scan, name, "quotes around such a display name");
    if (!is_token_or(name, " \t\r\n"))
        scan_blemish(scan, name, "quotes around such a display name");
    return true;
}

/* (name-addr / addr-spec) *(";" generic-param) */
static bool take_address(struct scan *scan, bool needs_brackets)
{
    const span start = span_trim_start(scan->rest);
    if (!take_display_name(scan))
        return false;
    const bool named = scan->rest.ptr != start.ptr;
    if (sip_cut_mark(&scan->rest, '<')) {
        if (!span_chr(scan->rest, '>'))
            return scan_fail(scan, start, "a closing angle bracket");
        return scan_uri(scan, span_cut(&scan->rest, '>')) && take_params(scan);
    }
    const span uri = take_word(scan);
    if (named || needs_brackets || span_chr(uri, '?'))
        return scan_fail(scan, start, "angle brackets around the URI");
    return scan_uri(scan, uri) && take_params(scan);
}

bool scan_address(struct scan *scan)
{
    return take_address(scan, false);
}

bool scan_bracketed_address(struct scan *scan)
{
    return take_address(scan, true);
}

/* Contact and Accept-Contact may have a star in place of the address. */
bool scan_contact(struct scan *scan)
{
    span after = scan->rest;
    if (!span_is(sip_cut_token(&after), "*") || span_starts(span_trim_start(after), "<"))
        return scan_address(scan);
    scan->rest = after;
    return take_params(scan);
}

static bool take_protocol(struct scan *scan)
{
    span *rest = &scan->rest;
    if (span_starts(*rest, "SIP/2.0/"))
        return take(scan, strlen("SIP/2.0/")).len;
    return sip_cut_token(rest).len && sip_cut_mark(rest, '/') && sip_cut_token(rest).len &&
           sip_cut_mark(rest, '/');
}

/* via-parm = token "/" token "/" token LWS host [":" port] *(";" via-params) */
bool scan_via(struct scan *scan)
{
    span *rest = &scan->rest;
    const span start = span_trim_start(*rest);
    if (!take_protocol(scan) || !sip_cut_token(rest).len)
        return scan_fail(scan, start, "a protocol such as SIP/2.0/UDP, and a host");
    *rest = span_trim_start(*rest);
    const char *bracket = span_starts(*rest, "[") ? span_chr(*rest, ']') : NULL;
    const span after_name = skip_name(*rest);
    const bool plain = after_name.len < rest->len &&
                       (after_name.len == 0 || !sip_is_token_char(after_name.ptr[0]));
    const span host = bracket ? take(scan, (size_t)(bracket - rest->ptr) + 1)
                      : plain ? take(scan, rest->len - after_name.len)
                              : sip_cut_token(rest);
    if (!plain && !sip_host_is_valid(host))
        return scan_fail(scan, host.len ? host : start, "a host name or an address");
    if (sip_cut_mark(rest, ':') && !take_number(scan, UINT16_MAX, "a port number"))
        return false;
    return take_params(scan);
}

/* callid = word ["@" word] */
bool scan_call_id(struct scan *scan)
{
    const span id = take(scan, scan->rest.len);
    if (!is_token_or(id, "@()<>:\\\"/[]?{}"))
        scan_blemish(scan, id, "only the characters of a word");
    return true;
}

bool scan_cseq(struct scan *scan)
{
    const span start = scan->rest;
    /* 8.1.1.5 keeps only a first number below 2^31. */
    return take_number(scan, UINT32_MAX, "a number of 32 bits") &&
           (sip_cut_token(&scan->rest).len || scan_fail(scan, start, "a number and a method"));
}

bool scan_hop_count(struct scan *scan)
{
    return take_number(scan, UINT8_MAX, "a number up to 255");
}

bool scan_number(struct scan *scan)
{
    return take_number(scan, UINT32_MAX, "a number of 32 bits");
}

/* delta-seconds [comment] *(";" generic-param) */
bool scan_interval(struct scan *scan)
{
    if (!scan_number(scan))
        return false;
    if (!sip_cut_mark(&scan->rest, '('))
        return take_params(scan);
    take(scan, scan->rest.len);
    return true;
}

/* One of a list of tokens, which may be empty. */
bool scan_token(struct scan *scan)
{
    const span start = span_trim_start(scan->rest);
    sip_cut_token(&scan->rest);
    scan->rest = span_trim_start(scan->rest);
    return scan->rest.len == 0 || span_starts(scan->rest, ",") ||
           scan_fail(scan, start, "tokens separated by commas");
}

bool scan_token_with_params(struct scan *scan)
{
    const span start = scan->rest;
    return (sip_cut_token(&scan->rest).len || scan_fail(scan, start, "a token first")) &&
           take_params(scan);
}

bool scan_media_type(struct scan *scan)
{
    const span start = scan->rest;
    if (!sip_cut_token(&scan->rest).len || !sip_cut_mark(&scan->rest, '/') ||
        !sip_cut_token(&scan->rest).len)
        return scan_fail(scan, start, "a type and a subtype");
    return take_params(scan);
}

/* rfc1123-date = wkday "," SP 2DIGIT SP month SP 4DIGIT SP time SP "GMT" */
bool scan_date(struct scan *scan)
{
    const span form = SPAN("aaa, 00 aaa 0000 00:00:00 GMT"), date = take(scan, scan->rest.len);
    bool fits = date.len == form.len;
    for (size_t i = 0; fits && i < form.len; i++)
        fits = form.ptr[i] == 'a'   ? is_alpha(date.ptr[i])
               : form.ptr[i] == '0' ? is_digit(date.ptr[i])
                                    : to_lower(date.ptr[i]) == to_lower(form.ptr[i]);
    return fits || scan_fail(scan, date, "a date such as Sun, 06 Dec 2026 09:30:00 GMT");
}

/* warning-value = 3DIGIT SP warn-agent SP quoted-string */
bool scan_warning(struct scan *scan)
{
    const span start = span_trim_start(scan->rest);
    const span code = take_word(scan), agent = take_word(scan);
    span text;
    scan->rest = span_trim_start(scan->rest);
    if (code.len != 3 || !span_is_digits(code) || !is_token_or(agent, ":[]") ||
        !span_starts(scan->rest, "\""))
        return scan_fail(scan, start, "three digits, an agent and a quoted text");
    return take_quoted(scan, &text);
}
