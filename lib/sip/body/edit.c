#include "sip/body/edit.h"

#include "base/table/hash.h"
#include "sip/scan.h"

/* Marks a part that joined a multipart of one, so that its removal leaves that wrapper alone. */
#define JOINED_MARK "Content-Description: added to a multipart body\r\n"

struct new_part {
    const char *type, *disposition;
    span content;
};

/* The message's multipart: its parts, not those nested in them. */
struct outline {
    size_t count;
    struct sip_part first, last;
    const char *fault; /* at any depth */
};

static struct outline outline_of(const struct sip_msg *msg)
{
    struct outline outline = {0};
    struct sip_parts parts;
    struct sip_part part;
    for (sip_parts_start(&parts, msg); sip_parts_next(&parts, &part);) {
        if (part.depth == 1 && outline.count++ == 0)
            outline.first = part;
        if (part.depth == 1)
            outline.last = part;
    }
    outline.fault = parts.fault;
    return outline;
}

static void add_delimiter(struct buf *out, span boundary, const char *ending)
{
    buf_add_string(out, "--");
    buf_add(out, boundary);
    buf_add_string(out, ending);
}

static void add_new_part(struct buf *out, span boundary, const struct new_part *part,
                         const char *more_fields)
{
    add_delimiter(out, boundary, "\r\n");
    sip_write_field(out, SIP_H_CONTENT_TYPE, span_of(part->type));
    sip_write_field(out, SIP_H_CONTENT_DISPOSITION, span_of(part->disposition));
    buf_add_string(out, more_fields);
    buf_add_string(out, "\r\n");
    buf_add(out, part->content);
    buf_add_string(out, "\r\n");
}

/* RFC 2046 5.1.1: the boundary must not occur in what it encloses. */
static void add_boundary(struct buf *out, span body)
{
    buf_add_string(out, "mmtel-boundary");
    if (span_find(body, SPAN("--mmtel-boundary")))
        buf_add_number(out, hash_stable(0, body));
}

static void wrap(struct sip_draft *draft, const struct new_part *part, struct buf *body)
{
    const struct sip_msg *msg = &draft->msg;
    struct buf *type = &draft->spare;
    buf_clear(type);
    buf_add_string(type, "multipart/mixed;boundary=");
    const size_t before_boundary = type->len;
    add_boundary(type, msg->body);
    const span boundary = span_skip(buf_span(type), before_boundary);

    add_delimiter(body, boundary, "\r\n");
    if (!msg->first[SIP_H_CONTENT_TYPE] && sip_sdp_text(msg).ptr)
        sip_write_field(body, SIP_H_CONTENT_TYPE, SPAN(SDP_MEDIA_TYPE));
    for (size_t i = 0; i < msg->header_count; i++)
        if (sip_describes_body(msg->headers[i].id))
            sip_write_field(body, msg->headers[i].id, msg->headers[i].value);
    buf_add_string(body, "\r\n");
    buf_add(body, msg->body);
    buf_add_string(body, "\r\n");
    add_new_part(body, boundary, part, "");
    add_delimiter(body, boundary, "--\r\n");
    sip_draft_patch_type(draft, buf_span(type));
}

static void join(struct sip_draft *draft, const struct new_part *part,
                 const struct outline *outline, struct buf *body)
{
    const struct sip_msg *msg = &draft->msg;
    const span boundary = sip_param(sip_params_of(sip_value(msg, SIP_H_CONTENT_TYPE)), "boundary");
    const char *closing = span_end(outline->last.extent);
    buf_add(body, span_between(msg->body.ptr, closing));
    add_new_part(body, boundary, part, outline->count == 1 ? JOINED_MARK : "");
    buf_add(body, span_between(closing, span_end(msg->body)));
}

void sip_add_part(struct sip_draft *draft, const char *type, const char *disposition, span content)
{
    const struct sip_msg *msg = &draft->msg;
    if (msg->body.len == 0) {
        sip_draft_set_body(draft, type, content);
        sip_draft_add(draft, SIP_H_CONTENT_DISPOSITION, span_of(disposition));
        return;
    }
    const struct new_part part = {type, disposition, content};
    /* An encoded body cannot be looked into, whatever its type. */
    const bool encoded = msg->first[SIP_H_CONTENT_ENCODING] != 0;
    const struct outline outline = encoded ? (struct outline){0} : outline_of(msg);
    if (outline.fault)
        draft->fault = outline.fault;
    buf_clear(&draft->body);
    if (outline.count && sip_type_is(sip_value(msg, SIP_H_CONTENT_TYPE), "multipart/mixed"))
        join(draft, &part, &outline, &draft->body);
    else
        wrap(draft, &part, &draft->body);
    sip_draft_patch_body(draft, buf_span(&draft->body));
    sip_draft_commit(draft);
}

/* Makes a part the whole body, with its fields in the order that they have around its type. */
static void unwrap(struct sip_draft *draft, const struct sip_part *part)
{
    const span type_line = sip_first(&draft->msg, SIP_H_CONTENT_TYPE)->line;
    const char *at = type_line.ptr;
    struct sip_header header;
    for (span rest = part->headers; sip_cut_header(&rest, &header);) {
        if (header.id == SIP_H_CONTENT_TYPE)
            at = span_end(type_line);
        else if (sip_describes_body(header.id))
            sip_draft_patch_field(draft, at, header.id, header.value);
    }
    sip_draft_patch_type(draft, part->type);
    sip_draft_patch_body(draft, part->content);
    sip_draft_commit(draft);
}

/* Commits changes that were listed against the body alone. */
static void commit_within_body(struct sip_draft *draft)
{
    buf_clear(&draft->body);
    patch_apply(&draft->patch, draft->msg.body, &draft->body);
    sip_draft_patch_body(draft, buf_span(&draft->body));
    sip_draft_commit(draft);
}

void sip_remove_part(struct sip_draft *draft, const struct sip_part *part)
{
    const struct outline outline = outline_of(&draft->msg);
    /* What its neighbours hold, such as an encoded multipart, is no concern of an outer part. */
    const bool stands_clear =
        part->depth == 1 && span_end(outline.last.extent) < span_end(draft->msg.body);
    if (outline.fault && !stands_clear)
        draft->fault = outline.fault;
    if (part->depth == 0 || (part->depth == 1 && outline.count == 1)) {
        sip_draft_set_body(draft, NULL, NO_SPAN);
    } else if (part->depth == 1 && outline.count == 2 &&
               !span_find(part->headers, SPAN(JOINED_MARK))) {
        unwrap(draft,
               part->extent.ptr == outline.first.extent.ptr ? &outline.last : &outline.first);
    } else {
        patch_remove(&draft->patch, part->extent);
        commit_within_body(draft);
    }
}

void sip_replace_content(struct sip_draft *draft, const struct sip_part *part, span content)
{
    /* MIME does not ask a part for a Content-Length, but some stacks write one and trust it. */
    struct sip_header header;
    uint64_t length;
    for (span rest = part->headers; sip_cut_header(&rest, &header);)
        if (header.id == SIP_H_CONTENT_LENGTH &&
            span_to_number(header.value, UINT32_MAX, &length) &&
            length + content.len >= part->content.len)
            buf_add_number(patch_at(&draft->patch, header.value),
                           length + content.len - part->content.len);
    patch_replace(&draft->patch, part->content, content);
    commit_within_body(draft);
}
