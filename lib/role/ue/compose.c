/* The fields and bodies of the messages that a handset makes. */
#include "sip/compose.h"
#include "role/own_sdp.h"
#include "role/ue/ue.h"
#include "service/cw/cw.h"
#include "sip/uri/uri.h"

/* TS 24.173: MMTel's communication service identifier, and the feature tag that carries it. */
#define MMTEL_SERVICE "urn:urn-7:3gpp-service.ims.icsi.mmtel"
#define MMTEL_FEATURE_TAG ";+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel\""

span ue_user(struct node *node)
{
    const struct ue *ue = node->role.state;
    struct buf uri = {0};
    if (ue->user.ptr)
        return ue->user;
    buf_add_string(&uri, "sip:");
    buf_add_lower(&uri, node->routing.self.kind == ENDPOINT_NAME ? node->host : SPAN("ue"));
    buf_add_string(&uri, "@example.net");
    return node_keep(node, &uri);
}

/* RFC 5627 3.1 and 4.3: the user's address, or our own host, with the device's identifier. */
static span gruu_contact(struct node *node)
{
    span user = ue_user(node);
    const span address = span_starts_nocase(user, "sip")
                             ? span_cut(&user, '?')
                             : node_printf(node, "sip:%s", node->host.ptr);
    return node_printf(node, "<%.*s;gr=urn:uuid:00000000-0000-4000-8000-%s>", SPAN_ARG(address),
                       node_derive(node, address, NO_SPAN).ptr);
}

span ue_contact(struct node *node, const struct node_dialog *dialog)
{
    const struct ue *ue = node->role.state;
    const struct dialog_party *own = dialog ? &dialog->parties[dialog->own] : NULL;
    const bool keeps_target = own && own->target.len && sip_uri_is_valid(own->target);
    const span address = ue->has_gruu   ? gruu_contact(node)
                         : keeps_target ? node_printf(node, "<%.*s>", SPAN_ARG(own->target))
                                        : own_contact(node);
    return node_printf(node, "%.*s%s%s", SPAN_ARG(address),
                       ue->sdp_profile.is_volte ? MMTEL_FEATURE_TAG : "",
                       ue->is_focus || (own && own->is_focus) ? ";isfocus" : "");
}

void ue_draft_capabilities(struct node *node)
{
    sip_draft_add(&node->draft, SIP_H_ALLOW, SPAN(AGENT_METHODS));
    sip_draft_add(&node->draft, SIP_H_SUPPORTED,
                  node->role.sdp_profile.is_volte
                      ? SPAN("precondition, 100rel, gruu, 199, replaces, timer")
                      : SPAN("100rel, 199, replaces, timer"));
}

/* The fields that the annex tables show in every INVITE of a handset, first or not. */
static void draft_ims_fields(struct node *node)
{
    struct sip_draft *draft = &node->draft;
    sip_draft_add(draft, SIP_H_P_PREFERRED_IDENTITY,
                  node_printf(node, "<%.*s>", SPAN_ARG(ue_user(node))));
    /* The cell is in the test network, whose country and network codes are 001 and 01. */
    sip_draft_add(draft, SIP_H_P_ACCESS_NETWORK_INFO,
                  SPAN("3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=0010100010000001"));
    sip_draft_add(draft, SIP_H_PRIVACY, SPAN("none"));
}

void ue_draft_invite(struct node *node, span uri)
{
    const struct ue *ue = node->role.state;
    const span user = ue_user(node),
               count = node_printf(node, "%zu", node->calls.by_id.table.count);
    const span id = node_printf(node, "%s@%s", node_derive(node, uri, count).ptr, node->host.ptr);
    struct sip_draft *draft = &node->draft;
    sip_compose_request(draft, &(struct sip_request){
                                   .method = SPAN("INVITE"),
                                   .uri = uri,
                                   .via = own_via(node, id, NO_SPAN),
                                   .from = node_printf(node, "<%.*s>;tag=%s", SPAN_ARG(user),
                                                       node_derive(node, id, user).ptr),
                                   .to = node_printf(node, "<%.*s>", SPAN_ARG(uri)),
                                   .call_id = id,
                                   .cseq = 1,
                               });
    route_by_table(&node->routing, draft);
    sip_draft_add(draft, SIP_H_CONTACT, ue_contact(node, NULL));
    sip_draft_add(draft, SIP_H_P_ASSERTED_IDENTITY, node_printf(node, "<%.*s>", SPAN_ARG(user)));
    if (ue->sdp_profile.is_volte) {
        draft_ims_fields(node);
        sip_draft_add(draft, SIP_H_P_PREFERRED_SERVICE, SPAN(MMTEL_SERVICE));
        sip_draft_add(draft, SIP_H_ACCEPT_CONTACT, SPAN("*" MMTEL_FEATURE_TAG));
        sip_draft_add(draft, SIP_H_ACCEPT,
                      ue->lacks_cw_body ? SPAN(SDP_MEDIA_TYPE)
                                        : SPAN(SDP_MEDIA_TYPE ", " CW_RELEASE8_MEDIA_TYPE));
    }
    if (ue->is_psap)
        sip_draft_add(draft, SIP_H_PRIORITY, SPAN("psap-callback"));
    ue_draft_capabilities(node);
    sip_draft_set_body(draft, SDP_MEDIA_TYPE, own_first_offer(node, id, ue->with_video, true));
}

struct sip_draft *ue_draft_offer(struct node *node, const struct node_dialog *dialog, span method,
                                 span offer)
{
    struct sip_draft *draft = draft_request(node, dialog, method, ue_contact(node, dialog));
    if (node->role.sdp_profile.is_volte) {
        draft_ims_fields(node);
        ue_draft_capabilities(node);
    }
    draft_session_timer(node, dialog);
    sip_draft_set_body(draft, SDP_MEDIA_TYPE, offer);
    return draft;
}

/* The offer in the response to an INVITE that has none. */
static span solicited_offer(struct node *node, const struct node_transaction *transaction,
                            const struct node_dialog *dialog)
{
    const struct ue *ue = node->role.state;
    struct sdp last;
    struct error ignored;
    struct buf text = {0};
    if (!dialog || !own_current_sdp(node, dialog, &last, &ignored))
        return own_first_offer(node, transaction->call->id, ue->with_video, false);
    const enum edit_result result = hold_solicited_offer(
        &text, &last, dialog->base->media.parties[dialog->own].holding, &ignored);
    const span offer = node_keep(node, &text);
    return own_next_sdp(node, dialog, result == EDIT_DONE ? offer : last.text);
}

bool ue_draft_sdp(struct node *node, const struct node_transaction *transaction,
                  const struct node_dialog *dialog)
{
    const struct node_msg *request = transaction->request;
    const span offer = request->step.role == SDP_ANSWER ? NO_SPAN : sip_sdp_text(request->msg);
    struct error ignored;
    span sdp;
    if (offer.ptr)
        sdp = dialog ? own_answer(node, dialog, offer, &ignored)
                     : own_first_answer(node, transaction->call->id, offer, SDP_SENDRECV);
    else if (request->msg->method == SIP_INVITE)
        sdp = solicited_offer(node, transaction, dialog);
    else
        return true;
    sip_draft_set_body(&node->draft, SDP_MEDIA_TYPE, sdp);
    return sdp.ptr != NULL;
}
