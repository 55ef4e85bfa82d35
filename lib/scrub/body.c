/* Bodies: the parts that we can read are scrubbed, and all others are replaced. */
#include "sip/body/body.h"
#include "scrub/rules.h"
#include "sip/scan.h"

/* Even its line ends could be data. */
static void scrub_unknown_content(struct scrubber *scrubber, struct buf *out, span content)
{
    (void)scrubber;
    if (span_trim(content).len == 0)
        buf_add(out, content);
    else
        buf_add_string(out, SCRUB_REMOVED "\r\n");
}

/* The NOTIFY of a transfer holds a status line (RFC 3515 2.4.5), and a third-party REGISTER a whole
 * message (TS 24.229 5.4.1.7). */
static void scrub_inner_message(struct scrubber *scrubber, struct buf *out, span content)
{
    struct sip_msg msg = {0};
    if (scrubber->message_depth < MAX_SCRUB_DEPTH && sip_parse(&msg, content) == SIP_WHOLE)
        scrub_message(scrubber, out, &msg);
    else
        scrub_unknown_content(scrubber, out, content);
    sip_msg_free(&msg);
}

static scrub_rule *rule_for_part(const struct sip_part *part)
{
    const span type = sip_before_params(part->type);
    const span ending = span_skip(type, type.len > strlen("xml") ? type.len - strlen("xml") : 0);
    const span start = span_trim_start(part->content);
    if (sip_type_is(type, "message/sipfrag") || sip_type_is(type, "message/sip"))
        return scrub_inner_message;
    if (span_chr(part->content, '\0'))
        return scrub_unknown_content;
    if (type.len ? sip_type_is(type, SDP_MEDIA_TYPE) : span_starts(part->content, "v=0"))
        return scrub_sdp;
    /* A CW body under another type is a fault that must stay visible. */
    if (span_is_nocase(ending, "xml") || span_starts(start, "<?xml") ||
        span_starts(start, "<ims-cw"))
        return scrub_xml;
    return scrub_unknown_content;
}

/* The boundaries of the multiparts that the walk has entered, by their depth. */
struct scrub_boundaries {
    span at[MAX_MULTIPART_DEPTH + 1];
};

/* The boundary of which this trimmed line is a delimiter; absent if there is none. */
static span boundary_in(const struct scrub_boundaries *boundaries, span line)
{
    for (size_t i = 0; i < COUNT_OF(boundaries->at) && span_starts(line, "--"); i++) {
        const span boundary = boundaries->at[i], after = span_skip(line, 2 + boundary.len);
        if (boundary.len && span_equal(span_head(span_skip(line, 2), boundary.len), boundary) &&
            (after.len == 0 || span_starts(after, "--")))
            return boundary;
    }
    return NO_SPAN;
}

/* What lies between parts: delimiters, and any preamble or epilogue. */
static void scrub_between_parts(struct scrubber *scrubber, struct buf *out,
                                const struct scrub_boundaries *boundaries, span text)
{
    while (text.len) {
        const char *start = text.ptr;
        span_cut(&text, '\n');
        span line = span_between(start, text.ptr);
        const span boundary = boundary_in(boundaries, span_trim_end(line));
        if (boundary.ptr) {
            buf_add_string(out, "--");
            scrub_boundary(scrubber, out, boundary);
            line = span_skip(line, strlen("--") + boundary.len);
            const size_t closing = span_starts(line, "--") ? strlen("--") : 0;
            buf_add(out, span_head(line, closing));
            line = span_skip(line, closing);
        }
        scrub_trimmed(scrubber, out, line, scrub_remove);
    }
}

/* A part needs no Content-Length, and one that it has would be wrong by now. */
static void scrub_part_headers(struct scrubber *scrubber, struct buf *out, span headers)
{
    for (struct sip_header header; sip_cut_header(&headers, &header);)
        if (header.id != SIP_H_CONTENT_LENGTH)
            scrub_field_line(scrubber, out, &header);
}

void scrub_body(struct scrubber *scrubber, struct buf *out, const struct sip_msg *msg)
{
    struct scrub_boundaries boundaries = {0};
    struct sip_parts parts;
    struct sip_part part;
    const char *done = msg->body.ptr;
    for (sip_parts_start(&parts, msg); sip_parts_next(&parts, &part);) {
        if (part.headers.ptr) {
            scrub_between_parts(scrubber, out, &boundaries, span_between(done, part.headers.ptr));
            scrub_part_headers(scrubber, out, part.headers);
            buf_add(out, span_between(span_end(part.headers), part.content.ptr));
        }
        if (part.is_multipart)
            boundaries.at[part.depth] = sip_param(sip_params_of(part.type), "boundary");
        else
            rule_for_part (&part)(scrubber, out, part.content);
        done = part.is_multipart ? part.content.ptr : span_end(part.content);
    }
    scrub_between_parts(scrubber, out, &boundaries, span_between(done, span_end(msg->body)));
}
