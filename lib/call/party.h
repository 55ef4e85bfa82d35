/* Who a call is for and who it is from, as its initial INVITE says. Views are of the message. */
#ifndef MMTEL_CALL_PARTY_H
#define MMTEL_CALL_PARTY_H

#include "sip/message.h"

/* The user who is being called now: after a diversion, its target. A response gives its To. */
span party_called(const struct sip_msg *msg);

/* From, or the asserted identity where From is anonymous. */
span party_calling(const struct sip_msg *msg);

/* Whether the Request-URI or the called party is this user. */
bool party_is_called(const struct sip_msg *invite, span user);

/* Whether the request was retargeted by a diversion (RFC 4458 2.2). */
bool party_was_diverted(const struct sip_msg *invite);

/* The IMS charging identifier, which the legs of one call share (TS 24.229 4.5.2); or absent. */
span party_charging_id(const struct sip_msg *msg);

#endif
