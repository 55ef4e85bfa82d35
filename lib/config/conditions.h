/* The conditions of a rule (RFC 4745 7, TS 24.604 4.9.1.3), tried on one INVITE. */
#ifndef MMTEL_CONFIG_CONDITIONS_H
#define MMTEL_CONFIG_CONDITIONS_H

#include "base/timestamp.h"
#include "sip/message.h"
#include "sip/sdp/sdp.h"
#include "xml/file.h"

#define POLICY_NAMESPACE "urn:ietf:params:xml:ns:common-policy"
#define OMA_POLICY_NAMESPACE "urn:oma:xml:xdm:common-policy"

/* What is known of the call. Its views are of the INVITE. */
struct rule_context {
    timestamp now;     /* may be NO_TIME */
    const char *event; /* the condition that has come true, such as "busy"; or NULL */
    bool anonymous;    /* diversion and barring each define this in their own way */

    struct caller_identities {
        span uris[2]; /* RFC 3325 9.1: a SIP URI and a tel URI */
        size_t count;
    } caller;
    bool is_named; /* by an identity condition of some rule */
    bool was_diverted;
    struct sdp offer;
};

/* Fills in what the INVITE shows: everything but `now`, `event` and `anonymous`. */
void conditions_read_invite(struct rule_context *call, const struct sip_msg *invite,
                            const xmlNode *ruleset);

/* Whether all conditions of a rule hold. One that a trace cannot decide, such as roaming, is false
 * (RFC 4745 7). */
bool conditions_hold(const xmlNode *rule, const struct rule_context *call);

/* Whether the rule has a condition of this name in the simservs namespace. */
bool conditions_include(const xmlNode *rule, const char *name);

bool conditions_ask_anonymity(const xmlNode *rule);

#endif
