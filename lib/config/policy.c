#include "config/policy.h"

#include "config/conditions.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

enum { DEFAULT_NO_REPLY = 20, STATUS_ANONYMITY_DISALLOWED = 433, STATUS_DECLINE = 603 };

static const xmlNode *service_of(const struct simservs *document, enum simservs_service service)
{
    return document ? simservs_next(simservs_file(document), service, NO_SPAN, NULL) : NULL;
}

static const xmlNode *active_rules(const struct simservs *document, enum simservs_service service)
{
    if (simservs_state(document, service, NO_SPAN) != SERVICE_ACTIVE)
        return NULL;
    return xml_child(service_of(document, service), POLICY_NAMESPACE, "ruleset");
}

static const xmlNode *action_of(const xmlNode *rule, const char *name)
{
    return xml_child(xml_child(rule, POLICY_NAMESPACE, "actions"), SIMSERVS_NAMESPACE, name);
}

static bool restricts_identity(const struct sip_msg *invite)
{
    return sip_lists(invite, SIP_H_PRIVACY, "id") || sip_lists(invite, SIP_H_PRIVACY, "header") ||
           sip_lists(invite, SIP_H_PRIVACY, "user");
}

static const char *condition_for(enum diversion_event event)
{
    switch (event) {
    case DIVERT_NOT_LOGGED_IN:
        return "not-registered";
    case DIVERT_NO_REPLY:
        return "no-answer";
    case DIVERT_BUSY:
        return "busy";
    case DIVERT_NOT_REACHABLE:
        return "not-reachable";
    case DIVERT_UNCONDITIONAL:
        break;
    }
    return NULL;
}

/* The options of forward-to that we read default to true, and not-reveal-GRUU still reveals the
 * public identity. */
static bool option_is_on(const xmlNode *forward, const char *name)
{
    bool on;
    return !xml_parse_boolean(xml_text_view(xml_child(forward, SIMSERVS_NAMESPACE, name)), &on) ||
           on;
}

/*
 * TS 24.604 4.9.2 has one NoReplyTimer for the whole service. Some handsets write it into the rule
 * instead, inside forward-to or beside it, so the timer that is nearest to forward-to counts.
 */
static timestamp no_reply_time(const xmlNode *forward)
{
    for (const xmlNode *at = forward; at->type == XML_ELEMENT_NODE; at = at->parent) {
        const xmlNode *timer = xml_child(at, SIMSERVS_NAMESPACE, "NoReplyTimer");
        unsigned seconds;
        if (policy_parse_no_reply_timer(xml_text_view(timer), &seconds))
            return seconds * SECOND;
    }
    return DEFAULT_NO_REPLY * SECOND;
}

static bool read_diversion(const xmlNode *rule, struct diversion *diversion)
{
    const xmlNode *forward = action_of(rule, "forward-to");
    const span target = xml_text_view(xml_child(forward, SIMSERVS_NAMESPACE, "target"));
    if (target.len == 0 || !sip_uri_is_valid(target))
        return false;
    *diversion = (struct diversion){
        .target = target,
        .no_reply_time = no_reply_time(forward),
        .notify_caller = option_is_on(forward, "notify-caller"),
        .reveal_target_to_caller = option_is_on(forward, "reveal-identity-to-caller"),
        .reveal_user_to_caller = option_is_on(forward, "reveal-served-user-identity-to-caller"),
        .reveal_user_to_target = option_is_on(forward, "reveal-identity-to-target"),
    };
    return true;
}

/* TS 24.604 4.9.1 */
bool policy_diverts(const struct simservs *document, const struct sip_msg *invite,
                    enum diversion_event event, timestamp now, struct diversion *diversion)
{
    const xmlNode *rules = active_rules(document, SERVICE_CDIV);
    if (!rules)
        return false;
    struct rule_context call = {
        .now = now,
        .event = condition_for(event),
        .anonymous = !sip_first(invite, SIP_H_P_ASSERTED_IDENTITY) || restricts_identity(invite),
    };
    conditions_read_invite(&call, invite, rules);
    for (const xmlNode *rule = xml_child(rules, POLICY_NAMESPACE, "rule"); rule;
         rule = xml_next_like(rule))
        if ((!call.event || conditions_include(rule, call.event)) && conditions_hold(rule, &call))
            return read_diversion(rule, diversion);
    return false;
}

bool policy_parse_no_reply_timer(span text, unsigned *seconds)
{
    enum { SHORTEST = 5, LONGEST = 180 };
    uint64_t number;
    text = span_trim(text);
    if (!span_to_number(span_skip(text, span_starts(text, "+") ? 1 : 0), LONGEST, &number))
        return false;
    *seconds = (unsigned)number;
    return number >= SHORTEST;
}

/* TS 24.611 4.5.2.6.2 and RFC 5079 3. An identity that is merely missing is not withheld. */
static bool withholds_identity(const struct sip_msg *invite)
{
    const struct sip_address from = sip_address_parse(sip_value(invite, SIP_H_FROM));
    struct sip_uri uri;
    return (sip_first(invite, SIP_H_P_ASSERTED_IDENTITY) && restricts_identity(invite)) ||
           span_is_nocase(sip_unquote(from.display_name), "Anonymous") ||
           (sip_uri_parse(from.uri, &uri) && span_is_nocase(uri.host, "anonymous.invalid"));
}

/* TS 24.611 4.9.1: all rules that match count, and one that allows is enough. */
unsigned policy_bars(const struct simservs *document, const struct sip_msg *invite, timestamp now)
{
    const xmlNode *rules = active_rules(document, SERVICE_INCOMING_BARRING);
    if (!rules)
        return 0;
    struct rule_context call = {
        .now = now,
        .anonymous = withholds_identity(invite),
    };
    conditions_read_invite(&call, invite, rules);
    unsigned status = 0;
    for (const xmlNode *rule = xml_child(rules, POLICY_NAMESPACE, "rule"); rule;
         rule = xml_next_like(rule)) {
        if (!conditions_hold(rule, &call))
            continue;
        bool allows;
        if (xml_parse_boolean(xml_text_view(action_of(rule, "allow")), &allows) && allows)
            return 0;
        if (conditions_ask_anonymity(rule))
            status = STATUS_ANONYMITY_DISALLOWED;
        else if (status == 0)
            status = STATUS_DECLINE;
    }
    return status;
}
