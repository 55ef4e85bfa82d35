/*
 * Holds the vector code and the fast paths to the plain code that they stand in for, on seeded
 * random text. Each text is in a block of exactly its size, so a sanitizer sees any read past its
 * end.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/seek.h"
#include "sip/fields.h"
#include "sip/scan.h"

static uint64_t state;
static unsigned long comparisons, differences;

static size_t below(size_t bound)
{
    state = hash_stable(state, SPAN("next"));
    return (size_t)(state % bound);
}

static void compare(bool agree, const char *what, span text)
{
    comparisons++;
    if (!agree && differences++ == 0)
        printf("%s differs on:\n%.*s\n", what, SPAN_ARG(text));
}

static bool is_same_view(span a, span b)
{
    return a.len == b.len && (a.len == 0 || a.ptr == b.ptr);
}

static void add_random(struct buf *text, const char *const *pieces, size_t kinds, size_t most)
{
    for (size_t count = below(most); count > 0; count--)
        buf_add_string(text, pieces[below(kinds)]);
}

static void compare_seeking(span text)
{
    struct line_ends ends = line_ends_of(text);
    const char *newline;
    size_t count = 0;
    for (size_t at = 0; at < text.len; at++) {
        if (at + 64 <= text.len)
            compare(seek_in_64(text.ptr + at, ':') == seek_portably(text.ptr + at, 64, ':'),
                    "seek_in_64", text);
        if (text.ptr[at] == '\n')
            compare(next_line_end(&ends, &newline) && newline == text.ptr + at && ++count,
                    "next_line_end", text);
    }
    compare(!next_line_end(&ends, &newline) && seek_count(text, '\n') == count, "seek_count", text);
}

static void compare_headers(span text)
{
    struct sip_header fast[8], plain;
    for (span rest = text; rest.len; span_cut(&rest, '\n')) {
        span plain_rest = rest;
        const size_t count = sip_cut_usual_headers(&rest, fast, 1 + below(COUNT_OF(fast)));
        for (size_t i = 0; i < count; i++)
            compare(sip_cut_header(&plain_rest, &plain) && plain.id == fast[i].id &&
                        plain.bare_lf == fast[i].bare_lf &&
                        is_same_view(plain.line, fast[i].line) &&
                        is_same_view(plain.name, fast[i].name) &&
                        is_same_view(plain.value, fast[i].value),
                    "sip_cut_usual_headers", text);
        compare(is_same_view(rest, plain_rest), "the end of sip_cut_usual_headers", text);
    }
}

static void try_lines(void)
{
    static const char *const names[] = {
        "Via",     "v", "CALL-id", "Call\rID", "P-Asserted-Identity", "Content-Length",
        "X-Other", "",  " ",       "To "};
    static const char *const values[] = {
        ":", ": ", ": ", " ", "\t", "a", "<sip:bob@example.net>", "\xe9", "\r"};
    static const char *const ends[] = {"\r\n", "\r\n", "\r\n", "\r\n", "\r\n", "\n", "\r\n ", ""};
    struct buf lines = {0};
    for (size_t count = below(14); count > 0; count--) {
        buf_add_string(&lines, names[below(COUNT_OF(names))]);
        add_random(&lines, values, COUNT_OF(values), 6);
        buf_add_string(&lines, ends[below(COUNT_OF(ends))]);
    }
    char *exact = memcpy(mem_alloc(lines.len), buf_span(&lines).ptr, lines.len);
    compare_seeking((span){exact, lines.len});
    compare_headers((span){exact, lines.len});
    free(exact);
    buf_free(&lines);
}

static void try_params(void)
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
    buf_printf(&text, "BYE sip:b SIP/2.0\r\nTo: %s", addresses[below(COUNT_OF(addresses))]);
    add_random(&text, params, COUNT_OF(params), 4);
    buf_add_string(&text, "\r\nVia: SIP/2.0/UDP proxy.example.net");
    add_random(&text, params, COUNT_OF(params), 4);
    buf_add_string(&text, below(4) ? "\r\n\r\n" : ", SIP/2.0/UDP ue.example.net;branch=no\r\n\r\n");
    sip_parse(&msg, buf_span(&text));
    compare(is_same_view(sip_tag(&msg, SIP_H_TO),
                         sip_param(sip_address_parse(sip_value(&msg, SIP_H_TO)).params, "tag")),
            "sip_tag", msg.raw);
    compare(is_same_view(sip_branch(&msg),
                         sip_param(sip_params_of(sip_top_value(&msg, SIP_H_VIA)), "branch")),
            "sip_branch", msg.raw);
    sip_msg_free(&msg);
    buf_free(&text);
}

int main(void)
{
    for (int round = 0; round < 20000; round++) {
        try_lines();
        try_params();
    }
    printf("%lu comparisons, %lu differences\n", comparisons, differences);
    return differences != 0;
}
