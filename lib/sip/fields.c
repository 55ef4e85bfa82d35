#include "sip/fields.h"

#include "base/seek.h"
#include "sip/scan.h"

struct sip_values sip_values(const struct sip_msg *msg, enum sip_header_id id)
{
    return (struct sip_values){msg, sip_first(msg, id), sip_value(msg, id)};
}

bool sip_next_value(struct sip_values *values, span *value)
{
    while (values->header) {
        while (values->rest.len) {
            *value = sip_cut_item(&values->rest, ',');
            if (value->len)
                return true;
        }
        values->header = sip_next(values->msg, values->header);
        values->rest = values->header ? values->header->value : NO_SPAN;
    }
    return false;
}

span sip_top_value(const struct sip_msg *msg, enum sip_header_id id)
{
    struct sip_values values = sip_values(msg, id);
    span value;
    return sip_next_value(&values, &value) ? value : NO_SPAN;
}

span sip_last_value(const struct sip_msg *msg, enum sip_header_id id)
{
    struct sip_values values = sip_values(msg, id);
    span last = NO_SPAN;
    for (span value; sip_next_value(&values, &value);)
        last = value;
    return last;
}

bool sip_lists(const struct sip_msg *msg, enum sip_header_id id, const char *token)
{
    struct sip_values values = sip_values(msg, id);
    for (span value; sip_next_value(&values, &value);)
        if (sip_param(value, token).ptr)
            return true;
    return false;
}

bool sip_number(const struct sip_msg *msg, enum sip_header_id id, uint32_t *number)
{
    uint64_t value;
    if (!span_to_number(sip_value(msg, id), UINT32_MAX, &value))
        return false;
    *number = (uint32_t)value;
    return true;
}

struct sip_address sip_address_parse(span value)
{
    struct sip_address address = {0};
    span rest = span_starts(value, "\"") ? span_skip(value, sip_quoted_length(value)) : value;
    const char *open = span_starts(rest, "<") ? rest.ptr : span_chr(rest, '<');
    /* In sip:a@b;+sip.instance="<urn:x>" the bracket belongs to a parameter. */
    if (open && open > rest.ptr && span_find(span_between(rest.ptr, open), SPAN("=\"")))
        open = NULL;
    address.bracketed = open != NULL;
    address.display_name = span_trim_end(span_between(value.ptr, open ? open : rest.ptr));
    if (open) {
        rest = span_between(open + 1, span_end(value));
        address.uri = span_trim(span_cut(&rest, '>'));
    } else {
        address.uri = span_trim(span_cut(&rest, ';'));
    }
    address.params = rest;
    return address;
}

span sip_uri_of(const struct sip_msg *msg, enum sip_header_id id)
{
    if (!sip_first(msg, id))
        return NO_SPAN;
    /* From and To hold one address, so a comma in a careless display name splits nothing. */
    const span value =
        id == SIP_H_FROM || id == SIP_H_TO ? sip_value(msg, id) : sip_top_value(msg, id);
    return value.len ? sip_address_parse(value).uri : NO_SPAN;
}

/*
 * The value of a last parameter written in the usual way, such as ";tag=1a"; otherwise absent.
 * Every message is asked for its tags and branch, and reading from the end skips the address.
 */
static ALWAYS_INLINE span plain_last_param(span value, span prefix)
{
    enum { TAIL = 32 };
    for (size_t end = value.len; end >= TAIL; end = end - TAIL >= TAIL ? end - TAIL
                                                    : end > TAIL       ? TAIL
                                                                       : 0) {
        const char *tail = value.ptr + end - TAIL;
        const uint64_t marks =
            seek_in_32(tail, ';') | seek_in_32(tail, '"') | seek_in_32(tail, '>');
        if (marks) {
            const span param = span_between(tail + highest_bit(marks), span_end(value));
            const bool is_it = param.len > prefix.len &&
                               memcmp(param.ptr, prefix.ptr, prefix.len) == 0 &&
                               param.ptr[prefix.len] > ' ';
            return is_it ? span_skip(param, prefix.len) : NO_SPAN;
        }
    }
    return NO_SPAN;
}

span sip_tag(const struct sip_msg *msg, enum sip_header_id id)
{
    const span value = sip_value(msg, id);
    if (value.len == 0)
        return NO_SPAN;
    span tag = plain_last_param(value, SPAN(";tag="));
    if (tag.len == 0 && span_chr(value, ';'))
        tag = sip_param(sip_address_parse(value).params, "tag");
    return tag.len ? tag : NO_SPAN;
}

bool sip_is_initial_invite(const struct sip_msg *msg)
{
    return sip_is_request(msg, SIP_INVITE) && !sip_tag(msg, SIP_H_TO).ptr;
}

bool sip_is_reliable(const struct sip_msg *msg)
{
    return msg->status > 100 && msg->status < 200 && sip_first(msg, SIP_H_RSEQ);
}

/* via-parm = name "/" version "/" transport LWS sent-by *(";" param) */
bool sip_via_parse(span value, struct sip_via *via)
{
    *via = (struct sip_via){0};
    if (!sip_cut_token(&value).len || !sip_cut_mark(&value, '/') || !sip_cut_token(&value).len ||
        !sip_cut_mark(&value, '/'))
        return false;
    via->transport = sip_cut_token(&value);
    via->sent_by = span_trim(span_cut(&value, ';'));
    via->params = value;
    return via->transport.len && via->sent_by.len;
}

span sip_via_branch(span via)
{
    const span branch = plain_last_param(via, SPAN(";branch="));
    return branch.len ? branch : sip_param(sip_params_of(via), "branch");
}

span sip_branch(const struct sip_msg *msg)
{
    const span value = sip_value(msg, SIP_H_VIA);
    return sip_via_branch(value.len && !span_chr(value, ',') ? value
                                                             : sip_top_value(msg, SIP_H_VIA));
}

unsigned sip_reason_cause(const struct sip_msg *msg, const char *protocol)
{
    struct sip_values values = sip_values(msg, SIP_H_REASON);
    uint64_t cause;
    for (span value; sip_next_value(&values, &value);)
        if (span_is_nocase(sip_before_params(value), protocol) &&
            span_to_number(sip_param(sip_params_of(value), "cause"), 999, &cause))
            return (unsigned)cause;
    return 0;
}

bool sip_has_warning(const struct sip_msg *msg, unsigned code)
{
    struct sip_values values = sip_values(msg, SIP_H_WARNING);
    uint64_t number;
    for (span value; sip_next_value(&values, &value);)
        if (span_to_number(span_cut_word(&value), 999, &number) && number == code)
            return true;
    return false;
}

const char *sip_status_phrase(unsigned status)
{
    static const struct {
        unsigned status;
        const char *phrase;
    } phrases[] = {
        {180, "Ringing"},
        {181, "Call Is Being Forwarded"},
        {183, "Session Progress"},
        {199, "Early Dialog Terminated"},
        {200, "OK"},
        {302, "Moved Temporarily"},
        {400, "Bad Request"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {408, "Request Timeout"},
        {415, "Unsupported Media Type"},
        {420, "Bad Extension"},
        {421, "Extension Required"},
        {422, "Session Interval Too Small"},
        {433, "Anonymity Disallowed"},
        {480, "Temporarily Unavailable"},
        {481, "Call/Transaction Does Not Exist"},
        {482, "Loop Detected"},
        {483, "Too Many Hops"},
        {484, "Address Incomplete"},
        {486, "Busy Here"},
        {487, "Request Terminated"},
        {488, "Not Acceptable Here"},
        {491, "Request Pending"},
        {500, "Server Internal Error"},
        {503, "Service Unavailable"},
        {580, "Precondition Failure"},
        {600, "Busy Everywhere"},
        {603, "Decline"},
    };
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (phrases[i].status == status)
            return phrases[i].phrase;
    return status < 200 ? "Progress" : status < 300 ? "OK" : "Failure";
}
