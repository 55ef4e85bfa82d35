#include "call/user/identity.h"

#include "base/escape.h"
#include "base/table/hash.h"
#include "sip/uri/uri.h"

enum { MAX_NUMBER_DIGITS = 19 };

static uint64_t power_of_ten(unsigned exponent)
{
    uint64_t power = 1;
    while (exponent--)
        power *= 10;
    return power;
}

static uint64_t hash_lower(span text)
{
    char lower[256];
    text = span_head(text, sizeof lower);
    for (size_t i = 0; i < text.len; i++)
        lower[i] = to_lower(text.ptr[i]);
    return hash_keyed(0, (span){lower, text.len}) | 1;
}

static uint64_t hash_unescaped(span text)
{
    if (!span_chr(text, '%'))
        return hash_keyed(0, text) | 1;
    struct buf decoded = {0};
    percent_decode(&decoded, text);
    const uint64_t hash = hash_keyed(0, buf_span(&decoded)) | 1;
    buf_free(&decoded);
    return hash;
}

struct number {
    uint64_t value;
    unsigned digits, leading_zeros;
    bool is_global;
};

/* Adds the digits of `text` to a number. False if it has more than RFC 3966's visual separators. */
static bool read_digits(struct number *number, span text)
{
    while (text.len) {
        bool escaped;
        /* +49 (0)30: the trunk prefix is printed, but is no part of the global number. */
        if (number->is_global && span_starts(text, "(0)")) {
            text = span_skip(text, 3);
            continue;
        }
        const char c = percent_cut(&text, &escaped);
        if (c == '0' && !number->digits) {
            number->leading_zeros++;
        } else if (is_digit(c) && number->digits < MAX_NUMBER_DIGITS) {
            number->value = number->value * 10 + digit_value(c);
            number->digits++;
        } else if (c == '+' && !number->digits) {
            number->is_global = true;
        } else if (!is_one_of(c, "-.() /")) {
            return false;
        }
    }
    return number->digits > 0;
}

static bool is_address(span host)
{
    return host.len && (host.ptr[0] == '[' || is_digit(host.ptr[host.len - 1]) ||
                        !span_chr(host, '.') || span_ends(host, ".invalid"));
}

/* `subscriber` is a user part with its parameters. */
static struct identity of_subscriber(span subscriber, span host)
{
    const span user = span_cut(&subscriber, ';');
    struct identity identity = {.at_address = is_address(host)};
    struct number number = {0};
    const bool is_number = read_digits(&number, user);
    if (is_number && number.digits < SUBSCRIBER_DIGITS && !number.is_global) {
        /* RFC 3966 5.1.5: a short number is known by its context. */
        const span context =
            sip_uri_param(&(struct sip_uri){.params = subscriber}, "phone-context");
        struct number whole = {0};
        if (read_digits(&whole, context) && whole.is_global && read_digits(&whole, user))
            number = whole;
        else if (context.len)
            host = context;
    }
    if (is_number && number.digits >= SUBSCRIBER_DIGITS) {
        identity.name = hash_pair(number.value % power_of_ten(SUBSCRIBER_DIGITS), UINT64_MAX) | 1;
        identity.qualifier = number.value;
        identity.digits = (uint8_t)number.digits;
        identity.is_global = number.is_global;
        return identity;
    }
    identity.name =
        is_number ? hash_pair(number.value, number.leading_zeros) | 1 : hash_unescaped(user);
    if (host.len && !is_address(host) && !(is_number && number.is_global))
        identity.qualifier = hash_lower(host);
    return identity;
}

/* RFC 3323 4.1.1.3, TS 23.003 13.7, and what gateways write for a withheld number. */
static bool is_anonymous(const struct sip_uri *uri)
{
    return span_is_nocase(uri->user, "anonymous") || span_is_nocase(uri->user, "unavailable") ||
           span_is_nocase(uri->user, "restricted") || span_is_nocase(uri->user, "unknown") ||
           span_is_nocase(uri->host, "anonymous.invalid");
}

struct identity identity_of(span text)
{
    struct sip_uri uri;
    if (text.len == 0)
        return (struct identity){0};
    if (!sip_uri_parse(text, &uri) || uri.scheme == SIP_SCHEME_OTHER)
        return (struct identity){.name = hash_lower(text)};
    if (is_anonymous(&uri))
        return (struct identity){0};
    if (uri.scheme == SIP_SCHEME_TEL)
        return of_subscriber(span_between(uri.user.ptr, span_end(text)), NO_SPAN);
    if (uri.user.len == 0)
        return (struct identity){
            .name = hash_lower(uri.host_port), .at_address = true, .is_host = true};
    return of_subscriber(uri.user, uri.host);
}

struct identity identity_typed(span text)
{
    text = span_trim(text);
    if (span_starts(text, "<") && span_ends(text, ">"))
        text = span_between(text.ptr + 1, span_end(text) - 1);
    span host = text;
    const span user = span_cut(&host, '@');
    if (span_chr(user, ':'))
        return identity_of(text);
    return of_subscriber(user, span_cut(&host, ':'));
}

bool identity_matches(const struct identity *a, const struct identity *b)
{
    if (!a->name || a->name != b->name)
        return false;
    if (a->qualifier == b->qualifier)
        return true;
    if (!a->digits)
        return !a->qualifier || !b->qualifier;
    const struct identity *shorter = a->digits < b->digits ? a : b, *longer = shorter == a ? b : a;
    return !(a->is_global && b->is_global) &&
           longer->qualifier % power_of_ten(shorter->digits) == shorter->qualifier;
}

bool identity_is_more_specific(const struct identity *a, const struct identity *b)
{
    if (!a->digits)
        return a->qualifier && !b->qualifier;
    return !b->is_global && (a->is_global || a->digits > b->digits);
}
