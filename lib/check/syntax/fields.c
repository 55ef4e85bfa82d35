/* The syntax of header fields, by a table. */
#include "base/escape.h"
#include "base/table/hash.h"
#include "check/syntax/grammar.h"
#include "check/syntax/syntax.h"
#include "sip/scan.h"

enum field_trait {
    LIST = 1 << 0,
    COPIED = 1 << 1, /* into responses or later requests, whose senders are not to blame */
};

static const struct field {
    bool (*scan)(struct scan *scan);
    enum rule_id rule;
    unsigned traits;
} fields[SIP_H_COUNT] = {
    [SIP_H_ACCEPT_CONTACT] = {scan_contact, RULE_SIP_BLEMISH, LIST},
    [SIP_H_ALLOW] = {scan_token, RULE_SIP_TOKEN_LIST, LIST},
    [SIP_H_CALL_ID] = {scan_call_id, RULE_SIP_BLEMISH, COPIED},
    [SIP_H_CONTACT] = {scan_contact, RULE_SIP_ADDRESS, LIST | COPIED},
    [SIP_H_CONTENT_DISPOSITION] = {scan_token_with_params, RULE_SIP_BLEMISH, 0},
    [SIP_H_CONTENT_TYPE] = {scan_media_type, RULE_BODY_TYPE, 0},
    [SIP_H_CSEQ] = {scan_cseq, RULE_SIP_CSEQ, COPIED},
    [SIP_H_DATE] = {scan_date, RULE_SIP_DATE, 0},
    [SIP_H_EXPIRES] = {scan_number, RULE_SIP_NUMBER, 0},
    [SIP_H_FROM] = {scan_address, RULE_SIP_ADDRESS, COPIED},
    [SIP_H_HISTORY_INFO] = {scan_bracketed_address, RULE_SIP_ADDRESS, LIST | COPIED},
    [SIP_H_MAX_FORWARDS] = {scan_hop_count, RULE_SIP_NUMBER, 0},
    [SIP_H_P_ASSERTED_IDENTITY] = {scan_address, RULE_SIP_IDENTITY, LIST},
    [SIP_H_P_CALLED_PARTY_ID] = {scan_address, RULE_SIP_IDENTITY, 0},
    [SIP_H_P_PREFERRED_IDENTITY] = {scan_address, RULE_SIP_IDENTITY, LIST},
    [SIP_H_PROXY_REQUIRE] = {scan_token, RULE_SIP_TOKEN_LIST, LIST},
    [SIP_H_REASON] = {scan_token_with_params, RULE_SIP_REASON, LIST},
    [SIP_H_RECORD_ROUTE] = {scan_bracketed_address, RULE_SIP_ADDRESS, LIST | COPIED},
    [SIP_H_REFER_TO] = {scan_address, RULE_SIP_ADDRESS, 0},
    [SIP_H_REFERRED_BY] = {scan_address, RULE_SIP_ADDRESS, 0},
    [SIP_H_REQUIRE] = {scan_token, RULE_SIP_TOKEN_LIST, LIST},
    [SIP_H_RETRY_AFTER] = {scan_interval, RULE_SIP_NUMBER, 0},
    [SIP_H_ROUTE] = {scan_bracketed_address, RULE_SIP_ADDRESS, LIST | COPIED},
    [SIP_H_RSEQ] = {scan_number, RULE_SIP_NUMBER, 0},
    [SIP_H_SESSION_EXPIRES] = {scan_interval, RULE_SIP_NUMBER, 0},
    [SIP_H_SUPPORTED] = {scan_token, RULE_SIP_TOKEN_LIST, LIST},
    [SIP_H_TO] = {scan_address, RULE_SIP_ADDRESS, COPIED},
    [SIP_H_VIA] = {scan_via, RULE_SIP_VIA, LIST | COPIED},
    [SIP_H_WARNING] = {scan_warning, RULE_SIP_WARNING, LIST},
};

static void scan_field(struct scan *scan, const struct field *field)
{
    do {
        if (!field->scan(scan))
            return;
    } while ((field->traits & LIST) && sip_cut_mark(&scan->rest, ','));
    if (span_trim(scan->rest).len)
        scan_fail(scan, span_trim(scan->rest),
                  field->traits & LIST ? "a comma or the end of the field"
                                       : "the end of the field");
}

static void report_flaw(struct checker *checker, enum rule_id rule, const struct sip_header *header,
                        struct flaw flaw)
{
    const span name =
        header->id == SIP_H_OTHER ? header->name : span_of(sip_header_name(header->id));
    fault_in_scope(checker, fields[header->id].traits & COPIED ? SCOPE_CALL : SCOPE_MESSAGE, rule,
                   flaw.seen, "%.*s has '%.*s'; expected %s", EXCERPT(name), EXCERPT(flaw.seen),
                   flaw.due);
}

static void check_value(struct checker *checker, const struct sip_header *header)
{
    const struct field *field = &fields[header->id];
    if (!field->scan && utf8_is_ascii(header->value))
        return;
    const uint64_t key = hash_keyed(header->id, header->value);
    if (*valid_slot(checker, key) == key)
        return;
    struct scan scan = {.rest = header->value};
    if (field->scan)
        scan_field(&scan, field);
    if (!utf8_is_ascii(header->value) && !utf8_is_valid(header->value))
        scan_blemish(&scan, header->value, "UTF-8");
    if (scan.flaw.due)
        report_flaw(checker, field->rule, header, scan.flaw);
    if (scan.blemish.due)
        report_flaw(checker, RULE_SIP_BLEMISH, header, scan.blemish);
    if (!scan.flaw.due && !scan.blemish.due)
        *valid_slot(checker, key) = key;
}

/* It harms a call no more than a malformed value of that field would. */
static void check_repeat(struct checker *checker, const struct sip_header *header)
{
    const struct field *field = &fields[header->id];
    const span first = sip_value(checker->record->msg, header->id);
    if (field->scan && !(field->traits & LIST) && !span_equal(header->value, first))
        fault_in_scope(checker,
                       check_rules[field->rule].severity == SEVERITY_ERROR ? SCOPE_MESSAGE
                                                                           : SCOPE_DOUBTFUL,
                       RULE_SIP_REPEATED_FIELD, span_of(sip_header_name(header->id)),
                       "%s is both '%.*s' and '%.*s'; expected one value",
                       sip_header_name(header->id), EXCERPT(first), EXCERPT(header->value));
}

static void check_required(struct checker *checker)
{
    static const enum sip_header_id required[] = {SIP_H_VIA, SIP_H_FROM, SIP_H_TO, SIP_H_CALL_ID,
                                                  SIP_H_CSEQ};
    const struct sip_msg *msg = checker->record->msg;
    for (size_t i = 0; i < COUNT_OF(required); i++) {
        if (sip_value(msg, required[i]).len)
            continue;
        const char *name = sip_header_name(required[i]);
        fault_in_message(checker, RULE_SIP_MISSING_FIELD, span_of(name),
                         "%s is %s; expected in every message", name,
                         sip_first(msg, required[i]) ? "empty" : "missing");
    }
    if (msg->is_request && !sip_first(msg, SIP_H_MAX_FORWARDS))
        fault_in_message(checker, RULE_SIP_MAX_FORWARDS, NO_SPAN,
                         "Max-Forwards is missing; expected in every request");
}

void check_fields(struct checker *checker)
{
    const struct sip_msg *msg = checker->record->msg;
    for (size_t i = 0; i < msg->header_count; i++) {
        const struct sip_header *header = &msg->headers[i];
        if (header->id == SIP_H_STRAY)
            fault_in_message(checker, RULE_SIP_HEADER_LINE, header->value,
                             "the header has the line '%.*s'; expected a name and a colon",
                             EXCERPT(header->value));
        else if (header->value.len)
            check_value(checker, header);
        if (header != sip_first(msg, header->id))
            check_repeat(checker, header);
    }
    check_required(checker);
    if (msg->is_request && msg->cseq_method.ptr && !span_equal(msg->cseq_method, msg->method_name))
        fault_in_message(checker, RULE_SIP_CSEQ, NO_SPAN, "CSeq names %.*s; expected %.*s",
                         EXCERPT(msg->cseq_method), EXCERPT(msg->method_name));
}
