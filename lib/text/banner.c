#include "text/banner.h"

enum {
    IN = BANNER_RECEIVED,
    OUT = BANNER_SENT,
    NGREP = BANNER_PACKET | BANNER_SPACED,
    TCPDUMP = BANNER_PACKET | BANNER_HEADERS,
    DETAIL = BANNER_ADDS | BANNER_LONG,
};

/* The first that matches counts. A time may stand anywhere in a banner, or on the line before. */
static const struct row {
    const char *pattern;
    unsigned style;
    enum transport transport;
} rows[] = {
    /* Asterisk: res_pjsip, then chan_sip */
    {"<--- Received SIP *(%n bytes) from %t:%s", IN, 0},
    {"<--- Transmitting SIP *(%n bytes) to %t:%d", OUT, 0},
    {"<--- Received SIP *(%n bytes) from %t:", IN, 0}, /* masked past reading */
    {"<--- Transmitting SIP *(%n bytes) to %t:", OUT, 0},
    {"-- SIP read from %t:%s", IN, 0},
    {"-- SIP read from %t://%s", IN, 0},
    {"-- SIP read from %s", IN, 0},
    {"-- SIP read from ", IN, 0},
    {"Transmitting (*NAT) to %d", OUT, 0},
    {"Retransmitting #%i (*NAT) to %d", OUT, 0},
    {"Transmitting (*NAT) to ", OUT, 0},
    {"Retransmitting #%i (*NAT) to ", OUT, 0},
    {"<------------", BANNER_CLOSES, 0},
    /* Sofia-SIP: FreeSWITCH, drachtio */
    {"recv %n bytes from %t/%s", IN, 0},
    {"send %n bytes to %t/%d", OUT, 0},
    {"sent %n bytes to %t/%d", OUT, 0},
    /* pjsua */
    {"RX %n bytes * from %t %s", IN, 0},
    {"TX %n bytes * to %t %d", OUT, 0},
    {"--end msg--", BANNER_CLOSES, 0},
    /* belle-sip: Linphone */
    {"received [%n] new bytes from [%t://%s", IN, 0},
    {"message sent to [%t://%d], size: [%n]", OUT, 0},
    /* JsSIP, SIP.js */
    {"received WebSocket *message", IN, TRANSPORT_WS},
    {"Received WebSocket *message", IN, TRANSPORT_WS},
    {"JsSIP:Transport received *message", IN, TRANSPORT_WS},
    {"JsSIP:Transport sending message", OUT, TRANSPORT_WS},
    {"sending WebSocket message", OUT, TRANSPORT_WS},
    {"Sending WebSocket message", OUT, TRANSPORT_WS},
    /* Cisco: IOS, then Unified CM */
    {"ccsipDisplayMsg:", BANNER_LONG, 0},
    {"^Received:", DETAIL | IN, 0},
    {"^Sent:", DETAIL | OUT, 0},
    {"Incoming SIP %t message from %a on port %p", IN, 0},
    {"Incoming SIP %t message size %n from %s", IN, 0},
    {"Outgoing SIP %t message to %b on port %q", OUT, 0},
    {"Outgoing SIP %t message to %d", OUT, 0},
    /* AudioCodes */
    {"Incoming SIP Message from %s", IN, 0},
    {"Outgoing SIP Message to %d", OUT, 0},
    /* Homer */
    {"proto:%t *%s ---> %d", 0, 0},
    /* SIPp */
    {"Unexpected %t *message received", BANNER_REPEAT, 0},
    {"Dead call * received a %t message", BANNER_REPEAT, 0},
    {"%t *message sent (%n bytes)", OUT, 0},
    {"%t *message sent [%n] bytes", OUT, 0},
    {"%t *message received [%n] bytes", IN, 0},
    /* Kamailio's sipdump */
    {"^tag: ", BANNER_LONG, 0},
    {"^time: %i.%i$", DETAIL, 0},
    {"^proto: %t", DETAIL, 0},
    {"^srcip: %a$", DETAIL, 0},
    {"^srcport: %p$", DETAIL, 0},
    {"^dstip: %b$", DETAIL, 0},
    {"^dstport: %q$", DETAIL, 0},
    {"^||||||||||||||||||||", BANNER_CLOSES, 0},
    /* tcpdump */
    {"%S > %D: Flags *length %n", TCPDUMP, TRANSPORT_TCP},
    {"%S > %D: *UDP, length %n", TCPDUMP, TRANSPORT_UDP},
    {"%S > %D: *SIP, length: %n", TCPDUMP, TRANSPORT_UDP},
    {"%S > %D: *SIP", TCPDUMP, TRANSPORT_UDP},
    {"%S > %D: tcp %n", TCPDUMP, TRANSPORT_TCP},
    /* ngrep, sipgrep */
    {"%a -> %b +%i@*#%f", NGREP | BANNER_LATER_FRAGMENT, 0},
    {"%a -> %b +%i@", NGREP | BANNER_LATER_FRAGMENT, 0},
    {"U *%s -> %d %i@0:*#%f", NGREP | BANNER_FIRST_FRAGMENT, TRANSPORT_UDP},
    {"U *%s -> %d %i@0:", NGREP | BANNER_FIRST_FRAGMENT, TRANSPORT_UDP},
    {"U *%s -> %d *#%f", NGREP, TRANSPORT_UDP},
    {"U *%s -> %d", NGREP, TRANSPORT_UDP},
    {"T *%s -> %d *#%f", NGREP, TRANSPORT_TCP},
    {"T *%s -> %d", NGREP, TRANSPORT_TCP},
    /* baresip, then sngrep */
    {"%t %s -> %d$", 0, 0},
    {"%s -> %d$", 0, 0},
    /* tshark -z follow */
    {"^Follow: %t,", BANNER_FOLLOWED | BANNER_LONG, 0},
    {"^Node 0: %s$", DETAIL, 0},
    {"^Node 1: %d$", DETAIL, 0},
    /* tshark -V */
    {"^Frame %f: ", BANNER_LONG, 0},
    {"^Epoch *Time: ", DETAIL, 0},
    {"^Internet Protocol Version %i, Src: %a, Dst: %b$", DETAIL, 0},
    {"^User Datagram Protocol, Src Port: %p, Dst Port: %q", DETAIL, TRANSPORT_UDP},
    {"^Transmission Control Protocol, Src Port: %p, Dst Port: %q", DETAIL, TRANSPORT_TCP},
};

static void name_logging_side(struct envelope *envelope, unsigned style)
{
    if (style & (BANNER_RECEIVED | BANNER_SENT))
        endpoint_parse(SPAN("local"), style & BANNER_SENT ? &envelope->from : &envelope->to);
}

static bool read_row(const struct row *row, span line, struct banner *banner)
{
    if (!pattern_match(row->pattern, line, &banner->facts))
        return false;
    struct envelope *envelope = &banner->facts.envelope;
    envelope->present = !(row->style & BANNER_CLOSES);
    if (row->transport)
        envelope->transport = row->transport;
    name_logging_side(envelope, row->style);
    banner->style |= row->style;
    if (banner->stamp.time == NO_TIME)
        banner->stamp = stamp_find(line);
    return true;
}

bool banner_read(struct banner *banner, span line)
{
    struct banner fresh = NO_BANNER;
    for (const struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (row->style & BANNER_ADDS) {
            if ((banner->style & BANNER_LONG) && read_row(row, line, banner))
                return true;
        } else if (read_row(row, line, &fresh)) {
            *banner = fresh;
            return true;
        }
    }
    return false;
}

bool is_banner(span line)
{
    struct banner banner = NO_BANNER;
    return banner_read(&banner, line);
}
