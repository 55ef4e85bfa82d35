/* The values of header fields, decoded on demand. Views are of the message. */
#ifndef MMTEL_SIP_FIELDS_H
#define MMTEL_SIP_FIELDS_H

#include "sip/message.h"

/* Walks the comma-separated values of all fields of one kind. Empty values are passed over. */
struct sip_values {
    const struct sip_msg *msg;
    const struct sip_header *header; /* the field that holds the value last returned */
    span rest;
};

struct sip_values sip_values(const struct sip_msg *msg, enum sip_header_id id);
bool sip_next_value(struct sip_values *values, span *value);

/* The first and the last of those values; absent if there is none. */
span sip_top_value(const struct sip_msg *msg, enum sip_header_id id);
span sip_last_value(const struct sip_msg *msg, enum sip_header_id id);

/* Whether a list such as Supported or Privacy holds `token`. Semicolons separate too. */
bool sip_lists(const struct sip_msg *msg, enum sip_header_id id, const char *token);

/* A field that is one number, such as Expires or RSeq. */
bool sip_number(const struct sip_msg *msg, enum sip_header_id id, uint32_t *number);

/* (name-addr / addr-spec) *(";" param). Without brackets the parameters are the field's. */
struct sip_address {
    span display_name; /* as written, with any quotes */
    span uri;
    span params;
    bool bracketed;
};

/* Lenient: what cannot be made out is left empty. */
struct sip_address sip_address_parse(span value);

/* The URI of the first address in fields of this kind; absent if there is none. */
span sip_uri_of(const struct sip_msg *msg, enum sip_header_id id);

/* The tag of From or To; absent if there is none. */
span sip_tag(const struct sip_msg *msg, enum sip_header_id id);

/* An INVITE outside a dialog (RFC 3261 12.1). */
bool sip_is_initial_invite(const struct sip_msg *msg);

/* A provisional response that is sent reliably (RFC 3262 3). */
bool sip_is_reliable(const struct sip_msg *msg);

struct sip_via {
    span transport;
    span sent_by; /* host and port */
    span params;
};

bool sip_via_parse(span value, struct sip_via *via);

/* The branch of the topmost Via; absent if there is none. */
span sip_branch(const struct sip_msg *msg);

/* The same of one Via value. */
span sip_via_branch(span via);

/* The cause that Reason gives for "SIP" or "Q.850" (RFC 3326), or 0. */
unsigned sip_reason_cause(const struct sip_msg *msg, const char *protocol);

bool sip_has_warning(const struct sip_msg *msg, unsigned code);

/* The reason phrase of RFC 3261 21 and its extensions. */
const char *sip_status_phrase(unsigned status);

#endif
