/* Host names and addresses. */
#include <arpa/inet.h>

#include "scrub/rules.h"
#include "sip/uri/uri.h"

bool scrub_is_role_name(span host)
{
    static const char *const roles[] = {"UE",   "AS",  "CSCF", "SCC",  "MSC",
                                        "PSAP", "MRF", "MGCF", "IBCF", NULL};
    bool has_role = false;
    while (host.len) {
        const span part = span_cut(&host, '-');
        if (scrub_is_listed(part, roles))
            has_role = true;
        else if (part.len > 1 && !(part.len == 2 && span_is_digits(part)) &&
                 !span_is_nocase(part, "Server"))
            return false;
    }
    return has_role;
}

static void replace_ipv4(struct scrubber *scrubber, struct buf *out, span value, const char *octets)
{
    struct endpoint address;
    endpoint_set_address(&address, (span){octets, 4}, 0);
    buf_clear(&scrubber->key);
    endpoint_write(&scrubber->key, &address);
    if (span_is(buf_span(&scrubber->key), "0.0.0.0"))
        buf_add(out, value);
    else
        scrub_replace(scrubber, out, STAND_IN_ADDRESS, value, buf_span(&scrubber->key));
}

/* `value` has no brackets. */
static void replace_ipv6(struct scrubber *scrubber, struct buf *out, span value, const char *octets)
{
    struct in6_addr address;
    char text[INET6_ADDRSTRLEN];
    memcpy(&address, octets, sizeof address);
    if (IN6_IS_ADDR_UNSPECIFIED(&address) || IN6_IS_ADDR_LOOPBACK(&address) ||
        scrubber->keeps[STAND_IN_ADDRESS]) {
        buf_add(out, value);
    } else if (IN6_IS_ADDR_V4MAPPED(&address)) {
        buf_add_string(out, "::ffff:");
        replace_ipv4(scrubber, out, SPAN("0.0.0.0"), octets + sizeof address - 4);
    } else {
        scrub_replace(scrubber, out, STAND_IN_ADDRESS, value,
                      span_of(inet_ntop(AF_INET6, &address, text, sizeof text)));
    }
}

static void replace_host_name(struct scrubber *scrubber, struct buf *out, span value)
{
    buf_clear(&scrubber->key);
    buf_add_lower(&scrubber->key, value);
    const span key = buf_span(&scrubber->key);
    if (span_is(key, "anonymous.invalid") || span_is(key, "unknown.invalid") ||
        span_is(key, "invalid") || span_is(key, "localhost") ||
        (!span_chr(key, '.') && scrub_is_role_name(key)))
        buf_add(out, value);
    else
        scrub_replace(scrubber, out, STAND_IN_HOST, value, key);
}

/* False, with nothing added, if `value` is no host. An IPv6 address may lack its brackets. */
static bool replace_host(struct scrubber *scrubber, struct buf *out, span value)
{
    struct endpoint address;
    const bool has_colon = span_chr(value, ':') != NULL;
    const bool is_address =
        value.len && (has_colon || is_digit(value.ptr[0])) && endpoint_parse(value, &address);
    const size_t brackets = span_starts(value, "[");
    if (is_address && address.kind == ENDPOINT_IPV4 && !has_colon) {
        replace_ipv4(scrubber, out, value, address.bytes);
    } else if (is_address && address.kind == ENDPOINT_IPV6 && brackets == span_ends(value, "]")) {
        buf_add(out, span_head(value, brackets));
        replace_ipv6(scrubber, out, (span){value.ptr + brackets, value.len - 2 * brackets},
                     address.bytes);
        buf_add(out, span_skip(value, value.len - brackets));
    } else if (sip_host_is_valid(value)) {
        replace_host_name(scrubber, out, value);
    } else {
        return false;
    }
    return true;
}

static void replace_any_host(struct scrubber *scrubber, struct buf *out, span value)
{
    if (replace_host(scrubber, out, value))
        return;
    /* RFC 5118 4.10: receivers bear a third colon before the IPv4 part of an IPv6 reference. */
    const char *colons = span_find(value, SPAN(":::"));
    if (colons && span_starts(value, "[") && span_ends(value, "]")) {
        buf_add_string(out, "[2001:db8:::");
        scrub_tokens(scrubber, out, span_between(colons + strlen(":::"), span_end(value)));
    } else {
        scrub_tokens(scrubber, out, value);
    }
}

void scrub_host(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_cached(scrubber, out, SCRUB_HOST, value, replace_any_host);
}

void scrub_host_port(struct scrubber *scrubber, struct buf *out, span value)
{

    const char *bracket = span_starts(value, "[") ? span_chr(value, ']') : NULL;
    span port = bracket ? span_between(bracket, span_end(value)) : value;
    const span host = span_between(value.ptr, span_end(span_cut(&port, ':')));
    if (span_is_digits(span_trim(port)) && span_trim(port).len <= PORT_DIGITS) {
        scrub_trimmed(scrubber, out, host, scrub_host);
        buf_add(out, span_skip(value, host.len));
    } else {
        scrub_host(scrubber, out, value);
    }
}
