#include "config/trigger.h"

#include "sip/body/body.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"
#include "xml/token.h"

enum { INITIAL_REGISTRATION, RE_REGISTRATION, DE_REGISTRATION };

bool profile_number(const struct xml_file *file, const xmlNode *element, unsigned max,
                    unsigned *number, struct error *error)
{
    uint64_t value;
    if (!span_to_number(xml_text_view(element), max, &value))
        return xml_fail(file, element, error, "not a number from 0 to %u", max);
    *number = (unsigned)value;
    return true;
}

/* Many an HSS puts an expression in double quotes, and an S-CSCF takes them off. */
static span without_quotes(span text)
{
    const bool is_quoted = text.len >= 2 && span_starts(text, "\"") && span_ends(text, "\"");
    return is_quoted ? xml_unquote(text) : text;
}

static bool read_pattern(struct pattern **pattern, const struct xml_file *file,
                         const xmlNode *element, unsigned flags, struct error *error)
{
    struct error cause;
    *pattern = pattern_compile(without_quotes(xml_text_view(element)), flags, &cause);
    return *pattern ||
           xml_fail(file, element, error, "not a usable regular expression: %s", cause.text);
}

static bool read_name_and_content(struct trigger *trigger, const struct xml_file *file,
                                  const xmlNode *element, struct error *error)
{
    const bool is_header = trigger->kind == TRIGGER_HEADER;
    const char *wanted = is_header ? "Header" : "Line";
    const xmlNode *name = profile_child(element, wanted);
    const xmlNode *content = profile_child(element, "Content");
    if (!name)
        return xml_fail(file, element, error, "it lacks <%s>", wanted);
    return read_pattern(&trigger->name, file, name,
                        PATTERN_WHOLE | (is_header ? PATTERN_ANY_CASE : 0), error) &&
           (!content || read_pattern(&trigger->content, file, content, 0, error));
}

static bool read_registration_types(struct trigger *trigger, const struct xml_file *file,
                                    const xmlNode *spt, struct error *error)
{
    const xmlNode *at = profile_child(profile_child(spt, "Extension"), "RegistrationType");
    for (unsigned type = 0; at; at = xml_next_like(at)) {
        if (!profile_number(file, at, DE_REGISTRATION, &type, error))
            return false;
        trigger->registration_types |= 1U << type;
    }
    return true;
}

static const xmlNode *read_kind(struct trigger *trigger, const xmlNode *spt)
{
    static const char *const names[] = {
        [TRIGGER_METHOD] = "Method",
        [TRIGGER_URI] = "RequestURI",
        [TRIGGER_HEADER] = "SIPHeader",
        [TRIGGER_SDP] = "SessionDescription",
        [TRIGGER_SESSION_CASE] = "SessionCase",
    };
    const xmlNode *found = NULL;
    for (unsigned kind = 0; kind < COUNT_OF(names); kind++) {
        const xmlNode *element = profile_child(spt, names[kind]);
        if (!element)
            continue;
        if (found || xml_next_like(element))
            return NULL;
        found = element;
        trigger->kind = kind;
    }
    return found;
}

bool trigger_read(struct trigger *trigger, const struct xml_file *file, const xmlNode *spt,
                  struct error *error)
{
    const xmlNode *negated = profile_child(spt, "ConditionNegated");
    const xmlNode *element = read_kind(trigger, spt);
    if (!element)
        return xml_fail(file, spt, error,
                        "it needs exactly one of RequestURI, Method, SIPHeader, "
                        "SessionCase and SessionDescription");
    if (xml_text_view(negated).len &&
        !xml_read_boolean(file, negated, xml_text_view(negated), &trigger->negated, error))
        return false;
    switch (trigger->kind) {
    case TRIGGER_METHOD:
        trigger->method = without_quotes(xml_text_view(element));
        return read_registration_types(trigger, file, spt, error);
    case TRIGGER_URI:
        return read_pattern(&trigger->content, file, element, PATTERN_ANY_CASE, error);
    case TRIGGER_SESSION_CASE:
        return profile_number(file, element, SESSION_ANY - 1, &trigger->session_case, error);
    default:
        return read_name_and_content(trigger, file, element, error);
    }
}

/* One REGISTER does not show whether it is the first, so it counts as either. */
static unsigned registration_types_of(const struct sip_msg *request)
{
    const span contact = sip_top_value(request, SIP_H_CONTACT);
    const span own = sip_param(sip_address_parse(contact).params, "expires");
    uint64_t zero;
    return span_to_number(own.ptr ? own : sip_value(request, SIP_H_EXPIRES), 0, &zero)
               ? 1U << DE_REGISTRATION
               : 1U << INITIAL_REGISTRATION | 1U << RE_REGISTRATION;
}

static bool method_matches(const struct trigger *trigger, const struct sip_msg *request)
{
    if (!span_equal_nocase(trigger->method, request->method_name))
        return false;
    return request->method != SIP_REGISTER || trigger->registration_types == 0 ||
           (trigger->registration_types & registration_types_of(request));
}

/* Annex F: the hostport of a SIP URI, and the telephone-subscriber of a tel URI. */
static bool uri_matches(const struct trigger *trigger, span text)
{
    struct sip_uri uri;
    if (!sip_uri_parse(text, &uri))
        return false;
    if (uri.scheme == SIP_SCHEME_TEL)
        span_cut(&text, ':');
    else if (uri.scheme != SIP_SCHEME_OTHER)
        text = uri.host_port;
    return pattern_matches(trigger->content, text);
}

/* Annex F: optional white space goes (RFC 3261 25.1, SWS), and the rest shrinks to one space. */
static span squeeze(struct buf *out, span value)
{
    static const char separators[] = "*/=()<>,;:\"";
    buf_clear(out);
    for (span rest = span_trim(value); rest.len;) {
        const size_t quoted = rest.ptr[0] == '"' ? sip_quoted_length(rest) : 1;
        const span piece = span_head(rest, quoted ? quoted : rest.len);
        const span after = span_skip(rest, piece.len);
        sip_unfold(out, piece);
        rest = span_trim_start(after);
        if (rest.len < after.len && !is_one_of(piece.ptr[0], separators) &&
            !is_one_of(rest.ptr[0], separators))
            buf_add_char(out, ' ');
    }
    return buf_span(out);
}

/* RFC 3261 7.3.1: in a few fields a comma does not separate values. */
static bool is_list(const struct sip_header *header)
{
    static const char *const others[] = {"Authorization", "Proxy-Authorization", "Organization",
                                         "User-Agent"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (span_is_nocase(header->name, others[i]))
            return false;
    return header->id != SIP_H_DATE && header->id != SIP_H_SUBJECT;
}

static bool header_matches(const struct trigger *trigger, const struct sip_header *header,
                           struct buf *scratch)
{
    if (header->id == SIP_H_STRAY)
        return false;
    const bool is_compact = header->name.len == 1 && header->id != SIP_H_OTHER;
    if (!pattern_matches(trigger->name, header->name) &&
        !(is_compact && pattern_matches(trigger->name, span_of(sip_header_name(header->id)))))
        return false;
    if (!trigger->content)
        return true;
    if (!is_list(header) || header->value.len == 0)
        return pattern_matches(trigger->content, squeeze(scratch, header->value));
    for (span rest = header->value; rest.len;)
        if (pattern_matches(trigger->content, squeeze(scratch, sip_cut_item(&rest, ','))))
            return true;
    return false;
}

static bool sdp_matches(const struct trigger *trigger, span sdp)
{
    while (sdp.len) {
        span value = span_cut_line(&sdp);
        const span type = span_cut(&value, '=');
        if (type.len == 1 && pattern_matches(trigger->name, type) &&
            (!trigger->content || pattern_matches(trigger->content, value)))
            return true;
    }
    return false;
}

static bool request_matches(const struct trigger *trigger, const struct sip_msg *request,
                            struct buf *scratch)
{
    if (trigger->kind == TRIGGER_METHOD)
        return method_matches(trigger, request);
    if (trigger->kind == TRIGGER_URI)
        return uri_matches(trigger, request->uri);
    if (trigger->kind == TRIGGER_SDP)
        return sdp_matches(trigger, sip_sdp_text(request));
    for (size_t i = 0; i < request->header_count; i++)
        if (header_matches(trigger, &request->headers[i], scratch))
            return true;
    return false;
}

case_set trigger_cases(const struct trigger *trigger, const struct sip_msg *request,
                       struct buf *scratch)
{
    case_set cases = 0;
    if (trigger->kind == TRIGGER_SESSION_CASE)
        cases = CASE_BIT(trigger->session_case);
    else if (request_matches(trigger, request, scratch))
        cases = ALL_CASES;
    return trigger->negated ? cases ^ ALL_CASES : cases;
}

void trigger_free(struct trigger *trigger)
{
    pattern_free(trigger->name);
    pattern_free(trigger->content);
}
