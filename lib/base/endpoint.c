#include "base/endpoint.h"

#include <arpa/inet.h>

#include "base/table/hash.h"

/* Reads one to three digits. Returns where they end; NULL if they are none, or no octet. */
static ALWAYS_INLINE const char *read_octet(const char *at, char *octet)
{
    unsigned value = digit_value(*at++);
    if (value > 9)
        return NULL;
    if (digit_value(*at) <= 9) {
        value = value * 10 + digit_value(*at++);
        if (digit_value(*at) <= 9)
            value = value * 10 + digit_value(*at++);
    }
    *octet = (char)value;
    return value <= UINT8_MAX ? at : NULL;
}

enum { IPV4_ROOM = sizeof "255.255.255.255" };

/* By hand, since every envelope comes through here twice. IPV4_ROOM bytes can be read at `at`. */
static ALWAYS_INLINE const char *read_ipv4(const char *at, struct endpoint *endpoint)
{
    char *octets = endpoint->bytes;
    if (!(at = read_octet(at, octets)) || *at != '.' || !(at = read_octet(at + 1, octets + 1)) ||
        *at != '.' || !(at = read_octet(at + 1, octets + 2)) || *at != '.')
        return NULL;
    endpoint->kind = ENDPOINT_IPV4;
    endpoint->length = 4;
    return read_octet(at + 1, octets + 3);
}

static bool cut_ipv4(span *text, struct endpoint *endpoint)
{
    char padded[IPV4_ROOM] = "";
    if (text->len)
        memcpy(padded, text->ptr, span_head(*text, sizeof padded).len);
    const char *end = read_ipv4(padded, endpoint);
    if (end)
        *text = span_skip(*text, (size_t)(end - padded));
    return end != NULL;
}

static bool cut_ipv6(span *text, struct endpoint *endpoint)
{
    const bool bracketed = span_starts(*text, "[") && span_chr(*text, ']');
    span rest = span_skip(*text, bracketed);
    const span literal = span_cut(&rest, bracketed ? ']' : '\n');
    char terminated[INET6_ADDRSTRLEN] = "", address[16];
    if (literal.len == 0 || literal.len >= sizeof terminated || span_chr(literal, '\0'))
        return false;
    memcpy(terminated, literal.ptr, literal.len);
    if (inet_pton(AF_INET6, terminated, address) != 1)
        return false;
    endpoint_set_address(endpoint, (span){address, sizeof address}, 0);
    *text = rest;
    return true;
}

/* Takes ":PORT" if it is there. True if the word ends there. */
static ALWAYS_INLINE bool cut_port(span *text, struct endpoint *endpoint)
{
    uint64_t port = 0;
    if (text->len && text->ptr[0] == ':') {
        *text = (span){text->ptr + 1, text->len - 1};
        if (!span_cut_number(text, UINT16_MAX, &port))
            return false;
    }
    endpoint->port = (uint16_t)port;
    return text->len == 0 || is_space(text->ptr[0]);
}

static NEVER_INLINE size_t read_other(span text, struct endpoint *endpoint)
{
    span rest = text;
    return endpoint_parse(span_cut_word(&rest), endpoint) ? text.len - rest.len : 0;
}

size_t endpoint_read(span text, struct endpoint *endpoint)
{
    const char *end = text.len >= IPV4_ROOM ? read_ipv4(text.ptr, endpoint) : NULL;
    if (SELDOM(!end))
        return read_other(text, endpoint);
    span rest = span_between(end, text.ptr + text.len);
    return cut_port(&rest, endpoint) ? text.len - rest.len : read_other(text, endpoint);
}

bool endpoint_parse(span text, struct endpoint *endpoint)
{
    span rest = text;
    if ((cut_ipv4(&rest, endpoint) || cut_ipv6(&rest, endpoint)) && cut_port(&rest, endpoint) &&
        rest.len == 0)
        return true;
    *endpoint = (struct endpoint){0};
    if (span_is(text, "-"))
        return true;
    if (text.len == 0 || text.len > MAX_NODE_NAME)
        return false;
    for (size_t i = 0; i < text.len; i++)
        if ((unsigned char)text.ptr[i] <= ' ' || text.ptr[i] == '\x7f')
            return false;
    endpoint->kind = ENDPOINT_NAME;
    endpoint->length = (uint8_t)text.len;
    memcpy(endpoint->bytes, text.ptr, text.len);
    return true;
}

static void write_ipv4(struct buf *out, const struct endpoint *endpoint)
{
    char *at = buf_reserve(out, sizeof "255.255.255.255");
    for (size_t i = 0; i < 4; i++) {
        const unsigned octet = (unsigned char)endpoint->bytes[i];
        if (octet >= 100)
            *at++ = (char)('0' + octet / 100);
        if (octet >= 10)
            *at++ = (char)('0' + octet / 10 % 10);
        *at++ = (char)('0' + octet % 10);
        *at++ = '.';
    }
    out->len = (size_t)(at - 1 - out->ptr);
}

void endpoint_write(struct buf *out, const struct endpoint *endpoint)
{
    char literal[INET6_ADDRSTRLEN];
    switch ((enum endpoint_kind)endpoint->kind) {
    case ENDPOINT_UNKNOWN:
        buf_add_char(out, '-');
        return;
    case ENDPOINT_NAME:
        buf_add(out, endpoint_bytes(endpoint));
        return;
    case ENDPOINT_IPV4:
        write_ipv4(out, endpoint);
        break;
    case ENDPOINT_IPV6:
        buf_printf(out, "[%s]", inet_ntop(AF_INET6, endpoint->bytes, literal, sizeof literal));
        break;
    }
    if (endpoint->port) {
        buf_add_char(out, ':');
        buf_add_number(out, endpoint->port);
    }
}

bool endpoint_same_host(const struct endpoint *a, const struct endpoint *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == ENDPOINT_NAME)
        return span_equal_nocase(endpoint_bytes(a), endpoint_bytes(b));
    return span_equal(endpoint_bytes(a), endpoint_bytes(b));
}

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
    return a->port == b->port && endpoint_same_host(a, b);
}

uint64_t endpoint_hash(uint64_t chain, const struct endpoint *endpoint)
{
    if (endpoint->kind != ENDPOINT_NAME)
        return hash_keyed(chain + endpoint->port, endpoint_bytes(endpoint));
    char lower[sizeof endpoint->bytes];
    for (size_t i = 0; i < endpoint->length; i++)
        lower[i] = to_lower(endpoint->bytes[i]);
    return hash_keyed(~chain, (span){lower, endpoint->length});
}
