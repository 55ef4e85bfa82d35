/* TS 24.610 4.5.2: how streams are held and resumed, and in which calls they may not be. */
#include "service/hold.h"

#include "check/exchange.h"
#include "service/emergency.h"
#include "sip/scan.h"

/* What flowed, as the last exchange left it; nothing unless the trace shows both halves. */
static enum sdp_direction flow_of(const struct outline *own, const struct outline *peer, size_t i)
{
    if (i >= outlined_streams(own) || i >= outlined_streams(peer) || own->streams[i].rejected ||
        peer->streams[i].rejected)
        return SDP_INACTIVE;
    return own->streams[i].direction & sdp_mirror(peer->streams[i].direction);
}

static void report_transition(const struct exchange *exchange, enum rule_id rule, size_t i,
                              enum hold_action action, enum sdp_direction before)
{
    const struct sdp_section *stream = &exchange->sdp->streams[i];
    judge_message(exchange->judge, rule, stream->media,
                  "stream %zu (%.*s) was %s and is %s with %s; expected %s", i + 1,
                  EXCERPT(stream->media), sdp_direction_name(before),
                  action == ACTION_HOLD ? "held" : "resumed", sdp_direction_name(stream->direction),
                  sdp_direction_name(hold_direction(action, before)));
}

/* 4.5.2.1. For a party that is itself held, what RFC 6337 5.3 prefers is at most a warning. */
static void check_transition(const struct exchange *exchange, size_t i, enum sdp_direction flow)
{
    const struct path *path = exchange->step.path;
    const enum side side = exchange->event->sender;
    const enum sdp_direction now = exchange->sdp->streams[i].direction;
    const bool resumes = exchange->step.media.resumed & STREAM_BIT(i);
    const bool is_held_too = (path->media.parties[other_side(side)].holding & STREAM_BIT(i)) &&
                             path->ends[side].agreed.streams[i].direction == SDP_INACTIVE;
    if (flow == SDP_SENDRECV && now == SDP_INACTIVE)
        report_transition(exchange, RULE_HOLD_DIRECTION, i, ACTION_HOLD, flow);
    else if (resumes && flow == SDP_SENDONLY && now == SDP_RECVONLY)
        report_transition(exchange, RULE_RESUME_DIRECTION, i, ACTION_RESUME, flow);
    else if (resumes && is_held_too && now == SDP_SENDRECV)
        report_transition(exchange, RULE_RESUME_WHILE_HELD, i, ACTION_RESUME, SDP_INACTIVE);
}

static void check_address(const struct exchange *exchange, size_t i, bool had_address)
{
    const struct sdp_section *stream = &exchange->sdp->streams[i];
    /* With the discard port it is ICE's way to say that no address is known yet. */
    if (!stream->zero_address)
        return;
    const bool instead = had_address && (stream->direction & SDP_RECEIVES);
    judge_message(exchange->judge, instead ? RULE_HOLD_BY_ADDRESS : RULE_HOLD_ZERO_ADDRESS, NO_SPAN,
                  "stream %zu (%.*s) is held with c=0.0.0.0, as in RFC 2543; expected its real "
                  "address and a=%s",
                  i + 1, EXCERPT(stream->media),
                  sdp_direction_name(hold_direction(ACTION_HOLD, stream->direction)));
}

static void check_offer(const struct exchange *exchange)
{
    const struct path *path = exchange->step.path;
    const struct outline *own = &path->ends[exchange->event->sender].agreed,
                         *peer = &path->ends[other_side(exchange->event->sender)].agreed;
    const bool known = !path->ends[SIDE_CALLER].has_gap && !path->ends[SIDE_CALLEE].has_gap;
    const stream_set affected = exchange->step.media.held | exchange->step.media.resumed;
    for (size_t i = 0; i < outlined_streams(&exchange->outline); i++) {
        const struct stream_outline *now = &exchange->outline.streams[i], *last = &own->streams[i];
        const enum sdp_direction before = known ? flow_of(own, peer, i) : SDP_INACTIVE;
        if (now->rejected)
            continue;
        if (known)
            check_transition(exchange, i, before);
        check_address(exchange, i, (before & SDP_RECEIVES) && !last->zero_address);
        if (affected && !(affected & STREAM_BIT(i)) && before != SDP_INACTIVE &&
            !path->is_blurred && (now->line != last->line || now->direction != last->direction))
            judge_message(exchange->judge, RULE_HOLD_OTHER_STREAM, NO_SPAN,
                          "stream %zu (%.*s) changes while another is held or resumed; expected it "
                          "as it was",
                          i + 1, EXCERPT(exchange->sdp->streams[i].media));
    }
}

/* RFC 3556 4: the stream's own value, or else the session's. */
static span bandwidth_of(const struct sdp *sdp, const struct sdp_section *stream, const char *type)
{
    const span own = sdp_line_value(stream, type);
    return own.ptr ? own : sdp_line_value(&sdp->session, type);
}

static bool is_zero(span number)
{
    uint64_t ignored;
    return span_to_number(number, 0, &ignored);
}

/* 4.5.2.4.2. */
static void check_bandwidth(struct judge *judge, const struct sdp *sdp)
{
    for (size_t i = 0; i < sdp->stream_count; i++) {
        const struct sdp_section *stream = &sdp->streams[i];
        if (stream->rejected || (stream->direction & SDP_SENDS) ||
            !is_zero(bandwidth_of(sdp, stream, "b=AS:")))
            continue;
        const span rs = bandwidth_of(sdp, stream, "b=RS:"), rr = bandwidth_of(sdp, stream, "b=RR:");
        const bool lacks_rs = !rs.len || is_zero(rs), lacks_rr = !rr.len || is_zero(rr);
        if (lacks_rs || lacks_rr)
            judge_message(
                judge, RULE_HOLD_RTCP, stream->media,
                "stream %zu (%.*s) has b=AS:0 and no bandwidth in %s; expected enough for "
                "RTCP, such as b=RS:%d and b=RR:%d",
                i + 1, EXCERPT(stream->media),
                !lacks_rr   ? "b=RS"
                : !lacks_rs ? "b=RR"
                            : "b=RS or b=RR",
                HOLD_RTCP_BANDWIDTH, HOLD_RTCP_BANDWIDTH);
    }
}

/* The first INVITE and its responses tell; in a call that we join, so may the next offer. */
static bool may_show_emergency(const struct sip_msg *msg, const struct call_event *event)
{
    if (!msg->is_request)
        return event->transaction->initial && sip_first(msg, SIP_H_P_ASSERTED_IDENTITY);
    return (msg->method == SIP_INVITE || msg->method == SIP_UPDATE) &&
           (!event->dialog || event->dialog->joined);
}

static void note_urgency(const struct exchange *exchange, struct urgency *urgency)
{
    const struct sip_msg *msg = exchange->judge->record->msg;
    const struct transaction *transaction = exchange->event->transaction;
    if (msg->is_request && transaction->initial && emergency_is_callback(msg))
        urgency->psap = transaction->from_tag;
    /* The called user's own requests in a callback are addressed to the PSAP too. */
    if (!urgency->psap && may_show_emergency(msg, exchange->event) && emergency_shown_by(msg))
        urgency->emergency_caller = transaction->from_tag;
}

static void check_urgency(const struct exchange *exchange, const struct urgency *urgency)
{
    struct judge *judge = exchange->judge;
    const struct media_step *step = &exchange->step.media;
    const span sharing = sip_value(judge->record->msg, SIP_H_RESOURCE_SHARE);
    /* "supported" is the P-CSCF's word, not the AS's. */
    if (urgency->emergency_caller && sharing.len &&
        !span_is_nocase(sip_before_params(sharing), "supported"))
        judge_message(judge, RULE_HOLD_SHARING, NO_SPAN,
                      "an emergency call has Resource-Share '%.*s'; expected no such field",
                      EXCERPT(sharing));
    if (!step->held || !exchange->event->dialog)
        return;
    const uint64_t *tags = exchange->event->dialog->tags;
    if (urgency->emergency_caller && tags[step->by] == urgency->emergency_caller &&
        step->by == exchange->event->sender)
        judge_message(judge, RULE_HOLD_EMERGENCY, NO_SPAN,
                      "the caller puts an emergency call on hold; expected no hold");
    if (urgency->psap && tags[other_side(step->by)] == urgency->psap && step->role == SDP_ANSWER)
        judge_message(
            judge, RULE_HOLD_CALLBACK, NO_SPAN,
            "the hold of a PSAP callback is accepted; expected 403 where policy forbids it");
}

void check_hold(const struct exchange *exchange, struct urgency *urgency)
{
    const struct sip_msg *msg = exchange->judge->record->msg;
    const enum sdp_role role = exchange->step.media.role;
    note_urgency(exchange, urgency);
    check_urgency(exchange, urgency);
    if (!exchange->sdp || exchange->event->transaction->initial)
        return;
    if (role == SDP_OFFER && exchange->step.in_call)
        check_offer(exchange);
    else if (role == SDP_ANSWER ? exchange->step.in_call
                                : role != SDP_OFFER && sip_is_success(msg->status))
        check_bandwidth(exchange->judge, exchange->sdp);
}
