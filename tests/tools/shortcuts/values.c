/* What reads one value. A scheme or a version in the unusual case takes the long way. */
#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>

#include "base/endpoint.h"
#include "shortcuts.h"
#include "sip/body/body.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

void try_status_line(void)
{
    static const char *const pieces[] = {"200", "180 ", "000 ", "1", " ", "\t", "OK"};
    struct buf text = {0}, other = {0};
    struct sip_msg fast = {0}, plain = {0};
    buf_add_string(&text, "SIP/2.0 ");
    add_random(&text, pieces, COUNT_OF(pieces), 5);
    buf_printf(&other, "sip%s", buf_string(&text) + 3);
    const span line = take_exactly(&text);
    const enum sip_framing framing = sip_parse(&fast, line);
    compare(framing == sip_parse(&plain, buf_span(&other)) &&
                (framing != SIP_WHOLE ||
                 (fast.status == plain.status && span_equal(fast.phrase, plain.phrase) &&
                  span_equal_nocase(fast.version, plain.version))),
            "a status line", line);
    sip_msg_free(&fast);
    sip_msg_free(&plain);
    buf_free(&other);
}

void try_params(void)
{
    static const char *const addresses[] = {"<sip:bob@example.net>",
                                            "\"B;tag=no\" <sip:bob@example.net;tag=no>",
                                            "sip:a-long-enough-name@example.net"};
    static const char *const params[] = {
        ";tag=1",         ";TAG=2", " ; tag = 3",
        ";x=\";tag=no\"", ";lr",    ";branch=z9hG4bK0123456789abcdef0123456789abcdef",
        ";branch=b",      ";tag="};
    struct buf text = {0};
    struct sip_msg msg = {0};
    buf_printf(&text, "BYE sip:b SIP/2.0\r\nTo: %s", ONE_OF(addresses));
    add_random(&text, params, COUNT_OF(params), 4);
    buf_add_string(&text, "\r\nVia: SIP/2.0/UDP proxy.example.net");
    add_random(&text, params, COUNT_OF(params), 4);
    buf_add_string(&text, below(4) ? "\r\n\r\n" : ", SIP/2.0/UDP ue.example.net;branch=no\r\n\r\n");
    sip_parse(&msg, take_exactly(&text));
    compare(is_same_view(sip_tag(&msg, SIP_H_TO),
                         sip_param(sip_address_parse(sip_value(&msg, SIP_H_TO)).params, "tag")),
            "sip_tag", msg.raw);
    compare(is_same_view(sip_branch(&msg),
                         sip_param(sip_params_of(sip_top_value(&msg, SIP_H_VIA)), "branch")),
            "sip_branch", msg.raw);
    sip_msg_free(&msg);
}

void try_body(void)
{
    static const char *const fields[] = {"c: application/sdp\r\n", "c: text/plain\r\n",
                                         "Content-Disposition: early-session\r\n", "l: 0\r\n"};
    struct buf text = {0};
    struct sip_msg msg = {0};
    struct sip_part part;
    buf_add_string(&text, "SIP/2.0 200 OK\r\n");
    add_random(&text, fields, COUNT_OF(fields), 4);
    buf_add_string(&text, "\r\nv=0\r\n");
    sip_parse(&msg, take_exactly(&text));
    compare(is_same_view(sip_sdp_text(&msg), sip_find_sdp(&msg, &part) ? part.content : NO_SPAN),
            "sip_sdp_text", msg.raw);
    sip_msg_free(&msg);
}

void try_user(void)
{
    static const char *const pieces[] = {"1555", "0", "@", "@example.net", "-", ":", ";user=phone"};
    struct buf text = {0}, other = {0}, fast = {0}, plain = {0};
    buf_add_string(&text, "sip:+");
    add_random(&text, pieces, COUNT_OF(pieces), 6);
    buf_printf(&other, "SIP%s", buf_string(&text) + 3);
    const span uri = take_exactly(&text);
    sip_user_key(&fast, uri);
    sip_user_key(&plain, buf_span(&other));
    compare(span_equal(buf_span(&fast), buf_span(&plain)), "sip_user_key", uri);
    buf_free(&other);
    buf_free(&fast);
    buf_free(&plain);
}

void try_number(void)
{
    static const char *const pieces[] = {"0", "0000", "1844674407370955161", "5", "6", "99999999"};
    struct buf text = {0};
    add_random(&text, pieces, COUNT_OF(pieces), 5);
    errno = 0;
    const uint64_t expected = strtoull(buf_string(&text), NULL, 10);
    const bool fits = text.len && errno == 0;
    const span digits = take_exactly(&text);
    uint64_t number = 0;
    compare(span_to_number(digits, UINT64_MAX, &number) == fits && (!fits || number == expected),
            "span_to_number", digits);
}

void try_address(void)
{
    static const char *const octets[] = {"0",   "7",   "42",   "198", "255",
                                         "255", "256", "1000", "",    "x"};
    static const char *const ports[] = {"", ":5060", ":65535", ":65536", ":", ":5x"};
    struct buf text = {0};
    for (int i = 0; i < 4; i++)
        buf_printf(&text, "%s%s", i ? "." : "", ONE_OF(octets));
    char address[4];
    const bool is_address = inet_pton(AF_INET, buf_string(&text), address) == 1;
    const size_t port = below(COUNT_OF(ports));
    buf_add_string(&text, ports[port]);
    const size_t length = text.len;
    buf_add(&text, span_head(SPAN(" > 192.0.2.1:5060"), below(16)));
    const span ends = take_exactly(&text);
    struct endpoint fast, plain;
    compare(endpoint_read(ends, &fast) == length &&
                endpoint_parse(span_head(ends, length), &plain) && endpoint_equal(&fast, &plain) &&
                (fast.kind == ENDPOINT_IPV4) == (is_address && port <= 2) &&
                (fast.kind != ENDPOINT_IPV4 || memcmp(fast.bytes, address, sizeof address) == 0),
            "endpoint_read", ends);
}
