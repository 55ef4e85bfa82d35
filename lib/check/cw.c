#include "check/cw.h"

#include <inttypes.h>

#include "service/alert.h"
#include "service/cw.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri.h"

/* A tap does not see a timer start and fire at the very instants. */
static const timestamp tolerance = SECOND / 2;

enum { MAX_PARTS_NAMED = 4 };

static uint8_t count_routes(const struct sip_msg *msg)
{
    struct sip_values values = sip_values(msg, SIP_H_RECORD_ROUTE);
    uint8_t count = 0;
    for (span value; count < UINT8_MAX && sip_next_value(&values, &value);)
        count++;
    return count;
}

/* The words with which a 415 is explained. */
static span describe_body(struct pool *pool, struct buf *words, const struct sip_msg *msg)
{
    struct sip_parts parts;
    struct sip_part part;
    size_t count = 0;
    buf_clear(words);
    for (sip_parts_start(&parts, msg); count < MAX_PARTS_NAMED && sip_parts_next(&parts, &part);
         count++) {
        buf_add_string(words, count == 0 ? "" : count == 1 ? " of " : " and ");
        buf_add(words,
                part.type.len ? judge_excerpt(sip_before_params(part.type)) : SPAN("no type"));
        if (!part.is_multipart)
            buf_add_string(words, sip_part_is_optional(&part) ? " (optional)" : " (required)");
    }
    return pool_copy(pool, count ? buf_span(words) : SPAN("no body"));
}

static bool is_in_range(timestamp duration)
{
    return duration >= CW_TIMER_MIN * SECOND - tolerance &&
           duration <= CW_TIMER_MAX * SECOND + tolerance;
}

/* 4.5.5.2.2: an Expires that the AS adds is T(AS-CW). One that the caller sent is not. */
static void check_expires(struct judge *judge, const struct attempt *attempt)
{
    const uint32_t expires = attempt->cw.expires;
    if (expires && !is_in_range(expires * SECOND) && expires != attempt->parent->cw.expires &&
        !attempt->parent->cw.form)
        judge_message(judge, is_marked_here(attempt) ? RULE_CW_TIMER_RANGE : RULE_CW_TIMER_DOUBTFUL,
                      NO_SPAN,
                      "a marked INVITE has Expires %" PRIu32 "; expected T(AS-CW), from %d to %d",
                      expires, CW_TIMER_MIN, CW_TIMER_MAX);
}

void check_cw_invite(struct judge *judge, struct pool *pool, struct attempt *attempt)
{
    const struct sip_msg *msg = judge->record->msg;
    struct sip_part part;
    attempt->cw.rang = NO_TIME;
    sip_number(msg, SIP_H_EXPIRES, &attempt->cw.expires);
    if (sip_type_is(sip_value(msg, SIP_H_CONTENT_TYPE), SDP_MEDIA_TYPE))
        return;
    attempt->cw.body = describe_body(pool, &judge->text, msg);
    attempt->cw.form = (uint8_t)cw_find_indication(msg, &part);
    if (!attempt->cw.form)
        return;
    attempt->cw.optional = sip_part_is_optional(&part);
    attempt->cw.routes = count_routes(msg);
    check_expires(judge, attempt);
}

/* Nothing in the response shows a node beyond its sender: no new route, and no foreign Contact. */
static bool is_from_ue(const struct record *response, const struct attempt *attempt)
{
    const struct endpoint *sender = &response->envelope.from;
    struct sip_uri contact;
    struct endpoint host;
    if (count_routes(response->msg) > attempt->cw.routes)
        return false;
    if ((sender->kind != ENDPOINT_IPV4 && sender->kind != ENDPOINT_IPV6) ||
        !sip_uri_parse(sip_uri_of(response->msg, SIP_H_CONTACT), &contact) ||
        !endpoint_parse(contact.host, &host))
        return true;
    return host.kind == ENDPOINT_NAME || endpoint_same_host(&host, sender);
}

/* 4.5.5.3.2 d. Neither a required body nor that of Release 8 makes the URN due. */
void check_cw_ringing(struct judge *judge, struct attempt *attempt)
{
    if (attempt->cw.rang == NO_TIME)
        attempt->cw.rang = judge->record->envelope.time;
    attempt->cw.has_urn |= alert_shows_waiting(judge->record->msg);
    if (attempt->cw.form != CW_BODY || !attempt->cw.optional || attempt->cw.has_urn ||
        attempt->legs)
        return;
    const bool from_ue = is_from_ue(judge->record, attempt);
    judge_message(judge, from_ue ? RULE_CW_URN_MISSING : RULE_CW_URN_UNSEEN, NO_SPAN,
                  "180 to an INVITE with the CW body has no call-waiting URN; expected "
                  "Alert-Info: <" CALL_WAITING_URN ">%s",
                  from_ue ? "" : ", unless a node further on removed it");
}

/* A waiting leg that its sender gave up of its own accord, and did not replace. */
static bool is_given_up(const struct attempt *leg)
{
    const struct attempt *parent = leg->parent;
    return parent && leg->cancelled && leg->alerted && (leg->cw.form || leg->cw.has_urn) &&
           !parent->cancelled && !parent->fa.decider && (!parent->retried || !leg->next_leg) &&
           (parent->leg_count == 1 || parent->retried) && !leg->tree->has_losses;
}

static void check_duration(struct judge *judge, enum rule_id rule, const struct attempt *leg)
{
    const timestamp waited = time_between(leg->cw.rang, leg->cancel.time);
    if (waited != NO_TIME && !is_in_range(waited))
        judge_late(judge, rule, leg->call, attempt_finding(leg, leg->cancel),
                   "the waiting call is timed out %.1f s after its 180; expected %d to %d s",
                   (double)waited / SECOND, CW_TIMER_MIN, CW_TIMER_MAX);
}

static void report_cancel(struct judge *judge, enum rule_id rule, const struct attempt *leg)
{
    judge_late(judge, rule, leg->call, attempt_finding(leg, leg->cancel),
               "the CANCEL that times out a waiting call has %s; expected Reason: SIP;cause=%d",
               leg->cancel_cause ? "another cause" : "no SIP cause", CW_EXPIRY_SIP_CAUSE);
}

/*
 * 4.5.5.2.1, once the CANCEL and the response to the caller are both known. Other timers end calls
 * too, so it takes two signs of T(AS-CW) to prove that it was this one.
 */
static void check_expiry(struct judge *judge, const struct attempt *leg,
                         const struct attempt *refused)
{
    const timestamp waited = time_between(leg->cw.rang, leg->cancel.time);
    const bool cancel_right = leg->cancel_cause == CW_EXPIRY_SIP_CAUSE;
    const bool response_right = refused->status == 480 && refused->cause == CW_EXPIRY_Q850_CAUSE;
    const int signs = cancel_right + (refused->status == 480) +
                      (refused->cause == CW_EXPIRY_Q850_CAUSE) +
                      (waited == NO_TIME || is_in_range(waited));
    if (refused->status < 400 || signs == 0 || (refused->status == 487 && !cancel_right))
        return;
    const bool proven = signs >= 2;
    if (!cancel_right)
        report_cancel(judge, proven ? RULE_CW_EXPIRY_CANCEL : RULE_CW_EXPIRY_DOUBTFUL, leg);
    struct finding finding = attempt_finding(leg, refused->final);
    finding.call_id = refused->is_stand_in ? leg->call_id : refused->call_id;
    if (!response_right)
        judge_late(judge, proven ? RULE_CW_EXPIRY_RESPONSE : RULE_CW_EXPIRY_DOUBTFUL,
                   attempt_key(refused), finding,
                   "a waiting call that timed out is refused with %u and %s; expected 480 with "
                   "Reason: Q.850;cause=%d",
                   refused->status,
                   !refused->cause                          ? "no Q.850 cause"
                   : refused->cause == CW_EXPIRY_Q850_CAUSE ? "its cause"
                                                            : "another cause",
                   CW_EXPIRY_Q850_CAUSE);
    check_duration(judge, proven ? RULE_CW_TIMER_RANGE : RULE_CW_TIMER_DOUBTFUL, leg);
}

void check_cw_cancel(struct judge *judge, const struct attempt *attempt)
{
    if (!is_given_up(attempt))
        return;
    const struct attempt *parent = attempt->parent;
    const timestamp waited = time_between(attempt->cw.rang, attempt->cancel.time);
    if (parent->status)
        check_expiry(judge, attempt, parent);
    /* With the caller's side unseen, it may be the caller who gave up, or the timer of CFNR. */
    else if (parent->is_stand_in && attempt->cancel_cause == CW_EXPIRY_SIP_CAUSE)
        check_duration(judge, RULE_CW_TIMER_DOUBTFUL, attempt);
    else if (parent->is_stand_in && attempt->cw.expires && waited != NO_TIME &&
             waited >= attempt->cw.expires * SECOND - tolerance)
        report_cancel(judge, RULE_CW_EXPIRY_DOUBTFUL, attempt);
}

static void explain_415(struct judge *judge, const struct attempt *attempt)
{
    for (const struct attempt *leg = attempt->legs; leg; leg = leg->next_leg)
        if (leg->status == 415)
            return;
    const span body = attempt->cw.body.ptr ? attempt->cw.body : SPAN(SDP_MEDIA_TYPE);
    judge_message(judge, RULE_BODY_REFUSED, NO_SPAN, "415 refuses an INVITE with %.*s; expected %s",
                  SPAN_ARG(body),
                  span_starts_nocase(body, "multipart/")
                      ? "multipart to be parsed, and 415 only over a required part"
                      : "415 only over a required body that the receiver does not support");
}

void check_cw_failure(struct judge *judge, const struct attempt *attempt)
{
    const struct attempt *last = attempt->legs;
    while (last && last->next_leg)
        last = last->next_leg;
    if (attempt->status == 415 && !attempt->is_stand_in)
        explain_415(judge, attempt);
    if (last && last->status == 415 && is_marked_here(last) && attempt->status != 486 &&
        attempt->status >= 400 && !attempt->cancelled &&
        (attempt->leg_count == 1 || attempt->status == 415))
        judge_message(judge, RULE_CW_415, NO_SPAN,
                      "the marked INVITE got 415, and the caller is sent %u; expected 486",
                      attempt->status);
    if (last && is_given_up(last))
        check_expiry(judge, last, attempt);
    /* Bare messages may show both halves of the AS's work with one Via; a UE would say 487. */
    else if (!last && attempt->status == 480 && !attempt->nodes.sender && is_given_up(attempt) &&
             attempt->parent->is_stand_in)
        check_expiry(judge, attempt, attempt);
}
