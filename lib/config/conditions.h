/* The conditions of a rule (RFC 4745 7, TS 24.604 4.9.1.3), tried on one INVITE. */
#ifndef MMTEL_CONFIG_CONDITIONS_H
#define MMTEL_CONFIG_CONDITIONS_H

#include "base/timestamp.h"
#include "sip/message.h"
#include "xml/file.h"

#define POLICY_NAMESPACE "urn:ietf:params:xml:ns:common-policy"
#define OMA_POLICY_NAMESPACE "urn:oma:xml:xdm:common-policy"

/* What is known of the call. It holds views of the caller's. */
struct circumstances {
    const struct sip_msg *invite;
    timestamp now;     /* may be NO_TIME */
    const char *event; /* the condition that has come true, such as "busy"; or NULL */
    bool anonymous;    /* which each service defines for itself */
    bool named;        /* by some rule: see conditions_name_caller() */
};

/* Whether an identity condition of any rule in the set holds. */
bool conditions_name_caller(const xmlNode *ruleset, const struct sip_msg *invite);

/* Whether all hold. One that a trace cannot decide, such as roaming, is false (RFC 4745 7). */
bool conditions_hold(const xmlNode *rule, const struct circumstances *call);

/* Whether the rule has a condition of this name in the simservs namespace. */
bool conditions_include(const xmlNode *rule, const char *name);

bool conditions_ask_anonymity(const xmlNode *rule);

#endif
