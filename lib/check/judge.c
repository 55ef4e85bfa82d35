#include "check/judge.h"

#include "check/keys.h"
#include "sip/fields.h"

enum { MAX_EXCERPT = 120, MAX_RULE_FINDINGS = 64 /* in one message */ };

span judge_excerpt(span text)
{
    text = span_head(text, MAX_EXCERPT);
    return span_cut_line(&text);
}

static void deliver(struct judge *judge, enum rule_id rule, struct finding *finding,
                    const char *format, va_list arguments) PRINTF_LIKE(4, 0);

static void deliver(struct judge *judge, enum rule_id rule, struct finding *finding,
                    const char *format, va_list arguments)
{
    if (judge->ignored[rule])
        return;
    buf_clear(&judge->text);
    buf_vprintf(&judge->text, format, arguments);
    finding->rule = &check_rules[rule];
    finding->text = buf_span(&judge->text);
    judge->report(judge->context, finding);
}

static struct finding finding_in_hand(const struct judge *judge)
{
    const span id = sip_value(judge->record->msg, SIP_H_CALL_ID);
    return (struct finding){.at = moment_of(judge->record),
                            .call_id = id.len ? id : NO_SPAN,
                            .sender = &judge->record->envelope.from};
}

/* What a message keeps from hop to hop, and the part of that which a B2BUA keeps too. */
static const struct identity *identify(struct judge *judge)
{
    const struct sip_msg *msg = judge->record->msg;
    if (judge->identity.call)
        return &judge->identity;
    const span id = sip_value(msg, SIP_H_CALL_ID);
    const uint64_t call = hash_keyed(0, id.len ? id : msg->raw) | 1;
    const uint64_t kind =
        hash_keyed(msg->status, msg->is_request ? msg->method_name : msg->cseq_method);
    const uint64_t tags =
        hash_keyed(hash_keyed(msg->cseq, sip_tag(msg, SIP_H_FROM)), sip_tag(msg, SIP_H_TO));
    judge->identity = (struct identity){.call = call,
                                        .message = key_join(key_join(call, kind), tags),
                                        .relayed = hash_keyed(kind, sip_uri_of(msg, SIP_H_FROM))};
    return &judge->identity;
}

/* A B2BUA passes a fault on under a new Call-ID, so we note which nodes have received it. */
static bool is_passed_on(struct judge *judge, uint64_t fault)
{
    const struct nodes nodes = key_nodes(&judge->record->envelope);
    if (!nodes.sender || !nodes.receiver || nodes.sender == nodes.receiver)
        return false;
    fault = key_join(fault, judge->identity.relayed);
    const uint64_t sent = key_join(fault, nodes.sender), received = key_join(fault, nodes.receiver);
    /* A fault that comes back to its author, in a spiral, is no excuse for the next one. */
    const bool is_author = seen_has(&judge->reported, key_join(sent, 0));
    const bool passed_on = !is_author && seen_has(&judge->reported, sent);
    if (!passed_on)
        seen_add(&judge->reported, key_join(sent, 0));
    seen_add(&judge->reported, received);
    return passed_on;
}

static bool is_news(struct judge *judge, enum rule_id rule, span detail, uint64_t scope)
{
    if (judge->identity.findings[rule] == MAX_RULE_FINDINGS)
        return false;
    judge->identity.findings[rule]++;
    const uint64_t fault = hash_keyed(rule, detail);
    const bool passed_on = is_passed_on(judge, fault);
    return !seen_add(&judge->reported, key_join(fault, scope)) && !passed_on;
}

void judge_fault(struct judge *judge, enum fault_scope scope, enum rule_id rule, span detail,
                 const char *format, ...)
{
    const struct identity *identity = identify(judge);
    if (!is_news(judge, rule, detail, scope == SCOPE_CALL ? identity->call : identity->message))
        return;
    struct finding finding = finding_in_hand(judge);
    va_list arguments;
    va_start(arguments, format);
    deliver(judge, rule, &finding, format, arguments);
    va_end(arguments);
}

void judge_late(struct judge *judge, enum rule_id rule, uint64_t key, struct finding finding,
                const char *format, ...)
{
    if (seen_add(&judge->reported, key_join(key, rule)))
        return;
    va_list arguments;
    va_start(arguments, format);
    deliver(judge, rule, &finding, format, arguments);
    va_end(arguments);
}

void judge_free(struct judge *judge)
{
    seen_free(&judge->reported);
    buf_free(&judge->text);
}
