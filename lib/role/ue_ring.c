/* An incoming call at a handset: whether it rings, waits or is refused (TS 24.615 4.5.5.3). */
#include "role/ue.h"

#include "call/party.h"
#include "service/alert.h"
#include "service/cw.h"
#include "sip/fields.h"
#include "sip/scan.h"

/* How the handset stands towards one call, apart from that call itself. */
struct load {
    size_t calls, waiting;
};

/* The state of a call whose waiting has ended because the user became free. */
static char freed;

static bool is_ringing(const struct node_txn *invite)
{
    return invite && !invite->is_client && !invite->final && txn_response(invite, 180, 180);
}

static enum cw_form understood_indication(const struct ue *ue, const struct sip_msg *invite,
                                          struct sip_part *part)
{
    return ue->lacks_cw_body ? CW_UNMARKED : cw_find_indication(invite, part);
}

static bool is_waiting(const struct ue *ue, const struct node_txn *invite)
{
    struct sip_part part;
    return is_ringing(invite) && invite->call->state != &freed &&
           (alert_shows_waiting(txn_response(invite, 180, 180)->msg) ||
            understood_indication(ue, invite->request->msg, &part));
}

static struct load load_beside(const struct node *node, const struct node_call *own)
{
    const struct ue *ue = node->role.state;
    struct load load = {.calls = ue->busy && !ue->unseen_call_ended};
    LIST_EACH (link, &node->ledger.live) {
        const struct node_call *call = CONTAINER_OF(link, struct node_call, live);
        /* An INVITE that has had no response yet is not a call until its own turn comes. */
        if (call == own || (call->invite && !call->invite->is_client && !call->invite->responses))
            continue;
        if (is_waiting(ue, call->invite))
            load.waiting++;
        else
            load.calls++;
    }
    return load;
}

/* 4.5.5.3.4: when the other party ends the active call, the one that waited simply rings. */
void ue_observe_release(struct node *node, const struct node_msg *entry)
{
    struct ue *ue = node->role.state;
    const bool is_bye = sip_is_request(entry->msg, SIP_BYE);
    if (entry->sent || (!is_bye && !sip_is_request(entry->msg, SIP_CANCEL)) ||
        is_waiting(ue, entry->call->invite) ||
        (!is_bye && (!entry->call->invite || entry->call->invite->final)))
        return;
    ue->unseen_call_ended |= is_bye && entry->call->txns == entry->txn;
    if (load_beside(node, entry->call).calls)
        return;
    LIST_EACH (link, &node->ledger.live) {
        struct node_call *call = CONTAINER_OF(link, struct node_call, live);
        if (is_waiting(ue, call->invite)) {
            call->state = &freed;
            ue->has_release_to_tell = entry->is_news;
            return;
        }
    }
}

static void note_end_of_waiting(struct node *node)
{
    const struct ue *ue = node->role.state;
    node_note(node, "stops the CW indication%s", ue->timer ? " and T(UE-CW)" : "");
}

void ue_tell_release(struct node *node)
{
    struct ue *ue = node->role.state;
    if (ue->has_release_to_tell)
        note_end_of_waiting(node);
    ue->has_release_to_tell = false;
}

struct sip_draft *ue_draft_final(struct node *node, const struct node_txn *invite, unsigned status)
{
    if (is_waiting(node->role.state, invite))
        note_end_of_waiting(node);
    return draft_response(node, invite, status);
}

static bool understands(const struct ue *ue, const struct sip_part *part)
{
    if (part->is_multipart)
        return !ue->lacks_multipart;
    if (sip_type_is(part->type, CW_MEDIA_TYPE) || sip_type_is(part->type, CW_RELEASE8_MEDIA_TYPE))
        return !ue->lacks_cw_body;
    return sip_type_is(part->type, SDP_MEDIA_TYPE) ||
           (!part->type.len && span_starts(part->content, "v=0"));
}

/* RFC 5621 4.2 and 8.4: a part may be passed over if it is optional, or one of several
 * alternatives. */
static bool can_handle_body(const struct ue *ue, const struct sip_msg *invite)
{
    struct sip_parts parts;
    struct sip_part part;
    size_t optional_below = SIZE_MAX;
    for (sip_parts_start(&parts, invite); sip_parts_next(&parts, &part);) {
        if (part.depth > optional_below)
            continue;
        const bool is_optional = sip_part_is_optional(&part) || part.is_alternative;
        optional_below = is_optional ? part.depth : SIZE_MAX;
        if (!understands(ue, &part) && (!is_optional || (part.is_multipart && part.depth == 0)))
            return false;
    }
    return true;
}

/* The first option that the INVITE requires and a handset of this kind would not know; or absent.
 */
static span unknown_requirement(const struct sip_msg *invite)
{
    static const char known[] =
        "100rel;precondition;sec-agree;replaces;timer;gruu;199;histinfo;norefersub;outbound";
    struct sip_values values = sip_values(invite, SIP_H_REQUIRE);
    for (span value; sip_next_value(&values, &value);) {
        bool is_known = false;
        for (span rest = span_of(known); rest.len && !is_known;)
            is_known = span_equal_nocase(span_cut(&rest, ';'), sip_before_params(value));
        if (!is_known)
            return value;
    }
    return NO_SPAN;
}

/* RFC 3261 8.2: drafts the response to an INVITE that the handset cannot take at all. */
static bool draft_refusal(struct node *node, const struct node_txn *txn)
{
    const struct ue *ue = node->role.state;
    const struct sip_msg *invite = txn->request->msg;
    const span encoding = sip_value(invite, SIP_H_CONTENT_ENCODING), offer = sip_sdp_text(invite);
    struct sdp sdp;
    struct error ignored;
    if (unknown_requirement(invite).ptr)
        sip_draft_add(draft_response(node, txn, 420), SIP_H_UNSUPPORTED,
                      unknown_requirement(invite));
    else if (encoding.len && !span_is_nocase(encoding, "identity"))
        sip_draft_add(draft_response(node, txn, 415), SIP_H_ACCEPT_ENCODING, SPAN("identity"));
    else if (!can_handle_body(ue, invite))
        sip_draft_add(draft_response(node, txn, 415), SIP_H_ACCEPT,
                      node_printf(node, "%s%s%s", SDP_MEDIA_TYPE,
                                  ue->lacks_multipart ? "" : ", multipart/mixed",
                                  ue->lacks_cw_body ? "" : ", " CW_MEDIA_TYPE));
    else if (offer.ptr && !sdp_parse(&sdp, offer, &ignored))
        draft_response(node, txn, 488);
    else if (txn->call->invite->is_client) /* its own call has come back to it */
        draft_response(node, txn, 486);
    else
        return false;
    return true;
}

static void ring(struct node *node, const struct node_txn *txn, bool with_urn)
{
    const struct ue *ue = node->role.state;
    const struct sip_msg *invite = txn->request->msg;
    const bool reliably = sip_lists(invite, SIP_H_REQUIRE, "100rel") ||
                          (ue->rings_reliably && sip_lists(invite, SIP_H_SUPPORTED, "100rel"));
    if (ue->sends_progress && !reliably) {
        sip_draft_add(draft_response(node, txn, 183), SIP_H_CONTACT, ue_contact(node));
        node_send(node);
    }
    struct sip_draft *draft = draft_response(node, txn, 180);
    sip_draft_add(draft, SIP_H_CONTACT, ue_contact(node));
    if (with_urn)
        alert_add(draft, SPAN(CALL_WAITING_URN));
    if (reliably)
        draft_reliable(node, txn);
    /* RFC 3262 5: with no offer in the INVITE, the first reliable response must make one. */
    if (reliably && (ue->rings_reliably || !sip_sdp_text(invite).ptr))
        ue_draft_sdp(node, txn, NULL);
    node_send(node);
}

/* 4.5.5.3.2 a to c */
static void indicate_waiting(struct node *node, const struct sip_msg *invite)
{
    const struct ue *ue = node->role.state;
    uint32_t seconds;
    const span expiry = sip_number(invite, SIP_H_EXPIRES, &seconds)
                            ? node_printf(node, ", %u s to expiry", seconds)
                            : SPAN("");
    node_note(node, "shows a waiting call from %.*s%s", SPAN_ARG(party_calling(invite)),
              expiry.ptr);
    if (ue->timer)
        node_note(node, "starts T(UE-CW), %s s", node_seconds(node, ue->timer));
}

static void present(struct node *node, const struct node_txn *txn)
{
    const struct ue *ue = node->role.state;
    const struct sip_msg *invite = txn->request->msg;
    struct sip_part part;
    const enum cw_form form = understood_indication(ue, invite, &part);
    const struct load load = load_beside(node, txn->call);
    const bool waits = form || load.calls || load.waiting;
    if (draft_refusal(node, txn)) {
        node_send(node);
    } else if (waits && load.waiting >= ue->max_waiting) {
        node_note(node, "is busy (UDUB): no more calls may wait");
        send_response(node, txn, 486);
    } else if (ue->lacks_bandwidth && !form) {
        sip_draft_add(draft_response(node, txn, 486), SIP_H_WARNING,
                      node_printf(node, "%d %s \"Insufficient bandwidth\"",
                                  WARNING_INSUFFICIENT_BANDWIDTH, node->host.ptr));
        node_send(node);
    } else {
        if (waits)
            indicate_waiting(node, invite);
        /* Items d and e: only an indication that the handset is required to understand spares the
         * URN. */
        ring(node, txn, waits && (form != CW_BODY || sip_part_is_optional(&part)));
    }
}

void ue_tend_invitation(struct node *node, struct node_txn *invite)
{
    const struct ue *ue = node->role.state;
    const struct node_msg *ringing = txn_response(invite, 180, 180);
    uint32_t expires;
    if (txn_is_abandoned(invite)) {
        ue_draft_final(node, invite, 487);
        node_send(node);
    } else if (!ringing) {
        present(node, invite);
    } else if (ue->timer && is_waiting(ue, invite) &&
               node_timer_is_up(node, invite->call, ringing->time, ue->timer)) {
        /* 4.5.5.3.3 case B */
        node_note(node, "T(UE-CW) expires: stops the CW indication");
        send_no_answer(node, invite);
    } else if (sip_number(invite->request->msg, SIP_H_EXPIRES, &expires) &&
               node_timer_is_up(node, invite->call, invite->request->time,
                                expires * SECOND + SECOND / 1000)) {
        /* RFC 3261 13.3.1. It runs out just after an AS's timer of the same length, as in a real
         * network. */
        node_note(node, "the INVITE expires");
        ue_draft_final(node, invite, 487);
        node_send(node);
    }
}
