/*
 * Preconditions at a handset (RFC 3312). A called handset's resources are ready at once, and a
 * calling one's when the answer to its offer has come.
 */
#include "role/own_sdp.h"
#include "role/ue/ue.h"
#include "sip/fields.h"
#include "sip/sdp/precondition.h"

static bool offers_option(const struct sip_msg *invite, const char *option)
{
    return sip_lists(invite, SIP_H_SUPPORTED, option) || sip_lists(invite, SIP_H_REQUIRE, option);
}

static bool has_preconditions(span text)
{
    struct sdp sdp;
    struct error ignored;
    struct precondition_table table = {0};
    if (!text.ptr || !sdp_parse(&sdp, text, &ignored))
        return false;
    for (size_t i = 0; i < sdp.stream_count && table.count == 0; i++)
        precondition_read(&table, &sdp.streams[i]);
    return table.count > 0;
}

void ue_draft_reliable_sdp(struct node *node, const struct node_transaction *invite)
{
    struct sip_draft *draft = &node->draft;
    draft_reliable(node, invite);
    ue_draft_sdp(node, invite, NULL);
    if (offers_option(invite->request->msg, "precondition") &&
        has_preconditions(sip_sdp_text(&draft->msg)))
        sip_draft_set(draft, SIP_H_REQUIRE, SPAN("100rel, precondition"));
}

static bool are_met(span own_text, span peer_text)
{
    struct sdp own, peer;
    struct error ignored;
    return !sdp_parse(&own, own_text, &ignored) || !sdp_parse(&peer, peer_text, &ignored) ||
           preconditions_are_met(&own, &peer);
}

bool ue_suspend_for_preconditions(struct node *node, const struct node_transaction *invite)
{
    for (const struct node_msg *response = invite->responses; response; response = response->next) {
        const struct node_dialog *early = response->dialog;
        if (early && early->base->media.negotiated)
            return !are_met(early->parties[SIDE_CALLEE].sdp, early->parties[SIDE_CALLER].sdp);
    }
    const span offer = sip_sdp_text(invite->request->msg);
    if (!has_preconditions(offer) ||
        are_met(own_first_answer(node, invite->call->id, offer, SDP_SENDRECV), offer))
        return false;
    /* RFC 3262 3: a second reliable response must wait for the PRACK of the first. */
    if (ue_awaits_prack(invite))
        return true;
    if (offers_option(invite->request->msg, "100rel")) {
        node_note(node, "waits for the caller's resources");
        sip_draft_add(draft_response(node, invite, 183), SIP_H_CONTACT, ue_contact(node, NULL));
        ue_draft_capabilities(node);
        ue_draft_reliable_sdp(node, invite);
    } else {
        /* 11: only a reliable response can carry the answer that lets the caller go on. */
        sip_draft_add(draft_response(node, invite, 421), SIP_H_REQUIRE, SPAN("100rel"));
    }
    node_send(node);
    return true;
}

/* RFC 3311 5.1: an UPDATE may make an offer once the last exchange is over, its PRACK included. */
static bool may_send_update(const struct node_dialog *dialog)
{
    if (dialog->base->has_ended ||
        dialog->base->media.parties[SIDE_CALLER].offer.state != OFFER_NONE ||
        dialog->base->media.parties[SIDE_CALLEE].offer.state != OFFER_NONE)
        return false;
    for (const struct node_transaction *transaction = dialog->call->transactions; transaction;
         transaction = transaction->next)
        if (transaction->request->dialog == dialog && !final_status(transaction))
            return false;
    const struct node_transaction *invite = opening_invite(dialog);
    return dialog->base->media.confirmed ||
           (invite && !final_status(invite) && !invite->base->cancel &&
            (dialog->own == SIDE_CALLER || !ue_awaits_prack(invite)));
}

void ue_confirm_preconditions(struct node *node, const struct node_dialog *dialog)
{
    struct sdp sent, peer, next;
    struct error ignored;
    /* A callee holds back its 180 for what is mandatory, even if it forgot to ask with a=conf. */
    const bool callee_waits = dialog->own == SIDE_CALLER && !dialog->base->media.confirmed;
    if (!may_send_update(dialog) ||
        !sdp_parse(&sent, dialog->parties[dialog->own].latest_sdp, &ignored) ||
        !sdp_parse(&peer, dialog->parties[other_side(dialog->own)].sdp, &ignored) ||
        !preconditions_need_confirmation(&sent, &peer, callee_waits) ||
        !own_current_sdp(node, dialog, &next, &ignored) ||
        preconditions_need_confirmation(&next, &peer, callee_waits))
        return;
    node_note(node, "has reserved its resources");
    struct sip_draft *draft =
        ue_draft_offer(node, dialog, SPAN("UPDATE"), own_next_sdp(node, dialog, next.text));
    sip_draft_add(draft, SIP_H_REQUIRE, SPAN("precondition"));
    node_send(node);
}
