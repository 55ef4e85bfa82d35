#include "generate.h"

static uint64_t state;

void seed_generator(uint64_t seed)
{
    state = seed;
}

/* Knuth's linear congruential generator, whose high bits are the good ones. */
size_t below(size_t bound)
{
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)((state >> 33) % bound);
}

/* Adds an attribute or none, and returns the direction that then holds. */
static const char *add_direction(struct buf *out, const char *inherited, const char *line_end)
{
    if (below(2))
        return inherited;
    const char *direction = ONE_OF("sendrecv", "sendonly", "recvonly", "inactive");
    buf_printf(out, "a=%s%s", direction, line_end);
    return direction;
}

static void add_lines(struct buf *out, const char *line, const char *line_end)
{
    if (below(2))
        buf_printf(out, "%s%s", line, line_end);
}

struct description generate_sdp(struct buf *out, const char *line_end)
{
    struct description description = {.stream_count = 1 + below(MOST_STREAMS)};
    buf_printf(out, "v=0%so=- 7 %s IN IP4 192.0.2.1%ss=-%sc=IN IP4 192.0.2.1%st=0 0%s", line_end,
               ONE_OF("0", "9", "1999", "18446744073709551615"), line_end, line_end, line_end,
               line_end);
    const char *common = add_direction(out, "sendrecv", line_end);
    for (size_t i = 0; i < description.stream_count; i++) {
        struct stream *stream = &description.streams[i];
        stream->rejected = below(6) == 0;
        buf_printf(out, "m=%s ", ONE_OF("audio", "video", "text"));
        buf_printf(out, "%s RTP/AVP 97%s", stream->rejected ? "0" : ONE_OF("4000", "4002/2"),
                   line_end);
        add_lines(out, "i=a=sendonly", line_end);
        add_lines(out, "c=IN IP6 2001:db8::1", line_end);
        add_lines(out, "b=AS:41", line_end);
        add_lines(out, "a=curr:qos local sendrecv", line_end);
        stream->direction = add_direction(out, common, line_end);
        add_lines(out, "a=rtpmap:97 AMR/8000", line_end);
    }
    return description;
}

/* Any bytes, among them some that look like the framing around them. */
static void add_binary(struct buf *out)
{
    for (size_t count = 1 + below(40); count > 0; count--) {
        if (below(6))
            buf_add_char(out, (char)below(256));
        else
            buf_add_string(out, ONE_OF("\r\n", "\n", "\r\n\r\n", "\r\n--mmtel-boundary\r\n",
                                       "\r\nSIP/2.0 200 OK\r\n", "\n# - udp UE-A > UE-B\n"));
    }
}

/* This and the next add some content, and return its type. */
static const char *add_simple(struct buf *out, enum body_kind kind)
{
    if (kind == SDP_BODY) {
        generate_sdp(out, "\r\n");
        return ONE_OF("application/sdp", "Application/SDP");
    }
    add_binary(out);
    return ONE_OF("application/isup;version=itu-t92", "application/octet-stream");
}

/* `inner` is the content of one more part, and `inner_type` its type or NULL. */
static const char *add_multipart(struct buf *out, const char *inner_type, span inner)
{
    const char *boundary = inner_type ? "b1" : "b10";
    struct buf content = {0};
    add_lines(out, "A preamble.", "\r\n");
    for (size_t count = below(3) + !inner_type; count > 0; count--) {
        buf_clear(&content);
        const char *type = add_simple(&content, below(2) ? SDP_BODY : BINARY_BODY);
        buf_printf(out, "--%s%s\r\nContent-Type: %s\r\n", boundary, ONE_OF("", " \t"), type);
        add_lines(out, "Content-Disposition: signal;handling=optional", "\r\n");
        buf_add_string(out, "\r\n");
        buf_add(out, buf_span(&content));
        buf_add_string(out, "\r\n");
    }
    buf_free(&content);
    if (inner_type) {
        buf_printf(out, "--%s\r\nContent-Type: %s\r\n\r\n", boundary, inner_type);
        buf_add(out, inner);
        buf_add_string(out, "\r\n");
    }
    buf_printf(out, "--%s--%s", boundary, ONE_OF("", "\r\n", "\r\nAn epilogue.\r\n"));
    return inner_type
               ? ONE_OF("multipart/mixed;boundary=b1", "multipart/related; boundary=\"b1\"")
               : ONE_OF("multipart/mixed;boundary=b10", "Multipart/Mixed ;\r\n boundary=\"b10\"",
                        "multipart/alternative;boundary=b10");
}

static const char *add_body(struct buf *out, enum body_kind kind)
{
    if (kind == NO_BODY)
        return NULL;
    if (kind == SDP_BODY || kind == BINARY_BODY)
        return add_simple(out, kind);
    struct buf inner = {0};
    const char *inner_type = kind == NESTED_BODY ? add_multipart(&inner, NULL, NO_SPAN) : NULL;
    const char *type = add_multipart(out, inner_type, buf_span(&inner));
    buf_free(&inner);
    return type;
}

static void start_field(struct buf *out, const char *name)
{
    buf_printf(out, "%s%s", name, ONE_OF(": ", ": ", ":", " : ", ":\t", ":\r\n "));
}

static void add_field(struct buf *out, const char *name, const char *value)
{
    start_field(out, name);
    buf_printf(out, "%s%s\r\n", value, ONE_OF("", "", " "));
}

static void add_length(struct buf *out, size_t length)
{
    start_field(out, ONE_OF("Content-Length", "content-length", "l"));
    buf_printf(out, "%s%zu\r\n", ONE_OF("", "", "00"), length);
}

static size_t add_message(struct buf *out, const char *start_line, const char *cseq,
                          enum body_kind kind)
{
    struct buf body = {0};
    const char *type = add_body(&body, kind);
    const bool length_leads = below(4) == 0;
    buf_printf(out, "%s\r\n", start_line);
    if (length_leads)
        add_length(out, body.len);
    for (size_t count = 1 + below(3); count > 0; count--)
        add_field(out, ONE_OF("Via", "VIA", "v"),
                  "SIP/2.0/TCP a.example.net;branch=z9hG4bK1 ,\r\n\tSIP/2.0/UDP [2001:db8::1]");
    add_field(out, ONE_OF("From", "f"), "\"Zo\xc3\xab, \\\"Z\\\"\" <tel:+15550100>;tag=1");
    add_field(out, ONE_OF("To", "t"), "sip:b@example.net");
    add_field(out, ONE_OF("Call-ID", "call-id", "i"), "1@example.net");
    add_field(out, "CSeq", cseq);
    add_lines(out,
              ONE_OF("Subject:", "X-Unknown: \xff;,\"", "Alert-Info: <urn:alert:source:external>"),
              "\r\n");
    if (type) {
        add_lines(out, "Content-Language: en", "\r\n");
        add_field(out, ONE_OF("Content-Type", "CONTENT-TYPE", "c"), type);
    }
    if (!length_leads)
        add_length(out, body.len);
    buf_add_string(out, "\r\n");
    buf_add(out, buf_span(&body));
    const size_t size = body.len;
    buf_free(&body);
    return size;
}

size_t generate_invite(struct buf *out, enum body_kind kind)
{
    return add_message(out,
                       ONE_OF("INVITE sip:b@example.net SIP/2.0", "INVITE tel:+15550101 SIP/2.0"),
                       "1 INVITE", kind);
}

size_t generate_message(struct buf *out, enum body_kind kind)
{
    switch (below(3)) {
    case 0:
        return generate_invite(out, kind);
    case 1:
        return add_message(
            out, ONE_OF("SIP/2.0 180 Ringing", "SIP/2.0 200 ", "SIP/2.0 486 Occup\xc3\xa9"),
            "1 INVITE", kind);
    default:
        return add_message(out, "MESSAGE sips:%62@[2001:db8::2]:5061;lr SIP/2.0", "2 MESSAGE",
                           kind);
    }
}

static void add_words(struct buf *out, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < 4 * count; i++)
        buf_add_char(out, (char)(words[i / 4] >> (24 - i % 4 * 8)));
}

/* With nothing to carry, it is the SYN. */
static void add_segment(struct buf *out, uint32_t sequence, span payload)
{
    enum { HEADERS = 40, SYN = 0x02, ACK = 0x10 };
    const uint32_t size = HEADERS + (uint32_t)payload.len, flags = payload.len ? ACK : SYN;
    const uint32_t record[] = {1, 0, size, size};
    const uint32_t ip[] = {0x45000000 | size, 0, 0x40060000, 0xc0000201, 0xc0000202};
    const uint32_t tcp[] = {0x13c413c4, sequence, 1, 0x5000ffff | flags << 16, 0};
    add_words(out, record, COUNT_OF(record));
    add_words(out, ip, COUNT_OF(ip));
    add_words(out, tcp, COUNT_OF(tcp));
    buf_add(out, payload);
}

void generate_segments(struct buf *out, span stream, size_t largest)
{
    enum { RAW_IP = 101 };
    const uint32_t file_header[] = {0xa1b2c3d4, 0x00020004, 0, 0, UINT16_MAX, RAW_IP};
    uint32_t sequence = UINT32_MAX - (uint32_t)below(1000); /* it soon wraps */
    add_words(out, file_header, COUNT_OF(file_header));
    add_segment(out, sequence++, NO_SPAN);
    while (stream.len) {
        const span payload = span_head(stream, 1 + below(largest));
        add_segment(out, sequence, payload);
        sequence += (uint32_t)payload.len;
        stream = span_skip(stream, payload.len);
    }
}
