#include "call/media.h"

#include "sip/body/body.h"
#include "sip/fields.h"

void media_read(const struct sip_msg *msg, struct sdp *sdp, struct media_message *message)
{
    const span text = msg->body.len ? sip_sdp_text(msg) : NO_SPAN;
    struct error ignored;
    *message = (struct media_message){
        .cseq = msg->cseq,
        .status = (uint16_t)msg->status,
        .method = (uint8_t)msg->method,
        .is_request = msg->is_request,
        .is_reliable = sip_is_reliable(msg),
        .has_sdp = text.ptr && sdp_parse(sdp, text, &ignored),
    };
    for (size_t i = 0; message->has_sdp && i < sdp->stream_count; i++) {
        const enum sdp_direction direction = sdp_effective_direction(&sdp->streams[i]);
        const stream_set stream = sdp->streams[i].rejected ? 0 : STREAM_BIT(i);
        message->streams.live |= stream;
        message->streams.sends |= direction & SDP_SENDS ? stream : 0;
        message->streams.receives |= direction & SDP_RECEIVES ? stream : 0;
    }
}

struct offer media_offer(const struct media_message *request)
{
    const enum offer_state state = request->has_sdp                ? OFFER_IN_REQUEST
                                   : request->method == SIP_INVITE ? OFFER_SOLICITED
                                                                   : OFFER_NONE;
    return (struct offer){request->streams, request->cseq, (uint8_t)state, request->method};
}

/* In place of an answer that the trace lacks: all that the offer asks, but a hold stays a hold. */
static struct stream_states likely_answer(const struct media *media, enum side offerer)
{
    const struct stream_states *offer = &media->parties[offerer].offer.streams;
    return (struct stream_states){offer->live, offer->receives,
                                  offer->sends & ~media->parties[other_side(offerer)].holding};
}

/* TS 24.610 4.5.2.1: to hold a stream is to stop receiving it, and to resume is to start again. */
static struct media_step change_by(const struct media *media, enum side side,
                                   const struct stream_states *next, enum sdp_role role)
{
    const struct media_party *party = &media->parties[side],
                             *peer = &media->parties[other_side(side)];
    struct media_step step = {.role = role, .by = side};
    if (!media->confirmed)
        return step;
    stream_set was_receiving = ~(stream_set)0;
    if (media->negotiated) {
        /* RFC 6337 5.3: a side that its peer has made inactive holds by offering sendonly. */
        const stream_set silenced = peer->holding & ~party->agreed.sends & next->sends;
        /* A stream that the peer never sent was one-way from the start, and cannot be held. */
        const stream_set flowing = party->agreed.receives & (peer->agreed.sends | peer->holding);
        was_receiving = (flowing | silenced) & peer->agreed.live;
    }
    step.held = was_receiving & next->live & ~next->receives & ~party->holding;
    step.resumed = party->holding & next->receives;
    return step;
}

static void agree(struct media *media, enum side offerer, const struct stream_states *answer,
                  const struct media_step *step)
{
    struct media_party *offering = &media->parties[offerer],
                       *answering = &media->parties[other_side(offerer)];
    media->parties[step->by].holding |= step->held;
    offering->agreed = offering->offer.streams;
    offering->offer.state = OFFER_NONE;
    answering->agreed = *answer;
    offering->holding &= ~offering->agreed.receives & offering->agreed.live & answer->live;
    answering->holding &= ~answer->receives & answer->live;
    media->negotiated = true;
}

static struct media_step add_answer(struct media *media, enum side offerer,
                                    const struct stream_states *answer)
{
    const struct offer *offer = &media->parties[offerer].offer;
    struct media_step step = change_by(media, offerer, &offer->streams, SDP_ANSWER);
    if (offer->state == OFFER_IN_RESPONSE && !step.held && !step.resumed) {
        step = change_by(media, other_side(offerer), answer, SDP_ANSWER);
        step.held &= offer->streams.sends;
    }
    if (step.by == offerer)
        step.resumed_in_answer = media->parties[other_side(offerer)].holding & answer->receives;
    agree(media, offerer, answer, &step);
    return step;
}

/* A side moves on only once its offer is answered, so the trace must lack that answer. */
static void assume_answer(struct media *media, enum side side, const struct offer *next)
{
    const struct offer *last = &media->parties[side].offer;
    if (last->state != OFFER_IN_REQUEST || !media->confirmed ||
        (next->state == OFFER_IN_REQUEST && next->streams.receives == last->streams.receives))
        return;
    const struct stream_states answer = likely_answer(media, side);
    add_answer(media, side, &answer);
}

static struct media_step add_request(struct media *media, enum side sender,
                                     const struct media_message *request)
{
    const bool acknowledges = request->method == SIP_ACK || request->method == SIP_PRACK;
    if (!acknowledges && request->method != SIP_INVITE && request->method != SIP_UPDATE)
        return (struct media_step){0};
    const struct offer offer = media_offer(request);
    if (offer.state == OFFER_IN_REQUEST && acknowledges &&
        media->parties[other_side(sender)].offer.state == OFFER_IN_RESPONSE)
        return add_answer(media, other_side(sender), &offer.streams);
    if (offer.state == OFFER_NONE || request->method == SIP_ACK)
        return (struct media_step){0};
    assume_answer(media, sender, &offer);
    media->confirmed |= request->method == SIP_INVITE;
    media->parties[sender].offer = offer;
    return offer.state == OFFER_IN_REQUEST ? change_by(media, sender, &offer.streams, SDP_OFFER)
                                           : (struct media_step){0};
}

static void prepare_rollback(struct media *media, enum side requester, uint32_t cseq)
{
    for (enum side side = SIDE_CALLER; side <= SIDE_CALLEE; side++) {
        media->rollback.agreed[side] = media->parties[side].agreed;
        media->rollback.holding[side] = media->parties[side].holding;
    }
    media->rollback.cseq = cseq;
    media->rollback.requester = (uint8_t)requester;
    media->rollback.is_due = true;
}

/* RFC 3261 14.1: a re-INVITE that fails leaves the session as it was. */
static void end_rollback(struct media *media, enum side requester,
                         const struct media_message *response)
{
    if (!media->rollback.is_due || response->method != SIP_INVITE || response->status < 200 ||
        media->rollback.requester != requester || media->rollback.cseq != response->cseq)
        return;
    media->rollback.is_due = false;
    for (enum side side = SIDE_CALLER; response->status >= 300 && side <= SIDE_CALLEE; side++) {
        media->parties[side].agreed = media->rollback.agreed[side];
        media->parties[side].holding = media->rollback.holding[side];
    }
}

static struct media_step add_response(struct media *media, enum side sender,
                                      const struct media_message *response)
{
    const enum side requester = other_side(sender);
    struct offer *asked = &media->parties[requester].offer;
    const bool offered = asked->state == OFFER_IN_REQUEST, is_final = response->status >= 200;
    end_rollback(media, requester, response);
    if ((!offered && asked->state != OFFER_SOLICITED) || asked->cseq != response->cseq ||
        asked->method != response->method)
        return (struct media_step){0};
    if (response->status >= 300) {
        asked->state = OFFER_NONE;
        return offered ? change_by(media, requester, &asked->streams, SDP_REFUSAL)
                       : (struct media_step){0};
    }
    /* If the answer came unreliably or not at all, the 2xx accepts the offer all the same. */
    if (is_final ? !response->has_sdp && !offered : !response->has_sdp || !response->is_reliable)
        return (struct media_step){0};
    const struct stream_states streams =
        response->has_sdp ? response->streams : likely_answer(media, requester);
    if (!is_final && media->confirmed && response->method == SIP_INVITE)
        prepare_rollback(media, requester, response->cseq);
    if (offered)
        return add_answer(media, requester, &streams);
    asked->state = OFFER_NONE;
    media->parties[sender].offer = (struct offer){.streams = streams, .state = OFFER_IN_RESPONSE};
    return change_by(media, sender, &streams, SDP_OFFER);
}

struct media_step media_add(struct media *media, enum side sender,
                            const struct media_message *message)
{
    if (message->is_request)
        return add_request(media, sender, message);
    const struct media_step step = add_response(media, sender, message);
    if (message->method == SIP_INVITE && sip_is_success(message->status))
        media->confirmed = true;
    return step;
}
