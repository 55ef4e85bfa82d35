/* The marked INVITE, the 180 that answers it, and the way of both through the network. */
#include <stdio.h>

#include "check/cw/cw.h"
#include "service/alert/alert.h"
#include "service/cw/cw.h"
#include "service/cw/detect.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

enum { MAX_PARTS_NAMED = 4 };

static uint8_t count_record_routes(const struct sip_msg *msg)
{
    struct sip_values values = sip_values(msg, SIP_H_RECORD_ROUTE);
    uint8_t count = 0;
    for (span value; count < UINT8_MAX && sip_next_value(&values, &value);)
        count++;
    return count;
}

/* The words with which a 415 is explained. */
static const char *describe_body(struct buf *words, const struct sip_msg *msg)
{
    struct sip_parts parts;
    struct sip_part part;
    size_t count = 0;
    buf_clear(words);
    for (sip_parts_start(&parts, msg); count < MAX_PARTS_NAMED && sip_parts_next(&parts, &part);
         count++) {
        buf_add_string(words, count == 0 ? "" : count == 1 ? " of " : " and ");
        buf_add(words, part.type.len ? excerpt_of(sip_before_params(part.type)) : SPAN("no type"));
        if (!part.is_multipart)
            buf_add_string(words, sip_part_is_optional(&part) ? " (optional)" : " (required)");
    }
    return count ? buf_string(words) : "no body";
}

static void note_invite(struct checker *checker, const struct invite *invite)
{
    const struct sip_msg *msg = checker->record->msg;
    struct invite_notes *notes = invite_notes(invite);
    struct sip_part part;
    sip_number(msg, SIP_H_EXPIRES, &notes->expires);
    if (sip_type_is(sip_value(msg, SIP_H_CONTENT_TYPE), SDP_MEDIA_TYPE))
        return;
    snprintf(notes->body, sizeof notes->body, "%s", describe_body(&checker->text, msg));
    if (!checker->event->message->signs)
        return;
    /* 4.5.5.3.2 d: neither a required body nor that of Release 8 makes the URN due. */
    notes->has_optional_mark =
        cw_find_indication(msg, &part) == CW_BODY && sip_part_is_optional(&part);
    notes->record_routes = count_record_routes(msg);
    check_gruu_history(checker, invite);
}

/* Nothing in the response shows a node beyond its sender: no new route, and no foreign Contact. */
static bool is_from_phone(const struct record *response, const struct invite_notes *notes)
{
    const struct endpoint *sender = &response->envelope.from;
    struct sip_uri contact;
    struct endpoint host;
    if (count_record_routes(response->msg) > notes->record_routes)
        return false;
    if ((sender->kind != ENDPOINT_IPV4 && sender->kind != ENDPOINT_IPV6) ||
        !sip_uri_parse(sip_uri_of(response->msg, SIP_H_CONTACT), &contact) ||
        !endpoint_parse(contact.host, &host))
        return true;
    return host.kind == ENDPOINT_NAME || endpoint_same_host(&host, sender);
}

static void explain_415(struct checker *checker, const struct invite *invite)
{
    const char *body = invite_notes(invite)->body;
    if (invite_decider(invite) != invite || !invite->hop->request_seen)
        return;
    fault_in_message(checker, RULE_BODY_REFUSED, NO_SPAN,
                     "415 refuses an INVITE with %s; expected %s", *body ? body : SDP_MEDIA_TYPE,
                     span_starts_nocase(span_of(body), "multipart/")
                         ? "multipart to be parsed, and 415 only over a required part"
                         : "415 only over a required body that the receiver does not support");
}

void check_cw_message(struct checker *checker)
{
    const struct leg_event *event = &checker->event->in_leg;
    const struct invite *invite = event->transaction->invite;
    const struct sip_msg *msg = checker->record->msg;
    note_gruu(checker);
    if (!invite || msg->method != SIP_INVITE)
        return;
    struct invite_notes *notes = invite_notes(invite);
    if (msg->is_request && (event->copy != COPY_REPEAT || checker->event->message->signs))
        note_invite(checker, invite);
    notes->has_urn |= !msg->is_request && checker->event->message->signs & CW_EVIDENCE_ALERT_INFO;
    if (msg->status == 180 && notes->has_optional_mark)
        notes->rang_at_phone = is_from_phone(checker->record, notes);
    if (msg->status == 415 && event->is_first_final)
        explain_415(checker, invite);
}

const struct participant *active_call_of(const struct checker *checker, const struct invite *invite,
                                         size_t *busy_calls)
{
    while (!invite->active && !invite_is_retargeted(&checker->model.users, invite))
        invite = invite->parent;
    *busy_calls = invite->busy_calls;
    return invite->active;
}

/* Whether the mark is for this INVITE's user, and did not just come along with a diversion. */
static bool is_marked_for_user(const struct checker *checker, const struct invite *invite)
{
    for (; invite->parent && invite->parent->request_signs; invite = invite->parent)
        if (invite_is_diverted(invite) && invite_is_retargeted(&checker->model.users, invite))
            return false;
    return true;
}

/* 4.5.5.3.2 d. The phone's condition ends with its other call. */
static void check_urn(struct checker *checker, const struct invite *invite)
{
    const struct invite_notes *notes = invite_notes(invite);
    if (!notes->has_optional_mark || notes->has_urn || !invite->rang.order || invite->branches ||
        !is_marked_for_user(checker, invite))
        return;
    size_t busy_calls;
    const struct participant *active = active_call_of(checker, invite, &busy_calls);
    if (active && busy_calls <= 1 && moment_precedes(&active->left, &invite->rang))
        return;
    /* The user's other devices are in no call, and ring as usual. */
    if (active && active->side == SIDE_CALLEE && invite_siblings(invite)->next_branch &&
        address_is_known(&invite->hop->server) &&
        !address_same_host(&active->invite->hop->server, &invite->hop->server))
        return;
    fault_in_call(checker,
                  (struct blame){notes->rang_at_phone ? RULE_CW_URN_MISSING : RULE_CW_URN_UNSEEN,
                                 false, &invite->rang, invite->hop->leg, &invite->hop->server},
                  "180 to an INVITE with the CW body has no call-waiting URN; expected "
                  "Alert-Info: <" CALL_WAITING_URN ">%s",
                  notes->rang_at_phone ? "" : ", unless a node further on removed it");
}

/* 4.5.5.2.2: the caller is to be told that the user is busy. */
static void check_415(struct checker *checker, const struct invite *invite)
{
    const struct invite *parent = invite->parent, *retry = NULL;
    if (invite->hop->status != 415 || !is_marked_here(invite))
        return;
    EACH_BRANCH (sibling, parent->branches) {
        if (sibling == invite || invite_is_auxiliary(sibling))
            continue;
        const bool is_later = moment_precedes(&invite->hop->ended, &sibling->hop->began);
        /* Another device may still answer, and diversion on busy is the user's own wish. */
        if (is_later ? invite_is_retargeted(&checker->model.users, sibling)
                     : invite_was_live(sibling, &invite->hop->ended) && parent->hop->status != 415)
            return;
        retry = is_later && !retry ? sibling : retry;
    }
    const unsigned status = parent->hop->status;
    if (retry)
        fault_in_call(checker,
                      (struct blame){RULE_CW_415, false, &retry->hop->began, retry->hop->leg,
                                     &retry->hop->client},
                      "the marked INVITE got 415, and is sent again; expected 486 to the caller");
    else if (status >= 400 && status != 486 && !parent->hop->cancel)
        fault_in_call(checker,
                      (struct blame){RULE_CW_415, false, &parent->hop->ended, parent->hop->leg,
                                     &parent->hop->server},
                      "the marked INVITE got 415, and the caller is sent %u; expected 486", status);
}

/* Whether the 180 of this branch, alone among its siblings, was the one for the caller to hear. */
static bool rang_for_caller(const struct checker *checker, const struct invite *invite)
{
    EACH_BRANCH (sibling, invite->parent->branches)
        if (sibling != invite && sibling->rang.order &&
            (sibling->hop->began.order < invite->hop->began.order ||
             invite_is_retargeted(&checker->model.users, sibling) ||
             invite_notes(sibling)->has_urn))
            return false;
    return invite->parent->rang.order != 0;
}

/* 4.5.5.2.3 b lets an AS remove the URN, and any border may drop a body that it does not know. */
static void check_passage(struct checker *checker, const struct invite *invite)
{
    const struct invite *parent = invite->parent;
    if (!parent || !invite->hop->request_seen || (invite->spans_gap && invite->hop->upper_branch))
        return;
    if (parent->request_signs && !invite->request_signs && !invite->to_media_server &&
        !invite_is_diverted(invite) && !invite_is_auxiliary(invite))
        fault_in_call(checker,
                      (struct blame){RULE_CW_INDICATION_LOST, false, &invite->hop->began,
                                     invite->hop->leg, &invite->hop->client},
                      "an INVITE with the CW body is passed on without it; expected the body to "
                      "reach the phone, unless policy removes it");
    if (invite_notes(invite)->has_urn && !invite_notes(parent)->has_urn &&
        rang_for_caller(checker, invite))
        fault_in_call(checker,
                      (struct blame){RULE_CW_INDICATION_LOST, false, &parent->rang,
                                     parent->hop->leg, &parent->hop->server},
                      "a 180 with the call-waiting URN came in, and the caller's 180 lacks it; "
                      "expected the URN, unless the user has turned notification off");
}

void check_cw_call(struct checker *checker, const struct call *call)
{
    if (call->has_losses)
        return;
    for (const struct invite *invite = call->invites; invite; invite = invite->next) {
        if (invite->is_settled)
            continue;
        check_cw_expires(checker, invite);
        check_gruu_target(checker, invite);
        check_urn(checker, invite);
        check_415(checker, invite);
        check_passage(checker, invite);
        if (invite == invite_siblings(invite))
            check_cw_timer(checker, invite);
    }
}
