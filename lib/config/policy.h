/*
 * The rule sets of diversion (TS 24.604) and incoming barring (TS 24.611), for one INVITE. A null
 * document has no rules. Views last as long as the document.
 */
#ifndef MMTEL_CONFIG_POLICY_H
#define MMTEL_CONFIG_POLICY_H

#include "base/timestamp.h"
#include "config/simservs.h"
#include "sip/message.h"

/* When the rules are tried. Each value is the cause of RFC 4458 2.2 for a diversion made then. */
enum diversion_event {
    DIVERT_UNCONDITIONAL = 302, /* as the INVITE arrives */
    DIVERT_NOT_LOGGED_IN = 404,
    DIVERT_NO_REPLY = 408,
    DIVERT_BUSY = 486,
    DIVERT_NOT_REACHABLE = 503,
};

struct diversion {
    span target;             /* passes sip_uri_is_valid() */
    timestamp no_reply_time; /* 20 seconds where the document leaves it to the operator */
    bool notify_caller;
    bool reveal_target_to_caller;
    bool reveal_user_to_caller;
    bool reveal_user_to_target;
};

/*
 * Whether the first rule that matches forwards the call. At any event but the first, only the
 * rules with that event's condition are tried. `now` is for validity periods, and may be NO_TIME.
 */
bool policy_diverts(const struct simservs *document, const struct sip_msg *invite,
                    enum diversion_event event, timestamp now, struct diversion *diversion);

/* Reads the value of a NoReplyTimer. False unless it is from 5 to 180 (TS 24.604 4.9.2). */
bool policy_parse_no_reply_timer(span text, unsigned *seconds);

/* The status that refuses the call: 603, or 433 for an anonymous caller. 0 lets it pass. */
unsigned policy_bars(const struct simservs *document, const struct sip_msg *invite, timestamp now);

#endif
