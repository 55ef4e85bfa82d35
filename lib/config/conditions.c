#include "config/conditions.h"

#include "config/simservs.h"
#include "sip/body/body.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

static bool has_id(const xmlNode *element, span caller)
{
    const span id = span_trim(xml_attribute_view(element, "id"));
    return id.len && sip_same_user(id, caller);
}

static bool has_domain(const xmlNode *element, span caller)
{
    const span domain = span_trim(xml_attribute_view(element, "domain"));
    struct sip_uri uri;
    return domain.len && sip_uri_parse(caller, &uri) && span_equal_nocase(uri.host, domain);
}

/* From stands in where no identity is asserted, as in most traces from outside an IMS. */
static struct caller_identities caller_of(const struct sip_msg *invite)
{
    struct caller_identities caller = {0};
    struct sip_values values = sip_values(invite, SIP_H_P_ASSERTED_IDENTITY);
    for (span value; caller.count < COUNT_OF(caller.uris) && sip_next_value(&values, &value);)
        caller.uris[caller.count++] = sip_address_parse(value).uri;
    if (caller.count == 0 && sip_first(invite, SIP_H_FROM))
        caller.uris[caller.count++] = sip_uri_of(invite, SIP_H_FROM);
    return caller;
}

static bool any_uri(const struct caller_identities *caller, bool (*test)(const xmlNode *, span),
                    const xmlNode *element)
{
    for (size_t i = 0; i < caller->count; i++)
        if (test(element, caller->uris[i]))
            return true;
    return false;
}

/* RFC 4745 7.1.3 */
static bool is_among(const xmlNode *many, const struct caller_identities *caller)
{
    for (const xmlNode *at = xml_child(many, POLICY_NAMESPACE, "except"); at;
         at = xml_next_like(at))
        if (any_uri(caller, has_id, at) || any_uri(caller, has_domain, at))
            return false;
    return xml_attribute_view(many, "domain").ptr ? any_uri(caller, has_domain, many)
                                                  : caller->count > 0;
}

static bool identity_holds(const xmlNode *identity, const struct caller_identities *caller)
{
    for (const xmlNode *at = xml_first_element(identity); at; at = xml_next_element(at))
        if ((xml_is(at, POLICY_NAMESPACE, "one") && any_uri(caller, has_id, at)) ||
            (xml_is(at, POLICY_NAMESPACE, "many") && is_among(at, caller)))
            return true;
    return false;
}

/* A period may well start or end outside the years that a timestamp covers. */
static timestamp time_in(const xmlNode *element)
{
    span text = xml_text_view(element);
    uint64_t year;
    timestamp time = NO_TIME;
    if (!span_to_number(span_head(text, 4), 9999, &year))
        return NO_TIME;
    if (year <= 1970 && !(timestamp_cut(&text, &time) && time != NO_TIME))
        return 0;
    if (year >= 2200)
        return LATEST_TIME;
    timestamp_cut(&text, &time);
    return time;
}

/* RFC 4745 7.3 */
static bool validity_holds(const xmlNode *validity, timestamp now)
{
    for (const xmlNode *at = xml_child(validity, POLICY_NAMESPACE, "from"); at;
         at = xml_next_like(at)) {
        const timestamp from = time_in(at);
        if (from != NO_TIME && from <= now && now < time_in(xml_next_element(at)))
            return true;
    }
    return false;
}

static bool offers_media(const struct sdp *offer, span media)
{
    for (size_t i = 0; i < offer->stream_count; i++)
        if (!offer->streams[i].rejected && span_equal_nocase(offer->streams[i].media, media))
            return true;
    return false;
}

/* RFC 4458 2.2: a diversion leaves its cause in the new target. */
static bool was_diverted(const struct sip_msg *invite)
{
    struct sip_values values = sip_values(invite, SIP_H_HISTORY_INFO);
    struct sip_uri uri;
    for (span value; sip_next_value(&values, &value);)
        if (sip_uri_parse(sip_address_parse(value).uri, &uri) && sip_uri_param(&uri, "cause").ptr)
            return true;
    return false;
}

static bool holds(const xmlNode *condition, const struct rule_context *call)
{
    if (xml_is(condition, POLICY_NAMESPACE, "identity"))
        return identity_holds(condition, &call->caller);
    if (xml_is(condition, POLICY_NAMESPACE, "validity"))
        return validity_holds(condition, call->now);
    if (xml_is(condition, OMA_POLICY_NAMESPACE, "other-identity"))
        return !call->is_named;
    if (xml_is(condition, SIMSERVS_NAMESPACE, "anonymous") ||
        xml_is(condition, OMA_POLICY_NAMESPACE, "anonymous-request"))
        return call->anonymous;
    if (xml_is(condition, SIMSERVS_NAMESPACE, "media"))
        return offers_media(&call->offer, xml_text_view(condition));
    if (xml_is(condition, SIMSERVS_NAMESPACE, "communication-diverted"))
        return call->was_diverted;
    return call->event && xml_is(condition, SIMSERVS_NAMESPACE, call->event);
}

static const xmlNode *conditions_of(const xmlNode *rule)
{
    return xml_child(rule, POLICY_NAMESPACE, "conditions");
}

bool conditions_hold(const xmlNode *rule, const struct rule_context *call)
{
    for (const xmlNode *at = xml_first_element(conditions_of(rule)); at; at = xml_next_element(at))
        if (!holds(at, call))
            return false;
    return true;
}

bool conditions_include(const xmlNode *rule, const char *name)
{
    return xml_child(conditions_of(rule), SIMSERVS_NAMESPACE, name) != NULL;
}

bool conditions_ask_anonymity(const xmlNode *rule)
{
    return conditions_include(rule, "anonymous") ||
           xml_child(conditions_of(rule), OMA_POLICY_NAMESPACE, "anonymous-request");
}

static bool names_caller(const xmlNode *ruleset, const struct caller_identities *caller)
{
    for (const xmlNode *rule = xml_first_element(ruleset); rule; rule = xml_next_element(rule)) {
        if (conditions_include(rule, "rule-deactivated"))
            continue;
        for (const xmlNode *at = xml_child(conditions_of(rule), POLICY_NAMESPACE, "identity"); at;
             at = xml_next_like(at))
            if (identity_holds(at, caller))
                return true;
    }
    return false;
}

void conditions_read_invite(struct rule_context *call, const struct sip_msg *invite,
                            const xmlNode *ruleset)
{
    struct error ignored;
    call->caller = caller_of(invite);
    call->is_named = names_caller(ruleset, &call->caller);
    call->was_diverted = was_diverted(invite);
    if (!sdp_parse(&call->offer, sip_sdp_text(invite), &ignored))
        call->offer.stream_count = 0;
}
