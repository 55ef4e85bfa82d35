/* Bodies: the walk over their parts, and edits of them. The input is fields, an empty line and a
 * body. */
#include "fuzz.h"
#include "service/cw/cw.h"
#include "sip/body/edit.h"

/* The length is ours, or hardly any mutant would be edited. */
static bool make_invite(struct buf *bytes, span input)
{
    const char *gap = span_find(input, SPAN("\r\n\r\n"));
    if (!gap)
        return false;
    buf_printf(bytes, "INVITE sip:b@example.net SIP/2.0\r\nContent-Length: %zu\r\n",
               span_between(gap, span_end(input)).len - strlen("\r\n\r\n"));
    buf_add(bytes, input);
    return true;
}

static void walk(const struct sip_msg *msg)
{
    struct sip_parts parts;
    struct sip_part part;
    const char *reached = msg->body.ptr;
    for (sip_parts_start(&parts, msg); sip_parts_next(&parts, &part);) {
        REQUIRE(part.depth <= MAX_MULTIPART_DEPTH && lies_in(part.extent, msg->body));
        REQUIRE(lies_in(part.content, part.depth ? part.extent : msg->body));
        REQUIRE(lies_in(part.headers, part.extent) && part.content.ptr >= reached);
        reached = part.is_multipart ? part.content.ptr : span_end(part.content);
        sip_part_is_optional(&part);
    }
}

/* No edit writes a field that has one. */
static bool holds_lone_cr(span text)
{
    for (span rest = text; rest.len;)
        if (span_chr(span_cut_line(&rest), '\r'))
            return true;
    return false;
}

static void mark_and_unmark(struct sip_draft *draft, const struct sip_msg *msg, enum cw_form form)
{
    struct error error;
    struct sip_part part;
    sip_draft_start(draft, msg->raw);
    if (cw_mark(draft, &(struct cw_marking){.form = form}, &error) != EDIT_DONE)
        return;
    REQUIRE(cw_find_indication(&draft->msg, &part) == form && !(draft->msg.flaws & LENGTH_FLAWS));
    REQUIRE(span_equal(sip_sdp_text(&draft->msg), sip_sdp_text(msg)));
    if (cw_unmark(draft, &error) == EDIT_DONE)
        REQUIRE(span_equal(draft->msg.body, msg->body) && !(draft->msg.flaws & LENGTH_FLAWS));
    else
        REQUIRE(holds_lone_cr(msg->raw));
}

static void unmark(struct sip_draft *draft, const struct sip_msg *msg)
{
    struct error error;
    struct sip_part part;
    sip_draft_start(draft, msg->raw);
    if (cw_unmark(draft, &error) != EDIT_DONE)
        return;
    REQUIRE(!cw_find_indication(&draft->msg, &part) && !(draft->msg.flaws & LENGTH_FLAWS));
    REQUIRE(span_equal(sip_sdp_text(&draft->msg), sip_sdp_text(msg)));
}

static void replace_sdp(struct sip_draft *draft, const struct sip_msg *msg)
{
    const span sdp = SPAN("v=0\r\no=- 1 2 IN IP4 192.0.2.1\r\n");
    struct sip_part part;
    sip_draft_start(draft, msg->raw);
    if (!sip_find_sdp(&draft->msg, &part))
        return;
    sip_replace_content(draft, &part, sdp);
    REQUIRE(draft->fault || span_equal(sip_sdp_text(&draft->msg), sdp));
}

void fuzz(span input)
{
    struct buf bytes = {0};
    struct sip_msg msg = {0};
    struct sip_draft draft = {0};
    const bool made = make_invite(&bytes, input);
    const span invite = exact_copy(buf_span(&bytes));
    if (made && sip_parse(&msg, invite) == SIP_WHOLE) {
        walk(&msg);
        mark_and_unmark(&draft, &msg, CW_BODY);
        mark_and_unmark(&draft, &msg, CW_BODY_RELEASE8);
        unmark(&draft, &msg);
        replace_sdp(&draft, &msg);
    }
    sip_draft_free(&draft);
    sip_msg_free(&msg);
    free_exact_copy(invite);
    buf_free(&bytes);
}
