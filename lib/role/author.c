#include "role/author.h"

#include "sip/fields.h"

enum fact { RECEIVED_REQUEST = 'r', OWN_TAG = 't', SENT_IN_CALL = 's' };

static span key_of(struct authorship *authorship, enum fact fact, const struct sip_msg *msg,
                   span detail)
{
    struct buf *key = &authorship->key;
    buf_clear(key);
    buf_add_char(key, (char)fact);
    buf_add(key, sip_value(msg, SIP_H_CALL_ID));
    buf_add_char(key, ' ');
    buf_add(key, detail);
    if (fact == RECEIVED_REQUEST)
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

static bool is_own_bare(struct authorship *authorship, const struct sip_msg *msg)
{
    const struct endpoint via = route_via_of(msg);
    if (msg->is_request)
        return endpoint_equal(&authorship->routing->self, &via) ||
               (!authorship->is_proxy && knows(authorship, OWN_TAG, msg, sip_tag(msg, SIP_H_FROM)));
    /* Where the trace lacks a proxy's own request, a response without its Via was typed as an
     * arrival. */
    return knows(authorship, RECEIVED_REQUEST, msg, sip_branch(msg)) &&
           (!authorship->is_proxy || knows(authorship, SENT_IN_CALL, msg, NO_SPAN));
}

bool authorship_is_own(struct authorship *authorship, const struct sip_msg *msg,
                       const struct envelope *envelope)
{
    const bool has_ends =
        envelope->from.kind != ENDPOINT_UNKNOWN || envelope->to.kind != ENDPOINT_UNKNOWN;
    const bool is_own = has_ends ? route_is_self(authorship->routing, &envelope->from)
                                 : is_own_bare(authorship, msg);
    if (is_own && msg->is_request)
        learn(authorship, SENT_IN_CALL, msg, NO_SPAN);
    else if (msg->is_request)
        learn(authorship, RECEIVED_REQUEST, msg, sip_branch(msg));
    else if (is_own && sip_tag(msg, SIP_H_TO).ptr)
        learn(authorship, OWN_TAG, msg, sip_tag(msg, SIP_H_TO));
    return is_own;
}

void authorship_free(struct authorship *authorship)
{
    map_free(&authorship->facts);
    buf_free(&authorship->key);
}
