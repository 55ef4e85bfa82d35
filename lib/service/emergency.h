/* Emergency calls and callbacks, on which TS 24.610 restricts hold. */
#ifndef MMTEL_SERVICE_EMERGENCY_H
#define MMTEL_SERVICE_EMERGENCY_H

#include "sip/message.h"

#define EMERGENCY_HOLD_REFUSAL \
    "a UE does not hold an emergency call that it made (TS 24.610 4.5.2.1)"

/* An emergency service URN (RFC 5031 4.2), or a number that is one everywhere (TS 22.101 10.1.1).
 */
bool emergency_is_uri(span uri);

/* Whether this message shows that the party in its From made an emergency call (TS 24.229 5.1.6).
 */
bool emergency_shown_by(const struct sip_msg *msg);

/* RFC 7090 4. */
bool emergency_is_callback(const struct sip_msg *invite);

#endif
