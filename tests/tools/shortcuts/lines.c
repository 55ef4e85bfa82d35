/* What finds and reads lines. */
#include "base/seek.h"
#include "shortcuts.h"
#include "sip/header.h"
#include "sip/sdp/sdp.h"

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

void try_lines(void)
{
    static const char *const names[] = {"Via: ",
                                        "v",
                                        "CALL-id: ",
                                        "Call\rID",
                                        "P-Asserted-Identity: ",
                                        "Content-Length",
                                        "X-Other: ",
                                        "Accept-Encoding: ",
                                        "X-A-Name-That-Is-Longer-Than-Any-Known: ",
                                        "",
                                        " ",
                                        "To "};
    static const char *const values[] = {
        ":", ": ", ": ", " ", "\t", "a", "<sip:bob@example.net>", "\xe9", "\r"};
    static const char *const ends[] = {"\r\n", "\r\n", "\r\n", "\r\n", "\r\n", "\n", "\r\n ", ""};
    struct buf lines = {0};
    for (size_t count = below(14); count > 0; count--) {
        buf_add_string(&lines, ONE_OF(names));
        add_random(&lines, values, COUNT_OF(values), 6);
        buf_add_string(&lines, ONE_OF(ends));
    }
    const span text = take_exactly(&lines);
    compare_seeking(text);
    compare_headers(text);
}

static enum sip_header_id search_names(span name)
{
    for (enum sip_header_id id = SIP_H_STRAY + 1; id < SIP_H_COUNT; id++)
        if (span_is_nocase(name, sip_header_name(id)))
            return id;
    return SIP_H_OTHER;
}

/* Of any 16 bytes, with some bits ignored, and perhaps one bit changed. */
static void compare_stencils(span text)
{
    struct stencil stencil;
    for (size_t i = 0; i < 16; i++) {
        stencil.ignored[i] = (unsigned char)below(256);
        stencil.expected[i] = (unsigned char)text.ptr[i] | stencil.ignored[i];
    }
    stencil.expected[below(16)] ^= (unsigned char)(1U << below(16));
    compare(fits_stencil(text.ptr, &stencil) == fits_portably(text.ptr, &stencil), "fits_stencil",
            text);
}

/* A known name with a bit or two changed, at any distance from the end. */
void try_name(void)
{
    static const char *const filling[] = {"x"};
    struct buf line = {0};
    buf_add_string(&line, sip_header_name((enum sip_header_id)(
                              SIP_H_STRAY + 1 + below(SIP_H_COUNT - SIP_H_STRAY - 1))));
    const size_t length = line.len;
    for (size_t count = below(3); length && count > 0; count--)
        ((unsigned char *)line.ptr)[below(length)] ^=
            (unsigned char)(below(2) ? 0x20 : 1U << below(8));
    buf_add_string(&line, ": x");
    add_random(&line, filling, 1, 32);
    buf_add_string(&line, "\r\n");
    const span text = take_exactly(&line), name = span_head(text, length);
    compare(sip_header_id(name) == search_names(name), "sip_header_id", text);
    compare_headers(text);
    if (text.len >= 16)
        compare_stencils(text);
}

void try_directions(void)
{
    static const char *const attributes[] = {
        "a=sendonly", "a=RecvOnly", "a=inactive", "a=sendrecv", "a=ptime:20", "a=sendonlyx",
        "a=sendonl",  "b=sendonly", "a:inactive", "a=",         "a",          ""};
    static const char *const ends[] = {"\r\n", "\r\n", "\n", " \r\n", " x\r\n", "\xe9\n", ""};
    struct buf lines = {0};
    buf_add_string(&lines, "v=0\r\nm=audio 4000 RTP/AVP 0\r\n");
    for (size_t count = below(8); count > 0; count--) {
        buf_add_string(&lines, ONE_OF(attributes));
        buf_add_string(&lines, ONE_OF(ends));
    }
    const span text = take_exactly(&lines);
    span last = NO_SPAN;
    for (span rest = text; rest.len;) {
        const span line = span_trim_end(span_cut(&rest, '\n'));
        for (enum sdp_direction each = SDP_INACTIVE; each <= SDP_SENDRECV; each++)
            if (span_starts(line, "a=") &&
                span_is_nocase(span_skip(line, 2), sdp_direction_name(each)))
                last = span_skip(line, 2);
    }
    struct sdp sdp;
    struct error error;
    compare(sdp_parse(&sdp, text, &error) && is_same_view(sdp.streams[0].attribute, last) &&
                span_is_nocase(last.len ? last : SPAN("sendrecv"),
                               sdp_direction_name(sdp.streams[0].direction)),
            "sdp_parse", text);
}
