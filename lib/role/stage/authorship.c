#include "role/stage/authorship.h"

#include "service/emergency.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

enum fact {
    RECEIVED_REQUEST = 'r',
    ENDED_REQUEST = 'e',
    OWN_TAG = 't',
    SENT_IN_CALL = 's',
    OWN_USER = 'u'
};

static span key_of(struct authorship *authorship, enum fact fact, const struct sip_msg *msg,
                   span detail)
{
    struct buf *key = &authorship->key;
    buf_clear(key);
    buf_add_char(key, (char)fact);
    if (fact == OWN_USER) {
        sip_user_key(key, detail);
        return buf_span(key);
    }
    buf_add(key, sip_value(msg, SIP_H_CALL_ID));
    buf_add_char(key, ' ');
    buf_add(key, detail);
    if (fact == RECEIVED_REQUEST || fact == ENDED_REQUEST)
        buf_printf(key, " %u %.*s", msg->cseq, SPAN_ARG(sip_tag(msg, SIP_H_FROM)));
    return buf_span(key);
}

static bool knows(struct authorship *authorship, enum fact fact, const struct sip_msg *msg,
                  span detail)
{
    return map_find(&authorship->facts, key_of(authorship, fact, msg, detail)) != NULL;
}

static void learn(struct authorship *authorship, enum fact fact, const struct sip_msg *msg,
                  span detail)
{
    map_obtain(&authorship->facts, key_of(authorship, fact, msg, detail), 0);
}

static bool has_ends(const struct envelope *envelope)
{
    return envelope->from.kind != ENDPOINT_UNKNOWN || envelope->to.kind != ENDPOINT_UNKNOWN;
}

void authorship_add_user(struct authorship *authorship, span user)
{
    if (user.len)
        learn(authorship, OWN_USER, NULL, user);
}

void authorship_survey(struct authorship *authorship, const struct sip_msg *msg,
                       const struct envelope *envelope)
{
    const span from = sip_uri_of(msg, SIP_H_FROM), to = sip_uri_of(msg, SIP_H_TO);
    const struct endpoint sender = has_ends(envelope) ? envelope->from
                                   : msg->is_request
                                       ? route_via_of(msg)
                                       : route_host_of(sip_uri_of(msg, SIP_H_CONTACT));
    if (msg->status >= 200)
        learn(authorship, ENDED_REQUEST, msg, msg->cseq_method);
    if (route_is_self(authorship->routing, &sender))
        authorship_add_user(authorship, msg->is_request ? from : to);
    else if (msg->is_request && msg->method != SIP_ACK &&
             !knows(authorship, ENDED_REQUEST, msg, msg->cseq_method))
        authorship_add_user(authorship, to);
    else if (emergency_shown_by(msg))
        authorship_add_user(authorship, from);
}

static bool is_users_earlier_call(struct authorship *authorship, const struct sip_msg *request)
{
    return knows(authorship, ENDED_REQUEST, request, request->cseq_method) &&
           knows(authorship, OWN_USER, NULL, sip_uri_of(request, SIP_H_FROM)) &&
           !knows(authorship, OWN_USER, NULL, sip_uri_of(request, SIP_H_TO));
}

static bool is_own_bare(struct authorship *authorship, const struct sip_msg *msg)
{
    const struct endpoint via = route_via_of(msg);
    if (msg->is_request)
        return endpoint_equal(&authorship->routing->self, &via) ||
               is_users_earlier_call(authorship, msg) ||
               (!authorship->is_proxy && knows(authorship, OWN_TAG, msg, sip_tag(msg, SIP_H_FROM)));
    /* Where the trace lacks a proxy's own request, a response without its Via was typed as an
     * arrival. */
    return knows(authorship, RECEIVED_REQUEST, msg, sip_branch(msg)) &&
           (!authorship->is_proxy || knows(authorship, SENT_IN_CALL, msg, NO_SPAN));
}

bool authorship_is_own(struct authorship *authorship, const struct sip_msg *msg,
                       const struct envelope *envelope)
{
    const bool is_own = has_ends(envelope) ? route_is_self(authorship->routing, &envelope->from)
                                           : is_own_bare(authorship, msg);
    if (is_own && msg->is_request)
        learn(authorship, SENT_IN_CALL, msg, NO_SPAN);
    else if (msg->is_request)
        learn(authorship, RECEIVED_REQUEST, msg, sip_branch(msg));
    const span tag = sip_tag(msg, msg->is_request ? SIP_H_FROM : SIP_H_TO);
    if (is_own && tag.ptr)
        learn(authorship, OWN_TAG, msg, tag);
    return is_own;
}

void authorship_free(struct authorship *authorship)
{
    map_free(&authorship->facts);
    buf_free(&authorship->key);
}
