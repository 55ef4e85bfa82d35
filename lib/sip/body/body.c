#include "sip/body/body.h"

#include "sip/scan.h"

bool sip_type_is(span content_type, const char *media_type)
{
    if (span_is(content_type, media_type))
        return true;
    span expected = span_of(media_type);
    return span_equal_nocase(sip_cut_token(&content_type), span_cut(&expected, '/')) &&
           sip_cut_mark(&content_type, '/') &&
           span_equal_nocase(sip_cut_token(&content_type), expected);
}

bool sip_part_is_optional(const struct sip_part *part)
{
    return span_is_nocase(sip_param(sip_params_of(part->disposition), "handling"), "optional");
}

static void note_fault(struct sip_parts *parts, const char *fault)
{
    if (!parts->fault)
        parts->fault = fault;
}

/*
 * delimiter = "--" boundary ["--"] *WSP CRLF. RFC 2046 matches by prefix alone; we look at the
 * whole line, so that "b1" does not split a nested body whose boundary is "b10".
 */
static bool is_delimiter(span line, span boundary)
{
    if (!span_starts(line, "--") ||
        !span_equal(span_head(span_skip(line, 2), boundary.len), boundary))
        return false;
    const span after = span_skip(line, 2 + boundary.len);
    return span_starts(after, "--") || span_trim(after).len == 0;
}

/* `text` from its first delimiter line on; empty if it has none. */
static span from_delimiter(span text, span boundary)
{
    for (span rest = text; rest.len && !is_delimiter(span_cut_line(&rest), boundary);)
        text = rest;
    return text;
}

static void open_multipart(struct sip_parts *parts, struct sip_part *part)
{
    part->is_multipart = span_starts_nocase(part->type, "multipart/");
    if (!part->is_multipart)
        return;
    const span boundary = sip_param(sip_params_of(part->type), "boundary");
    const span rest = from_delimiter(part->content, boundary);
    if (boundary.len == 0)
        note_fault(parts, "the multipart type has no boundary parameter");
    else if (rest.len == 0)
        note_fault(parts, "the multipart body does not hold its boundary");
    else if (parts->depth == MAX_MULTIPART_DEPTH)
        note_fault(parts, "multipart bodies are nested deeper than the limit");
    else
        parts->open[parts->depth++] = (struct sip_multipart){
            boundary, rest, sip_type_is(part->type, "multipart/alternative")};
}

static void split_part(struct sip_part *part, span text)
{
    span rest = text, after = text;
    for (struct sip_header header; sip_cut_header(&after, &header) && header.id != SIP_H_STRAY;
         rest = after) {
        /* The first of a kind counts, as it does in a message. */
        if (header.id == SIP_H_CONTENT_TYPE && !part->type.ptr)
            part->type = header.value;
        else if (header.id == SIP_H_CONTENT_DISPOSITION && !part->disposition.ptr)
            part->disposition = header.value;
    }
    part->headers = span_between(text.ptr, rest.ptr);
    part->content = span_skip(rest, span_starts(rest, "\r\n") ? 2 : span_starts(rest, "\n"));
}

/* Takes the next part of the innermost open multipart. False at its closing delimiter. */
static bool cut_part(struct sip_parts *parts, struct sip_part *part)
{
    struct sip_multipart *multipart = &parts->open[parts->depth - 1];
    span text = multipart->rest;
    const span delimiter = span_cut_line(&text);
    if (delimiter.len == 0 || span_starts(span_skip(delimiter, 2 + multipart->boundary.len), "--"))
        return false;
    multipart->rest = from_delimiter(text, multipart->boundary);
    text.len -= multipart->rest.len;
    /* The line end before a delimiter is the delimiter's. */
    if (multipart->rest.len)
        text.len -= span_ends(text, "\r\n") ? 2 : span_ends(text, "\n");
    else
        note_fault(parts, "the multipart body has no closing delimiter");
    *part = (struct sip_part){.extent = span_between(delimiter.ptr, multipart->rest.ptr),
                              .depth = parts->depth,
                              .is_alternative = multipart->is_alternative};
    split_part(part, text);
    return true;
}

void sip_parts_start(struct sip_parts *parts, const struct sip_msg *msg)
{
    parts->msg = msg;
    parts->started = false;
    parts->fault = NULL;
    parts->depth = 0;
}

bool sip_parts_next(struct sip_parts *parts, struct sip_part *part)
{
    const struct sip_msg *msg = parts->msg;
    if (!parts->started) {
        parts->started = true;
        *part = (struct sip_part){.type = sip_value(msg, SIP_H_CONTENT_TYPE),
                                  .disposition = sip_value(msg, SIP_H_CONTENT_DISPOSITION),
                                  .content = msg->body};
        if (msg->body.len == 0)
            return false;
    } else {
        while (parts->depth && !cut_part(parts, part))
            parts->depth--;
        if (parts->depth == 0)
            return false;
    }
    open_multipart(parts, part);
    return true;
}

static bool is_session_description(const struct sip_part *part)
{
    if (part->type.len ? !sip_type_is(part->type, SDP_MEDIA_TYPE)
                       : !span_starts(part->content, "v=0"))
        return false;
    /* RFC 3959: an early session is negotiated apart from the call's own. */
    return part->content.len && !span_starts_nocase(part->disposition, "early-session");
}

bool sip_find_sdp(const struct sip_msg *msg, struct sip_part *part)
{
    struct sip_parts parts;
    for (sip_parts_start(&parts, msg); sip_parts_next(&parts, part);)
        if (is_session_description(part))
            return true;
    return false;
}

span sip_sdp_text(const struct sip_msg *msg)
{
    struct sip_part part;
    if (msg->body.len == 0)
        return NO_SPAN;
    if (span_is(sip_value(msg, SIP_H_CONTENT_TYPE), SDP_MEDIA_TYPE) &&
        !sip_first(msg, SIP_H_CONTENT_DISPOSITION))
        return msg->body;
    return sip_find_sdp(msg, &part) ? part.content : NO_SPAN;
}

bool sip_body_is_readable(const struct sip_msg *msg, struct error *error)
{
    struct sip_parts parts;
    struct sip_part part;
    if (!span_starts_nocase(sip_value(msg, SIP_H_CONTENT_TYPE), "multipart/"))
        return true;
    for (sip_parts_start(&parts, msg); sip_parts_next(&parts, &part);)
        if (part.is_multipart && part.depth == MAX_MULTIPART_DEPTH)
            return fail(error, "multipart bodies are nested deeper than the limit of %d",
                        MAX_MULTIPART_DEPTH);
    return true;
}
