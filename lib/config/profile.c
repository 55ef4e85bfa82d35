#include "config/profile.h"

#include <stdlib.h>

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

enum {
    ORIGINATING_CASES = CASE_BIT(SESSION_ORIGINATING) | CASE_BIT(SESSION_ORIGINATING_UNREGISTERED),
    TERMINATING_CASES = CASE_BIT(SESSION_TERMINATING) | CASE_BIT(SESSION_TERMINATING_UNREGISTERED),
    DIVERTING_CASE = CASE_BIT(SESSION_ORIGINATING_DIVERTED),
};

/* An exclamation mark is also legal in a plain URI, so what does not compile is no wildcard. */
static void read_wildcard(struct public_identity *identity)
{
    const span uri = identity->uri;
    const char *first = span_chr(uri, '!');
    const char *last = first ? memrchr(uri.ptr, '!', uri.len) : NULL;
    struct error ignored;
    if (first == last)
        return;
    identity->before_wildcard = span_between(uri.ptr, first);
    identity->after_wildcard = span_between(last + 1, span_end(uri));
    identity->wildcard = pattern_compile(span_between(first + 1, last), PATTERN_WHOLE, &ignored);
}

static bool is_identity_element(const xmlNode *element)
{
    const span name = span_of(xml_name(element));
    return span_is(name, "Identity") || span_is(name, "WildcardedPSI") ||
           span_is(name, "WildcardedIMPU");
}

size_t profile_read(struct service_profile *profile, const xmlNode *element, size_t max_wildcards)
{
    size_t wildcards = 0;
    for (const xmlNode *at = element; at && wildcards <= max_wildcards;
         at = xml_walk(at, element)) {
        if (!is_identity_element(at))
            continue;
        profile->identities = mem_grow(profile->identities, &profile->identity_capacity,
                                       profile->identity_count + 1, sizeof *profile->identities);
        struct public_identity *identity = &profile->identities[profile->identity_count++];
        *identity = (struct public_identity){.uri = xml_text_view(at)};
        read_wildcard(identity);
        wildcards += identity->wildcard != NULL;
    }
    return wildcards;
}

static bool wildcard_matches(const struct public_identity *identity, span uri)
{
    const span before = identity->before_wildcard, after = identity->after_wildcard;
    uri = span_cut(&uri, ';');
    return uri.len >= before.len + after.len &&
           span_equal_nocase(span_head(uri, before.len), before) &&
           span_equal_nocase(span_skip(uri, uri.len - after.len), after) &&
           pattern_matches(identity->wildcard,
                           span_skip(span_head(uri, uri.len - after.len), before.len));
}

static bool has_identity(const struct service_profile *profile, span uri)
{
    for (size_t i = 0; i < profile->identity_count; i++) {
        const struct public_identity *identity = &profile->identities[i];
        if (identity->wildcard ? wildcard_matches(identity, uri)
                               : sip_same_user(identity->uri, uri))
            return true;
    }
    return false;
}

static bool is_named_in(const struct service_profile *profile, const struct sip_msg *request,
                        enum sip_header_id id)
{
    struct sip_values values = sip_values(request, id);
    for (span value; sip_next_value(&values, &value);)
        if (has_identity(profile, sip_address_parse(value).uri))
            return true;
    return false;
}

/* The field that names the sender best. Traces from outside an IMS have only From. */
static enum sip_header_id sender_field(const struct sip_msg *request)
{
    if (request->method == SIP_REGISTER)
        return SIP_H_TO;
    if (sip_first(request, SIP_H_P_ASSERTED_IDENTITY))
        return SIP_H_P_ASSERTED_IDENTITY;
    return sip_first(request, SIP_H_P_PREFERRED_IDENTITY) ? SIP_H_P_PREFERRED_IDENTITY : SIP_H_FROM;
}

/* RFC 5502 6: the cases for which P-Served-User says who is served. */
static case_set cases_of_served_user(const struct sip_msg *request)
{
    const span value = sip_value(request, SIP_H_P_SERVED_USER);
    const span session_case = sip_param(sip_address_parse(value).params, "sescase");
    if (span_is_nocase(session_case, "term"))
        return TERMINATING_CASES;
    if (span_is_nocase(session_case, "orig"))
        return ORIGINATING_CASES | DIVERTING_CASE;
    return value.ptr ? ALL_CASES : 0;
}

case_set profile_cases(const struct service_profile *profile, const struct sip_msg *request)
{
    case_set cases = 0;
    if (is_named_in(profile, request, sender_field(request)))
        cases |= ORIGINATING_CASES;
    if (has_identity(profile, request->uri) ||
        is_named_in(profile, request, SIP_H_P_CALLED_PARTY_ID))
        cases |= TERMINATING_CASES;
    if (is_named_in(profile, request, SIP_H_HISTORY_INFO) ||
        is_named_in(profile, request, SIP_H_DIVERSION))
        cases |= DIVERTING_CASE;
    const case_set stated = cases_of_served_user(request);
    return is_named_in(profile, request, SIP_H_P_SERVED_USER) ? cases | stated : cases & ~stated;
}

void profile_free(struct service_profile *profile)
{
    for (size_t i = 0; i < profile->identity_count; i++)
        pattern_free(profile->identities[i].wildcard);
    free(profile->identities);
}
