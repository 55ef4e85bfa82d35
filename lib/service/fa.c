#include "service/fa.h"

#include "service/diversion.h"
#include "sip/uri.h"

static struct fa_verdict verdict(enum fa_treatment treatment, const char *reason,
                                 const char *clause)
{
    return (struct fa_verdict){.treatment = treatment, .reason = reason, .clause = clause};
}

static struct fa_verdict refusal(unsigned status, const char *reason, const char *clause)
{
    return (struct fa_verdict){
        .treatment = FA_REFUSE, .status = status, .reason = reason, .clause = clause};
}

struct fa_verdict fa_judge_call(const struct fa_service *service, const struct sip_msg *invite,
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
    struct fa_verdict diverted =
        verdict(FA_DIVERT, "the pilot forwards unconditionally", "4.6.7.1");
    if (policy_diverts(service->pilot_settings, invite, DIVERT_UNCONDITIONAL, now,
                       &diverted.diversion) &&
        !sip_same_user(diverted.diversion.target, group->pilot))
        return diverted;
    return verdict(FA_ALERT, "the call is to the pilot", "4.5.5.2");
}

const struct simservs *fa_own_settings(const struct fa_service *service, size_t member)
{
    const struct group *group = service->group;
    return sip_same_user(group->members[member].uri, group->pilot)
               ? NULL
               : service->member_settings[member];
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

struct fa_verdict fa_judge_member(const struct fa_service *service, size_t member,
                                  const struct sip_msg *invite, timestamp now)
{
    const struct group *group = service->group;
    const struct simservs *settings = fa_own_settings(service, member);
    const char *inactive = group->permanent ? NULL : why_inactive(service, member);
    for (size_t earlier = 0; earlier < member; earlier++)
        if (sip_same_user(group->members[earlier].uri, group->members[member].uri))
            return verdict(FA_SKIP, "listed twice", "4.5.5.2");
    if (inactive)
        return verdict(FA_SKIP, inactive, "4.3.1");
    if (sip_same_user(group->members[member].uri, group->pilot))
        return verdict(FA_ALERT, "the pilot itself: alerted once, and not forked again", "4.2.1");
    if (policy_bars(settings, invite, now))
        return verdict(FA_SKIP, "inaccessible: bars this caller", "4.6.9");
    struct fa_verdict diverted = verdict(FA_DIVERT, "forwards unconditionally", "4.6.7.1");
    if (policy_diverts(settings, invite, DIVERT_UNCONDITIONAL, now, &diverted.diversion))
        return sip_same_user(diverted.diversion.target, group->pilot)
                   ? verdict(FA_SKIP, "inaccessible: forwards back to the pilot", "4.6.7.1")
                   : diverted;
    return group->permanent ? verdict(FA_ALERT, "permanent member", "4.3.1")
                            : verdict(FA_ALERT, "active member", "4.5.5.2");
}

/* RFC 3261 16.7 step 6: a 6xx, or else the lowest class; the first of equals. */
static unsigned better_failure(unsigned best, unsigned status)
{
    return !best || (best < 600 && (status >= 600 || status / 100 < best / 100)) ? status : best;
}

void fa_count_leg(struct fa_tally *tally, unsigned status, bool alerted, enum fa_decline decline)
{
    enum diversion_event event = DIVERT_UNCONDITIONAL;
    const bool is_event = diversion_event_of(status, alerted, &event);
    const bool by_person = status > 600 || event == DIVERT_BUSY;
    if (!tally->declined &&
        (decline == DECLINE_ENDS_ALL ? by_person : decline == DECLINE_AS_RFC && status > 600))
        tally->declined = status;
    tally->pending += status == 0;
    tally->busy += event == DIVERT_BUSY;
    tally->no_reply += event == DIVERT_NO_REPLY || status == 487;
    tally->not_logged_in += event == DIVERT_NOT_LOGGED_IN;
    tally->not_reachable += event == DIVERT_NOT_REACHABLE;
    if (status && !is_event && status != 487)
        tally->other = better_failure(tally->other, status);
}

/* A challenge or a redirection is for the leg's own request, and a 503 would speak of us. */
unsigned fa_status_for_caller(unsigned status)
{
    return status == 503 ? 500 : status < 400 || status == 401 || status == 407 ? 480 : status;
}

struct fa_ending fa_conclude(const struct fa_tally *tally, enum group_type type)
{
    /* 4.5.5.2: one busy member makes a single user busy. */
    if ((type == GROUP_SINGLE_USER && tally->busy) || tally->declined == 486)
        return (struct fa_ending){486, 1, {DIVERT_BUSY}, true};
    if (tally->declined)
        return (struct fa_ending){.status = tally->declined, .overrides_members = true};
    if (tally->pending)
        return (struct fa_ending){0};
    if (tally->no_reply)
        return (struct fa_ending){480, 1, {DIVERT_NO_REPLY}, false};
    if (tally->other)
        return (struct fa_ending){.status = fa_status_for_caller(tally->other)};
    /* 4.2.1: all accessible members are busy. 4.6.7.3 gives CFNR if the rest are not logged in. */
    if (tally->busy && tally->not_logged_in)
        return (struct fa_ending){486, 2, {DIVERT_NO_REPLY, DIVERT_BUSY}, false};
    if (tally->busy)
        return (struct fa_ending){486, 1, {DIVERT_BUSY}, false};
    /* 4.6.7.4 and 4.6.7.6 */
    if (tally->not_reachable)
        return (struct fa_ending){480, 1, {DIVERT_NOT_REACHABLE}, false};
    return (struct fa_ending){480, 2, {DIVERT_NOT_LOGGED_IN, DIVERT_NOT_REACHABLE}, false};
}
