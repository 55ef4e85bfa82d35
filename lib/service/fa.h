/* The rules of Flexible Alerting (TS 24.239): whom to alert, and what their failures add up to. */
#ifndef MMTEL_SERVICE_FA_H
#define MMTEL_SERVICE_FA_H

#include "config/group.h"
#include "config/policy.h"

/* A group with the settings of its pilot and members. It owns none of them. */
struct fa_service {
    const struct group *group;
    const struct simservs *pilot_settings;
    struct simservs *const *member_settings; /* one for each member; each may be NULL */
};

enum fa_treatment { FA_ALERT, FA_DIVERT, FA_SKIP, FA_REFUSE };

struct fa_verdict {
    enum fa_treatment treatment;
    unsigned status;            /* of FA_REFUSE */
    struct diversion diversion; /* of FA_DIVERT, which is always CFU */
    const char *reason, *clause;
};

/* What becomes of a call to the pilot: FA_ALERT lets it through to the members. */
struct fa_verdict fa_judge_call(const struct fa_service *service, const struct sip_msg *invite,
                                timestamp now);

/* And then of each member. */
struct fa_verdict fa_judge_member(const struct fa_service *service, size_t member,
                                  const struct sip_msg *invite, timestamp now);

/* The settings that apply on a member's leg: none for the pilot itself, whose own have applied
 * (4.2.1). */
const struct simservs *fa_own_settings(const struct fa_service *service, size_t member);

/* What a 603, or another refusal by a person, does to the other legs. */
enum fa_decline { DECLINE_AS_RFC, DECLINE_ENDS_ALL, DECLINE_ENDS_LEG };

/* The legs of one call, counted by how they stand. All zeros is none. */
struct fa_tally {
    size_t pending, busy, no_reply, not_logged_in, not_reachable;
    unsigned other;    /* the best of the remaining failures (RFC 3261 16.7), or 0 */
    unsigned declined; /* the status of a refusal that ends the call, or 0 */
};

/* `status` is 0 for a leg that is still pending. */
void fa_count_leg(struct fa_tally *tally, unsigned status, bool alerted, enum fa_decline decline);

/* How a call ends that nobody has answered: the pilot's diversions to try in order, or else a
 * status. */
struct fa_ending {
    unsigned status; /* 0 while the call goes on */
    size_t event_count;
    enum diversion_event events[2];
    bool overrides_members; /* it came at once, so no member's own diversion applies */
};

/* A leg's failure as the caller may be given it. */
unsigned fa_status_for_caller(unsigned status);

struct fa_ending fa_conclude(const struct fa_tally *tally, enum group_type type);

#endif
