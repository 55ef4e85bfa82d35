/* What a failed attempt to reach a user means for diversion (TS 24.604 4.5.2.6.3). */
#ifndef MMTEL_SERVICE_DIVERSION_H
#define MMTEL_SERVICE_DIVERSION_H

#include "config/policy.h"

/* False if it is no event. `alerted` is whether the attempt had a provisional response other than
 * 100. */
static inline bool diversion_event_of(unsigned status, bool alerted, enum diversion_event *event)
{
    if (status == 486 || status == 600)
        *event = DIVERT_BUSY;
    else if (alerted && (status == 408 || status == 480))
        *event = DIVERT_NO_REPLY;
    else if (!alerted && (status == 408 || status == 500 || status == 503))
        *event = DIVERT_NOT_REACHABLE;
    else if (!alerted && (status == 404 || status == 480))
        *event = DIVERT_NOT_LOGGED_IN;
    else
        return false;
    return true;
}

#endif
