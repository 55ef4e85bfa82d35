#include "service/fa/fa.h"

#include "service/diversion.h"
#include "sip/uri/uri.h"

static struct fa_decision decision(enum fa_treatment treatment, const char *reason,
                                   const char *clause)
{
    return (struct fa_decision){.treatment = treatment, .reason = reason, .clause = clause};
}

static struct fa_decision refusal(unsigned status, const char *reason, const char *clause)
{
    return (struct fa_decision){
        .treatment = FA_REFUSE, .status = status, .reason = reason, .clause = clause};
}

struct fa_decision fa_decide_call(const struct fa_service *service, const struct sip_msg *invite,
                                  timestamp now)
{
    const struct group *group = service->group;
    if (!sip_same_user(invite->uri, group->pilot))
        return refusal(404, "the INVITE is not to the pilot", "4.4");
    if (group->withdrawn)
        return refusal(404, "the group is withdrawn, so the pilot is a vacant identity", "4.3.1");
    const unsigned barred = policy_bars(service->pilot_settings, invite, now);
    if (barred)
        return refusal(barred,
                       barred == 433 ? "the pilot rejects anonymous calls"
                                     : "the pilot bars this caller",
                       "4.6.9");
    struct fa_decision diverted =
        decision(FA_DIVERT, "the pilot forwards unconditionally", "4.6.7.1");
    if (policy_diverts(service->pilot_settings, invite, DIVERT_UNCONDITIONAL, now,
                       &diverted.diversion) &&
        !sip_same_user(diverted.diversion.target, group->pilot))
        return diverted;
    return decision(FA_ALERT, "the call is to the pilot", "4.5.5.2");
}

/* 4.8.2: an entry for this pilot decides; without one, the group is taken for a default group. */
static const char *why_inactive(const struct fa_service *service, size_t member)
{
    const struct simservs *settings = service->member_settings[member];
    const enum service_state specific =
        simservs_state(settings, SERVICE_FA_SPECIFIC, service->group->pilot);
    if (!service->group->members[member].active)
        return "inactive in the group";
    if (specific == SERVICE_INACTIVE)
        return "inactive: has deactivated this group";
    if (specific == SERVICE_ABSENT &&
        simservs_state(settings, SERVICE_FA_DEFAULT, NO_SPAN) == SERVICE_INACTIVE)
        return "inactive: has deactivated the default groups";
    return NULL;
}

struct fa_decision fa_decide_member(const struct fa_service *service, size_t member,
                                    const struct sip_msg *invite, timestamp now)
{
    const struct group *group = service->group;
    const struct simservs *settings = service->member_settings[member];
    const char *inactive = group->permanent ? NULL : why_inactive(service, member);
    for (size_t earlier = 0; earlier < member; earlier++)
        if (sip_same_user(group->members[earlier].uri, group->members[member].uri))
            return decision(FA_SKIP, "listed twice", "4.5.5.2");
    if (inactive)
        return decision(FA_SKIP, inactive, "4.3.1");
    if (sip_same_user(group->members[member].uri, group->pilot))
        return decision(FA_ALERT, "the pilot itself: alerted once, and not forked again", "4.2.1");
    if (policy_bars(settings, invite, now))
        return decision(FA_SKIP, "inaccessible: bars this caller", "4.6.9");
    struct fa_decision diverted = decision(FA_DIVERT, "forwards unconditionally", "4.6.7.1");
    if (policy_diverts(settings, invite, DIVERT_UNCONDITIONAL, now, &diverted.diversion))
        return sip_same_user(diverted.diversion.target, group->pilot)
                   ? decision(FA_SKIP, "inaccessible: forwards back to the pilot", "4.6.7.1")
                   : diverted;
    return group->permanent ? decision(FA_ALERT, "permanent member", "4.3.1")
                            : decision(FA_ALERT, "active member", "4.5.5.2");
}

/* RFC 3261 16.7 step 6: a 6xx is best, and then the lowest class. Within 4xx, one that tells the
 * caller how to try again is better than the rest. The lower rank is the better. */
static unsigned rank_of(unsigned status)
{
    const bool invites_retry =
        status == 415 || status == 420 || status == 421 || status == 422 || status == 484;
    return status >= 600 ? 0 : status / 100 * 2 + !invites_retry;
}

/* Of two of one rank, the earlier member's counts. */
static unsigned better_failure(unsigned best, unsigned status)
{
    return !best || rank_of(status) < rank_of(best) ? status : best;
}

void fa_count_leg(struct fa_leg_counts *counts, unsigned status, bool alerted,
                  enum fa_decline decline)
{
    enum diversion_event event = DIVERT_UNCONDITIONAL;
    const bool is_event = diversion_event_of(status, alerted, &event);
    const bool by_person = status > 600 || event == DIVERT_BUSY;
    if (!counts->declined &&
        (decline == DECLINE_ENDS_ALL ? by_person : decline == DECLINE_AS_RFC && status > 600))
        counts->declined = status;
    counts->pending += status == 0;
    counts->busy += event == DIVERT_BUSY;
    counts->no_reply += event == DIVERT_NO_REPLY || status == 487;
    counts->not_logged_in += event == DIVERT_NOT_LOGGED_IN;
    counts->not_reachable += event == DIVERT_NOT_REACHABLE;
    if (status && status != 487)
        counts->best = better_failure(counts->best, event == DIVERT_BUSY ? 486 : status);
    if (status && !is_event && status != 487)
        counts->other = better_failure(counts->other, status);
}

/* A challenge or a redirection concerns the leg's own request, which the caller never sent. A 503
 * would say that the server itself is out of service. */
unsigned fa_status_for_caller(unsigned status)
{
    return status == 503 ? 500 : status < 400 || status == 401 || status == 407 ? 480 : status;
}

struct fa_ending fa_choose_ending(const struct fa_leg_counts *counts, enum group_type type)
{
    /* 4.5.5.2: one busy member makes a single user busy. */
    if ((type == GROUP_SINGLE_USER && counts->busy) || counts->declined == 486)
        return (struct fa_ending){486, 1, {DIVERT_BUSY}, true};
    if (counts->declined)
        return (struct fa_ending){.status = counts->declined, .overrides_members = true};
    if (counts->pending)
        return (struct fa_ending){0};
    if (counts->no_reply)
        return (struct fa_ending){480, 1, {DIVERT_NO_REPLY}, false};
    if (counts->other && rank_of(counts->other) <= rank_of(counts->best))
        return (struct fa_ending){.status = fa_status_for_caller(counts->other)};
    /* 4.2.1: all accessible members are busy. 4.6.7.3 gives CFNR if the rest are not logged in. */
    if (counts->busy && counts->not_logged_in)
        return (struct fa_ending){486, 2, {DIVERT_NO_REPLY, DIVERT_BUSY}, false};
    if (counts->busy)
        return (struct fa_ending){486, 1, {DIVERT_BUSY}, false};
    /* 4.6.7.4 and 4.6.7.6 */
    if (counts->not_reachable)
        return (struct fa_ending){480, 1, {DIVERT_NOT_REACHABLE}, false};
    return (struct fa_ending){480, 2, {DIVERT_NOT_LOGGED_IN, DIVERT_NOT_REACHABLE}, false};
}
