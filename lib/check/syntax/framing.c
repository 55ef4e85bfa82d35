/* The start line of a message, its line ends and its length. */
#include <inttypes.h>

#include "check/syntax/grammar.h"
#include "check/syntax/syntax.h"
#include "sip/uri/uri.h"

static void check_request_uri(struct checker *checker, span text)
{
    struct scan scan = {0};
    struct sip_uri uri;
    if (scan_uri(&scan, text) && span_chr(text, '?') && sip_uri_parse(text, &uri) &&
        uri.headers.ptr)
        scan_fail(&scan, text, "a URI without headers");
    const struct flaw flaw = scan.flaw.due ? scan.flaw : scan.blemish;
    /* In a dialog it is a copy of the peer's Contact, and the same fault. */
    if (flaw.due)
        fault_in_scope(checker, SCOPE_CALL, scan.flaw.due ? RULE_SIP_REQUEST_URI : RULE_SIP_BLEMISH,
                       text, "the Request-URI is '%.*s'; expected %s", EXCERPT(text), flaw.due);
}

/* Request-Line = Method SP Request-URI SP SIP-Version */
static bool is_spaced_request(const struct sip_msg *msg)
{
    return msg->start_line.len == msg->method_name.len + msg->uri.len + msg->version.len + 2 &&
           *span_end(msg->method_name) == ' ' && *span_end(msg->uri) == ' ';
}

/* Status-Line = SIP-Version SP Status-Code SP Reason-Phrase. Text may have lost a last space. */
static bool is_spaced_response(const struct sip_msg *msg)
{
    const span rest = span_skip(msg->start_line, msg->version.len);
    return rest.len >= 4 && rest.ptr[0] == ' ' && is_digit(rest.ptr[1]) &&
           (rest.len == 4 || rest.ptr[4] == ' ');
}

void check_start_line(struct checker *checker)
{
    const struct sip_msg *msg = checker->record->msg;
    const char *due = NULL;
    if (!span_is_nocase(msg->version, "SIP/2.0"))
        due = "the version SIP/2.0";
    else if (!msg->is_request && (msg->status < 100 || msg->status > 699))
        due = "a status code from 100 to 699";
    else if (!(msg->is_request ? is_spaced_request(msg) : is_spaced_response(msg)))
        due = "one space between its three parts, and no other";
    if (due)
        fault_in_message(checker, RULE_SIP_START_LINE, NO_SPAN,
                         "the start line is '%.*s'; expected %s", EXCERPT(msg->start_line), due);
    if (msg->is_request)
        check_request_uri(checker, msg->uri);
}

static void check_length(struct checker *checker)
{
    const struct sip_msg *msg = checker->record->msg;
    const enum transport transport = checker->record->envelope.transport;
    const span after_body = span_between(span_end(msg->body), span_end(msg->raw));
    if (msg->flaws & SIP_FLAW_BAD_LENGTH)
        fault_in_message(checker, RULE_SIP_LENGTH, NO_SPAN,
                         "Content-Length is not one number; expected %zu", msg->body.len);
    else if (msg->flaws & SIP_FLAW_SHORT_BODY)
        fault_in_message(checker, RULE_SIP_LENGTH, NO_SPAN,
                         "Content-Length is %" PRIu64 "; expected %zu, the length of the body",
                         msg->declared_length, msg->body.len);
    else if ((msg->flaws & SIP_FLAW_NO_LENGTH) &&
             (transport == TRANSPORT_TCP || transport == TRANSPORT_TLS))
        fault_in_message(checker, RULE_SIP_LENGTH, NO_SPAN,
                         "Content-Length is missing; expected over %s", transport_name(transport));
    else if ((msg->flaws & SIP_FLAW_EXCESS) && span_trim(after_body).len)
        fault_in_message(
            checker,
            msg->body.len == 0 && sip_first(msg, SIP_H_CONTENT_TYPE) ? RULE_SIP_LENGTH
                                                                     : RULE_SIP_LENGTH_DOUBTFUL,
            NO_SPAN, "Content-Length is %zu, so %zu more bytes are discarded; expected none",
            msg->body.len, after_body.len);
}

/*
 * Text was repaired on its way in, and may have been edited before. Only a file that starts with a
 * message in wire form is taken for a datagram as it was sent.
 */
static void check_repaired_length(struct checker *checker)
{
    const struct record *record = checker->record;
    const bool as_sent = !(record->repairs & REPAIR_LAYOUT) && record->line == 1;
    if (record->repairs & REPAIR_PLACEHOLDER_LENGTH)
        fault_in_message(checker, RULE_SIP_LENGTH, NO_SPAN,
                         "Content-Length is not one number; expected %zu", record->msg->body.len);
    else if (record->repairs & REPAIR_WRONG_LENGTH)
        fault_in_message(checker, as_sent ? RULE_SIP_LENGTH : RULE_SIP_LENGTH_DOUBTFUL, NO_SPAN,
                         "Content-Length is not the length of the body; expected %zu",
                         record->msg->body.len);
}

void check_framing(struct checker *checker)
{
    const unsigned flaws = checker->record->msg->flaws;
    if (flaws & SIP_FLAW_BARE_LF)
        fault_in_message(checker, RULE_SIP_LINE_END, SPAN("LF"),
                         "a line ends in LF alone; expected CRLF");
    if (flaws & SIP_FLAW_NO_EMPTY_LINE)
        fault_in_message(checker, RULE_SIP_LINE_END, NO_SPAN,
                         "the message ends in its header; expected an empty line after it");
    if (flaws)
        check_length(checker);
    check_repaired_length(checker);
}
