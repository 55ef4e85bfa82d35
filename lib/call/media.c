#include "call/media.h"

#include "sip/body.h"
#include "sip/fields.h"

static bool read_streams(const struct sip_msg *msg, struct stream_states *streams)
{
    const span text = sip_sdp_text(msg);
    struct sdp sdp;
    struct error ignored;
    *streams = (struct stream_states){0};
    if (!text.ptr || !sdp_parse(&sdp, text, &ignored))
        return false;
    for (size_t i = 0; i < sdp.stream_count; i++) {
        const enum sdp_direction direction = sdp_effective_direction(&sdp.streams[i]);
        const stream_set stream = sdp.streams[i].rejected ? 0 : STREAM_BIT(i);
        streams->live |= stream;
        streams->sends |= direction & SDP_SENDS ? stream : 0;
        streams->receives |= direction & SDP_RECEIVES ? stream : 0;
    }
    return true;
}

void media_read_offer(struct offer *offer, const struct sip_msg *request)
{
    const bool offered = read_streams(request, &offer->streams);
    offer->state = offered                         ? OFFER_IN_REQUEST
                   : request->method == SIP_INVITE ? OFFER_SOLICITED
                                                   : OFFER_NONE;
    offer->cseq = request->cseq;
    offer->method = (uint8_t)request->method;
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
        was_receiving = (party->agreed.receives | silenced) & peer->agreed.live;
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

static struct media_step take_answer(struct media *media, enum side offerer,
                                     const struct stream_states *answer)
{
    const struct offer *offer = &media->parties[offerer].offer;
    struct media_step step = change_by(media, offerer, &offer->streams, SDP_ANSWER);
    if (offer->state == OFFER_IN_RESPONSE && !step.held && !step.resumed) {
        step = change_by(media, other_side(offerer), answer, SDP_ANSWER);
        step.held &= offer->streams.sends;
    }
    agree(media, offerer, answer, &step);
    return step;
}

static struct media_step add_request(struct media *media, enum side sender,
                                     const struct sip_msg *msg)
{
    const bool acknowledges = msg->method == SIP_ACK || msg->method == SIP_PRACK;
    struct offer offer;
    if (msg->method == SIP_INVITE)
        media->confirmed = true;
    if (!acknowledges && msg->method != SIP_INVITE && msg->method != SIP_UPDATE)
        return (struct media_step){0};
    media_read_offer(&offer, msg);
    if (offer.state == OFFER_IN_REQUEST && acknowledges &&
        media->parties[other_side(sender)].offer.state == OFFER_IN_RESPONSE)
        return take_answer(media, other_side(sender), &offer.streams);
    if (offer.state == OFFER_NONE || msg->method == SIP_ACK)
        return (struct media_step){0};
    media->parties[sender].offer = offer;
    return offer.state == OFFER_IN_REQUEST ? change_by(media, sender, &offer.streams, SDP_OFFER)
                                           : (struct media_step){0};
}

static struct media_step add_response(struct media *media, enum side sender,
                                      const struct sip_msg *msg)
{
    const enum side requester = other_side(sender);
    struct offer *asked = &media->parties[requester].offer;
    const bool offered = asked->state == OFFER_IN_REQUEST;
    struct stream_states streams;
    if ((!offered && asked->state != OFFER_SOLICITED) || asked->cseq != msg->cseq ||
        asked->method != msg->method)
        return (struct media_step){0};
    if (msg->status >= 300) {
        asked->state = OFFER_NONE;
        return offered ? change_by(media, requester, &asked->streams, SDP_REFUSAL)
                       : (struct media_step){0};
    }
    if (msg->status < 200 && !sip_is_reliable(msg))
        return (struct media_step){0};
    if (!read_streams(msg, &streams)) {
        if (!offered || msg->status < 200)
            return (struct media_step){0};
        /* The answer came unreliably or not at all; the 2xx accepts the offer all the same. */
        streams = (struct stream_states){asked->streams.live, asked->streams.receives,
                                         asked->streams.sends};
    }
    if (offered)
        return take_answer(media, requester, &streams);
    asked->state = OFFER_NONE;
    media->parties[sender].offer = (struct offer){.streams = streams, .state = OFFER_IN_RESPONSE};
    return change_by(media, sender, &streams, SDP_OFFER);
}

struct media_step media_add(struct media *media, enum side sender, const struct sip_msg *msg)
{
    if (msg->is_request)
        return add_request(media, sender, msg);
    const struct media_step step = add_response(media, sender, msg);
    if (msg->method == SIP_INVITE && sip_is_success(msg->status))
        media->confirmed = true;
    return step;
}
