#include "trace/sipp/keywords.h"

#include "sip/body/body.h"

/* Takes a line with its line end. */
static span cut_whole_line(span *rest)
{
    const char *start = rest->ptr;
    span_cut_line(rest);
    return span_between(start, rest->ptr);
}

static void write_replacing(struct sipp_cdata *cdata, span line, span old, const char *keywords)
{
    sipp_cdata_text(cdata, span_between(line.ptr, old.ptr));
    sipp_cdata_markup(cdata, "%s", keywords);
    sipp_cdata_text(cdata, span_between(span_end(old), span_end(line)));
}

/* An o= or c= line. The address 0.0.0.0 means hold (RFC 3264 8.4), so it stays. */
static void write_address_line(struct sipp_cdata *cdata, span line)
{
    const char *type = span_find(line, SPAN("IN IP"));
    const span address = type ? span_trim_end(span_between(type, span_end(line))) : NO_SPAN;
    if (!type || (span_starts(line, "c=") && span_ends(address, " 0.0.0.0")))
        sipp_cdata_text(cdata, line);
    else
        write_replacing(cdata, line, address, "IN IP[media_ip_type] [media_ip]");
}

/* SIPp has a port for audio and one for video. Port 0 refuses a stream, so it stays. */
static void write_media_line(struct sipp_cdata *cdata, span line)
{
    span rest = line;
    const span media = span_cut_word(&rest), port = span_cut_word(&rest);
    const bool is_open = span_is_digits(port) && !span_is(port, "0");
    if (is_open && span_is(media, "m=audio"))
        write_replacing(cdata, line, port, "[media_port]");
    else if (is_open && span_is(media, "m=video"))
        write_replacing(cdata, line, port, "[media_port+2]");
    else
        sipp_cdata_text(cdata, line);
}

/* Without a=rtcp, RTCP goes to the port after that of RTP (RFC 3605). */
static void write_sdp(struct sipp_cdata *cdata, span sdp)
{
    while (sdp.len) {
        const span line = cut_whole_line(&sdp);
        if (span_starts(line, "o=") || span_starts(line, "c="))
            write_address_line(cdata, line);
        else if (span_starts(line, "m="))
            write_media_line(cdata, line);
        else if (!span_starts(line, "a=rtcp:"))
            sipp_cdata_text(cdata, line);
    }
}

/* The length of an SDP part changes, and a part needs none (RFC 2046 5.1.1). */
static void write_without_length(struct sipp_cdata *cdata, span head)
{
    while (head.len) {
        const span line = cut_whole_line(&head);
        if (!span_starts_nocase(line, "Content-Length:"))
            sipp_cdata_text(cdata, line);
    }
}

void sipp_write_body(struct sipp_cdata *cdata, const struct sip_msg *msg)
{
    span rest = msg->body;
    struct sip_parts parts;
    sip_parts_start(&parts, msg);
    for (struct sip_part part; sip_parts_next(&parts, &part);) {
        if (!sip_type_is(part.type, SDP_MEDIA_TYPE) || part.content.len == 0)
            continue;
        const char *head = part.headers.len ? part.headers.ptr : part.content.ptr;
        sipp_cdata_text(cdata, span_between(rest.ptr, head));
        write_without_length(cdata, span_between(head, part.content.ptr));
        write_sdp(cdata, part.content);
        rest = span_between(span_end(part.content), span_end(rest));
    }
    sipp_cdata_text(cdata, rest);
}
