/* The structure of a body, and the choice of rules for each part. */
#include "sip/body/body.h"
#include "check/syntax/syntax.h"
#include "sip/scan.h"

enum { MAX_BOUNDARY = 70, MAX_CHECKED_PARTS = 64 };

/* RFC 2046 5.1.1: boundary = 0*69bchars bcharsnospace */
static void check_boundary(struct checker *checker, const struct sip_part *part)
{
    const span boundary = sip_param(sip_params_of(part->type), "boundary");
    bool valid = boundary.len <= MAX_BOUNDARY && !span_ends(boundary, " ");
    for (size_t i = 0; valid && i < boundary.len; i++)
        valid = is_alnum(boundary.ptr[i]) || is_one_of(boundary.ptr[i], "'()+_,-./:=? ");
    if (!valid)
        fault_in_message(
            checker, RULE_BODY_MULTIPART, boundary,
            "the boundary is '%.*s'; expected up to %d letters, digits or '()+_,-./:=?",
            EXCERPT(boundary), MAX_BOUNDARY);
}

void check_body(struct checker *checker)
{
    const struct sip_msg *msg = checker->record->msg;
    if (span_trim(msg->body).len == 0)
        return;
    if (sip_value(msg, SIP_H_CONTENT_TYPE).len == 0)
        fault_in_message(checker, RULE_BODY_TYPE, NO_SPAN,
                         "the body has no Content-Type; expected its media type");
    /* What is cut short or compressed says nothing of its syntax. */
    const span encoding = sip_value(msg, SIP_H_CONTENT_ENCODING);
    if ((msg->flaws & SIP_FLAW_SHORT_BODY) ||
        (encoding.len && !span_is_nocase(encoding, "identity")))
        return;

    struct sip_parts parts;
    struct sip_part part;
    bool too_deep = false;
    sip_parts_start(&parts, msg);
    for (size_t count = 0; count < MAX_CHECKED_PARTS && sip_parts_next(&parts, &part); count++) {
        too_deep |= part.is_multipart && part.depth == MAX_MULTIPART_DEPTH;
        if (part.is_multipart)
            check_boundary(checker, &part);
        else if (part.type.len ? sip_type_is(part.type, SDP_MEDIA_TYPE)
                               : span_starts(part.content, "v=0"))
            check_sdp_syntax(checker, part.content);
        else
            check_cw_part(checker, &part);
    }
    /* Our limit on nesting is no fault of the sender's. */
    if (parts.fault && !too_deep)
        fault_in_message(checker, RULE_BODY_MULTIPART, NO_SPAN,
                         "%s; expected parts between --BOUNDARY lines, and --BOUNDARY-- last",
                         parts.fault);
}
