#include "service/alert/alert.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* RFC 7462 7: a label of the DNS. */
static bool is_label(span label)
{
    for (size_t i = 0; i < label.len; i++)
        if (!is_alnum(label.ptr[i]) && (label.ptr[i] != '-' || i == 0 || i == label.len - 1))
            return false;
    return label.len > 0;
}

/* name 1*(":" name), where name = label ["@" label] */
static bool are_urn_names(span names)
{
    if (!span_chr(names, ':') || span_ends(names, ":"))
        return false;
    while (names.len) {
        span name = span_cut(&names, ':');
        if ((span_chr(name, '@') && !is_label(span_cut(&name, '@'))) || !is_label(name))
            return false;
    }
    return true;
}

static bool are_params(span text)
{
    struct sip_param param;
    text = span_trim(text);
    if (text.len && (text.ptr[0] != ';' || span_ends(text, ";")))
        return false;
    while (sip_cut_param(&text, &param))
        if (!sip_is_token(param.name))
            return false;
    return true;
}

/* alert-param = "<" absoluteURI ">" *(";" generic-param) */
struct alert alert_parse(span value)
{
    struct alert alert = {.bracketed = span_starts(value, "<") && span_chr(value, '>')};
    span rest = span_skip(value, span_starts(value, "<"));
    const span inside = span_cut(&rest, alert.bracketed ? '>' : ';');
    alert.uri = span_trim(inside);
    alert.uri.len -= !alert.bracketed && span_ends(alert.uri, ">");
    alert.valid = alert.bracketed && sip_uri_is_valid(inside) && are_params(rest);
    if (!span_starts_nocase(alert.uri, ALERT_URN_PREFIX))
        return alert;
    span names = span_skip(alert.uri, strlen(ALERT_URN_PREFIX));
    if (are_urn_names(names)) {
        alert.category = span_cut(&names, ':');
        alert.indication = names;
    } else {
        alert.valid = false;
    }
    return alert;
}

bool alert_is_call_waiting(const struct alert *alert)
{
    span indication = alert->indication;
    return span_is_nocase(alert->category, "service") &&
           span_is_nocase(span_cut(&indication, ':'), "call-waiting");
}

bool alert_is_misprint(const struct alert *alert)
{
    return span_is_nocase(alert->uri, "urn:service:call-waiting");
}

static bool means_waiting(span value)
{
    const struct alert alert = alert_parse(value);
    return alert_is_call_waiting(&alert) || alert_is_misprint(&alert);
}

bool alert_shows_waiting(const struct sip_msg *msg)
{
    struct sip_values values = sip_values(msg, SIP_H_ALERT_INFO);
    for (span value; sip_next_value(&values, &value);)
        if (means_waiting(value))
            return true;
    return false;
}

static bool is_uri_scheme(span name)
{
    static const char *const schemes[] = {"urn",  "sip",  "sips", "tel",  "cid",
                                          "data", "file", "http", "https"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++)
        if (span_is_nocase(name, schemes[i]))
            return true;
    return false;
}

bool alert_uri_from_name(struct buf *uri, span name, struct error *error)
{
    span text = name;
    if (span_starts(text, "<") && span_ends(text, ">"))
        text = (span){text.ptr + 1, text.len - 2};
    if (span_is_nocase(text, "call-waiting"))
        text = SPAN(CALL_WAITING_URN);
    span rest = text;
    const bool is_urn = span_starts_nocase(text, ALERT_URN_PREFIX);
    if (!is_urn && (is_uri_scheme(span_cut(&rest, ':')) || span_chr(text, '/'))) {
        buf_add(uri, text);
        return sip_uri_is_valid(text) || fail(error, "'%.*s' is not a URI", SPAN_ARG(name));
    }
    const span names = span_skip(text, is_urn ? strlen(ALERT_URN_PREFIX) : 0);
    buf_add_string(uri, ALERT_URN_PREFIX);
    buf_add_lower(uri, names);
    return are_urn_names(names) ||
           fail(error, "'%.*s' is not a URI, category:indication or call-waiting", SPAN_ARG(name));
}

bool alert_belongs_in(const struct sip_msg *msg, span uri)
{
    if (means_waiting(uri))
        return sip_is_response(msg, SIP_INVITE, 180);
    return msg->method == SIP_INVITE &&
           (msg->is_request || (msg->status > 100 && msg->status < 200));
}

static bool has_uri(span value, span uri)
{
    const span own = alert_parse(value).uri;
    return span_starts_nocase(uri, "urn:") ? span_equal_nocase(own, uri) : span_equal(own, uri);
}

bool alert_add(struct sip_draft *draft, span uri)
{
    struct sip_values values = sip_values(&draft->msg, SIP_H_ALERT_INFO);
    for (span value; sip_next_value(&values, &value);)
        if (has_uri(value, uri))
            return false;
    struct buf value = {0};
    buf_printf(&value, "<%.*s>", SPAN_ARG(uri));
    sip_draft_add(draft, SIP_H_ALERT_INFO, buf_span(&value));
    buf_free(&value);
    return true;
}

static bool is_unwanted(span value, const void *context)
{
    const span uri = *(const span *)context;
    return has_uri(value, uri) || (span_is(uri, CALL_WAITING_URN) && means_waiting(value));
}

bool alert_remove(struct sip_draft *draft, span uri)
{
    if (uri.ptr)
        return sip_draft_remove_values(draft, SIP_H_ALERT_INFO, is_unwanted, &uri) > 0;
    const bool any = sip_first(&draft->msg, SIP_H_ALERT_INFO) != NULL;
    sip_draft_remove(draft, SIP_H_ALERT_INFO);
    return any;
}

bool alert_fix(struct sip_draft *draft)
{
    struct sip_values values = sip_values(&draft->msg, SIP_H_ALERT_INFO);
    for (span value; sip_next_value(&values, &value);) {
        const struct alert alert = alert_parse(value);
        const bool misprint = alert_is_misprint(&alert);
        if (!misprint && (alert.valid || !sip_uri_is_valid(alert.uri)))
            continue;
        span params = span_between(span_end(alert.uri), span_end(value));
        sip_cut_mark(&params, '>');
        const span old = span_between(value.ptr, params.ptr);
        if (misprint || old.len != alert.uri.len + 2)
            buf_printf(patch_at(&draft->patch, old), "<%.*s>",
                       SPAN_ARG(misprint ? SPAN(CALL_WAITING_URN) : alert.uri));
    }
    const bool any = draft->patch.count > 0;
    sip_draft_commit(draft);
    return any;
}
