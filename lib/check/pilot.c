#include "check/pilot.h"

#include <stdlib.h>

#include "base/bits.h"
#include "sip/fields.h"
#include "sip/scan.h"

void roster_start(struct roster *roster, const struct group *group)
{
    roster->group = group;
    roster->pilot = key_user(&roster->scratch, group->pilot);
    roster->members = mem_alloc((group->member_count + 1) * sizeof *roster->members);
    for (size_t i = 0; i < group->member_count; i++)
        roster->members[i] = key_user(&roster->scratch, group->members[i].uri);
}

void roster_free(struct roster *roster)
{
    free(roster->members);
    buf_free(&roster->scratch);
}

/* A member that is the pilot itself is taken for the pilot. */
static uint32_t member_number(const struct roster *roster, uint64_t user)
{
    for (uint32_t i = 0; roster->group && i < roster->group->member_count; i++)
        if (roster->members[i] == user && user != roster->pilot)
            return i + 1;
    return 0;
}

/* RFC 7044 10.4: the entry before a last one with "mp" is the user that was called. */
static span retargeted_from(const struct sip_msg *invite)
{
    struct sip_values values = sip_values(invite, SIP_H_HISTORY_INFO);
    span previous = NO_SPAN, last = NO_SPAN;
    for (span value; sip_next_value(&values, &value); last = value)
        previous = last;
    return previous.len && sip_param(sip_address_parse(last).params, "mp").len
               ? sip_address_parse(previous).uri
               : NO_SPAN;
}

struct addressee roster_addressee(struct roster *roster, const struct sip_msg *invite)
{
    struct addressee addressee = {.user = key_user(&roster->scratch, invite->uri)};
    addressee.member = member_number(roster, addressee.user);
    if (roster->group && !addressee.member && addressee.user != roster->pilot)
        addressee.member =
            member_number(roster, key_user(&roster->scratch, sip_uri_of(invite, SIP_H_TO)));
    addressee.pilot =
        addressee.member ? roster->pilot : key_user(&roster->scratch, retargeted_from(invite));
    return addressee;
}

void check_pilot_invite(struct judge *judge, const struct roster *roster, struct attempt *attempt,
                        struct addressee addressee)
{
    const struct group *group = roster->group;
    attempt->fa.to_pilot = group && addressee.user == roster->pilot;
    attempt->fa.member = addressee.member;
    if (group && addressee.member && attempt->parent->fa.to_pilot &&
        (group->withdrawn || !group->members[addressee.member - 1].active))
        judge_message(judge, RULE_FA_MEMBER_INACTIVE, attempt->target,
                      "%.*s is invited although %s; expected no INVITE", EXCERPT(attempt->target),
                      group->withdrawn ? "the group is withdrawn" : "it is inactive");
}

/* 4.6.2. Under TIR nothing is presented, and a forwarded call presents its new target. */
void check_pilot_identity(struct judge *judge, struct roster *roster, const struct attempt *attempt)
{
    const struct sip_msg *msg = judge->record->msg;
    if (!attempt->fa.to_pilot || attempt->retried || sip_lists(msg, SIP_H_PRIVACY, "id"))
        return;
    struct sip_values values = sip_values(msg, SIP_H_P_ASSERTED_IDENTITY);
    for (span value; sip_next_value(&values, &value);) {
        const span uri = sip_address_parse(value).uri;
        if (member_number(roster, key_user(&roster->scratch, uri)))
            judge_message(judge, RULE_FA_IDENTITY, NO_SPAN,
                          "%u presents the member %.*s; expected the pilot %.*s", msg->status,
                          EXCERPT(uri), EXCERPT(roster->group->pilot));
    }
}

/* Whether the receiver of this INVITE alerts the group. A call to one member looks the same as a
 * leg, so without the pilot's INVITE it takes two. */
static bool alerts_group(const struct attempt *fork)
{
    size_t members = 0;
    for (const struct attempt *leg = fork->legs; leg; leg = leg->next_leg)
        members +=
            leg->fa.member && leg->fa.member != fork->legs->fa.member ? 2 : leg->fa.member > 0;
    return fork->fa.to_pilot ? members > 0 : fork->is_stand_in && members > fork->leg_count;
}

/* Returns whether every active member has a leg. */
static bool check_members(struct judge *judge, const struct roster *roster,
                          const struct attempt *fork)
{
    struct bit_set invited = {0};
    bool all = true;
    for (const struct attempt *leg = fork->legs; leg; leg = leg->next_leg)
        bits_add(&invited, leg->fa.member);
    for (size_t i = 0; i < roster->group->member_count; i++) {
        const struct group_member *member = &roster->group->members[i];
        if (!member->active || bits_has(&invited, member_number(roster, roster->members[i])) ||
            roster->members[i] == roster->pilot)
            continue;
        all = false;
        judge_message(judge, RULE_FA_MEMBER_MISSED, member->uri,
                      "the call ends its alerting with no INVITE to %.*s; expected one, unless the "
                      "member is inactive or barred",
                      EXCERPT(member->uri));
    }
    buf_free(&invited.bytes);
    return all;
}

/* 4.2.1: only members that could be reached count, and a leg that rang was reached. */
static void check_multiple_users(struct judge *judge, const struct attempt *fork, bool all_invited)
{
    const struct attempt *free_leg = NULL;
    size_t busy = 0;
    for (const struct attempt *leg = fork->legs; leg; leg = leg->next_leg) {
        busy += leg->status == 486;
        if (leg->alerted && (!leg->status || leg->status == 487))
            free_leg = leg;
    }
    if (fork->status == 486 && busy && free_leg)
        judge_message(
            judge, RULE_FA_BUSY_MULTIPLE, NO_SPAN,
            "the caller is sent 486 although %.*s was ringing; expected 486 only when all "
            "members are busy",
            EXCERPT(free_leg->target));
    else if (fork->status != 486 && fork->status >= 400 && busy == fork->leg_count && all_invited)
        judge_message(judge, RULE_FA_BUSY_MULTIPLE, NO_SPAN,
                      "all members are busy, but the caller is sent %u; expected 486",
                      fork->status);
}

static void check_outcome(struct judge *judge, const struct roster *roster,
                          const struct attempt *fork)
{
    const struct attempt *decider = fork->fa.decider;
    const bool all_invited = roster->group->withdrawn || check_members(judge, roster, fork);
    /* Forwarding (4.6.7) and the caller's own CANCEL each change what is due. */
    if (fork->retried || fork->cancelled || fork->status / 100 == 3)
        return;
    if (roster->group->type == GROUP_MULTIPLE_USERS)
        check_multiple_users(judge, fork, all_invited);
    else if (decider && decider->status == 486 && fork->status != 486)
        judge_message(
            judge, RULE_FA_BUSY_SINGLE, NO_SPAN,
            "%.*s of a single-user group was busy, but the caller is sent %u; expected 486",
            EXCERPT(decider->target), fork->status);
}

void check_pilot_final(struct judge *judge, const struct roster *roster, struct attempt *attempt)
{
    struct attempt *fork = attempt->parent;
    if (!roster->group || attempt->tree->has_losses)
        return;
    if (attempt->status == 486 && roster->group->type == GROUP_SINGLE_USER && fork &&
        !fork->fa.decider && alerts_group(fork)) {
        fork->fa.decider = attempt;
        fork->fa.progress = attempt->final.time;
    }
    if (alerts_group(attempt))
        check_outcome(judge, roster, attempt);
}
