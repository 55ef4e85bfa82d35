#include "sip/uri/uri.h"

#include "base/endpoint.h"
#include "base/escape.h"

/* Lists longer than any real one compare as bytes, which keeps the time linear. */
enum { LONGEST_UNORDERED_LIST = 1024 };

/* RFC 3261 19.1.4: an escape equals its character, unless that is a reserved one. */
static bool equal_unescaped(span a, span b, bool any_case)
{
    while (a.len && b.len) {
        bool a_escaped, b_escaped;
        const char x = percent_cut(&a, &a_escaped), y = percent_cut(&b, &b_escaped);
        if (any_case ? to_lower(x) != to_lower(y) : x != y)
            return false;
        if (a_escaped != b_escaped && is_one_of(x, ";/?:@&=+$,"))
            return false;
    }
    return a.len == b.len;
}

static bool must_be_in_both(span name)
{
    static const char *const names[] = {"user", "ttl", "method", "maddr", "transport"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (span_is_nocase(name, names[i]))
            return true;
    return false;
}

/* Whether each NAME=VALUE of `a` has its match in `b`, or may be missing there. */
static bool agrees_with(span a, span b, char separator, bool all_needed)
{
    while (a.len) {
        span value = span_cut(&a, separator), other = NO_SPAN;
        const span name = span_cut(&value, '=');
        bool found = false;
        for (span rest = b; rest.len && !found;) {
            other = span_cut(&rest, separator);
            found = equal_unescaped(name, span_cut(&other, '='), true);
        }
        if (found ? !equal_unescaped(value, other, true)
                  : name.len && (all_needed || must_be_in_both(name)))
            return false;
    }
    return true;
}

static bool equal_lists(span a, span b, char separator, bool all_needed)
{
    /* A list that repeats a name would not agree with itself. */
    return span_equal(a, b) ||
           (a.len <= LONGEST_UNORDERED_LIST && b.len <= LONGEST_UNORDERED_LIST &&
            agrees_with(a, b, separator, all_needed) && agrees_with(b, a, separator, all_needed));
}

/* An IPv6 reference has many spellings (RFC 5954 4.2). */
static void add_host(struct buf *out, span host)
{
    struct endpoint address;
    if (span_starts(host, "[") && endpoint_parse(host, &address))
        endpoint_write(out, &address);
    else
        buf_add_lower(out, host);
}

static bool is_visual_separator(char c)
{
    return c == '-' || c == '.' || c == '(' || c == ')';
}

/* RFC 3966 5.1.1: separators do not count. */
static void add_number(struct buf *out, span number)
{
    while (number.len) {
        bool escaped;
        const char c = percent_cut(&number, &escaped);
        if (!is_visual_separator(c))
            buf_add_char(out, to_lower(c));
    }
}

static bool equal_as(void (*add)(struct buf *, span), span a, span b)
{
    if (span_equal(a, b))
        return true;
    struct buf both = {0};
    add(&both, a);
    const size_t length = both.len;
    add(&both, b);
    const bool equal =
        span_equal(span_head(buf_span(&both), length), span_skip(buf_span(&both), length));
    buf_free(&both);
    return equal;
}

bool sip_same_number(span a, span b)
{
    return equal_as(add_number, a, b);
}

bool sip_uri_equal(span a, span b)
{
    struct sip_uri x, y;
    if (!sip_uri_parse(a, &x) || !sip_uri_parse(b, &y) || x.scheme != y.scheme)
        return span_equal(a, b);
    if (x.scheme == SIP_SCHEME_OTHER)
        return span_equal_nocase(a, b);
    if (x.scheme == SIP_SCHEME_TEL)
        return sip_same_number(x.user, y.user) && equal_lists(x.params, y.params, ';', true);
    return equal_unescaped(x.user, y.user, false) &&
           equal_unescaped(x.password, y.password, false) && equal_as(add_host, x.host, y.host) &&
           span_equal(x.port, y.port) && equal_lists(x.params, y.params, ';', false) &&
           equal_lists(x.headers, y.headers, '&', true);
}

static bool is_global_number(span text)
{
    const size_t sign = span_starts(text, "+") ? 1 : span_starts_nocase(text, "%2b") ? 3 : 0;
    for (size_t i = sign; sign && i < text.len; i++)
        if (!is_digit(text.ptr[i]) && !is_visual_separator(text.ptr[i]))
            return false;
    return sign && text.len > sign;
}

/* A global number stands alone; a local one is known by its context, as a SIP user is by its host.
 */
static void add_phone_key(struct buf *out, span subscriber, span host)
{
    const span number = span_cut(&subscriber, ';');
    const span context = sip_uri_param(&(struct sip_uri){.params = subscriber}, "phone-context");
    if (is_global_number(context) && !is_global_number(number))
        add_number(out, context);
    add_number(out, number);
    if (is_global_number(number) || is_global_number(context))
        return;
    buf_add_char(out, '@');
    add_host(out, context.len ? context : host);
}

/* The user of sip:+15550100@host, which is the usual form in IMS. Absent for any other. */
static span plain_number_in(span text)
{
    if (!span_starts(text, "sip:+"))
        return NO_SPAN;
    const span user = span_skip(text, sizeof "sip:" - 1);
    size_t length = 1;
    while (length < user.len && is_digit(user.ptr[length]))
        length++;
    const span rest = span_skip(user, length);
    return length > 1 && rest.len > 1 && rest.ptr[0] == '@' && is_alnum(rest.ptr[1])
               ? span_head(user, length)
               : NO_SPAN;
}

void sip_user_key(struct buf *out, span text)
{
    const span number = plain_number_in(text);
    if (number.len) {
        buf_add(out, number);
        return;
    }
    struct sip_uri uri;
    if (!sip_uri_parse(text, &uri) || uri.scheme == SIP_SCHEME_OTHER) {
        buf_add_lower(out, text);
        return;
    }
    span rest = uri.user;
    if (uri.scheme == SIP_SCHEME_TEL) {
        add_phone_key(out, span_between(uri.user.ptr, span_end(text)), NO_SPAN);
    } else if (uri.user.len == 0) {
        buf_add_lower(out, uri.host_port);
    } else if (is_global_number(span_cut(&rest, ';')) || span_starts(rest, "phone-context=") ||
               span_is_nocase(sip_uri_param(&uri, "user"), "phone")) {
        add_phone_key(out, uri.user, uri.host);
    } else {
        percent_decode(out, uri.user);
        buf_add_char(out, '@');
        add_host(out, uri.host);
    }
}

bool sip_same_user(span a, span b)
{
    return a.len && b.len && equal_as(sip_user_key, a, b);
}
