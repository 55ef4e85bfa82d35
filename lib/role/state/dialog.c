/* What a node keeps of a dialog in order to send requests in it (RFC 3261 12). */
#include "role/state/state.h"

#include "sip/body/body.h"
#include "sip/fields.h"
#include "sip/scan.h"

/* 12.1.1 and 12.1.2: Record-Route as it stands for the callee, and reversed for the caller. */
static span route_set_of(struct arena *arena, const struct sip_msg *msg, bool reversed)
{
    struct sip_values values = sip_values(msg, SIP_H_RECORD_ROUTE);
    size_t size = 0;
    for (span value; sip_next_value(&values, &value);)
        size += value.len + 2;
    char *text = arena_alloc(arena, size + 1);
    size_t done = 0;
    values = sip_values(msg, SIP_H_RECORD_ROUTE);
    for (span value; sip_next_value(&values, &value); done += value.len + 2) {
        char *at = text + (reversed ? size - done - value.len - 2 : done);
        memcpy(at, value.ptr, value.len);
        at[value.len] = ',';
        at[value.len + 1] = ' ';
    }
    return (span){text, size ? size - 2 : 0};
}

static void update_target(struct dialog_party *party, const struct sip_msg *msg)
{
    const span contact = sip_top_value(msg, SIP_H_CONTACT);
    if (contact.len == 0 || (msg->method != SIP_INVITE && msg->method != SIP_UPDATE) ||
        msg->status >= 300)
        return;
    const struct sip_address address = sip_address_parse(contact);
    party->target = address.uri;
    party->is_focus |= sip_param(address.params, "isfocus").ptr != NULL;
}

static void start(struct node_dialog *dialog, struct dialog *base, const struct node_msg *entry)
{
    const struct sip_msg *msg = entry->msg;
    struct node_dialog **end = &entry->call->dialogs;
    while (*end)
        end = &(*end)->next;
    *end = dialog;
    dialog->base = base;
    dialog->call = entry->call;
    dialog->own = entry->sent == msg->is_request ? SIDE_CALLER : SIDE_CALLEE;
    dialog->parties[SIDE_CALLER] = (struct dialog_party){.tag = sip_tag(msg, SIP_H_FROM),
                                                         .address = sip_value(msg, SIP_H_FROM)};
    dialog->parties[SIDE_CALLEE] =
        (struct dialog_party){.tag = sip_tag(msg, SIP_H_TO), .address = sip_value(msg, SIP_H_TO)};
}

/* 12.1: the caller's part comes from the INVITE, which went before the dialog began. */
static void keep_invite(struct node_dialog *dialog, const struct sip_msg *invite)
{
    struct dialog_party *caller = &dialog->parties[SIDE_CALLER];
    caller->cseq = invite->cseq > caller->cseq ? invite->cseq : caller->cseq;
    caller->latest_sdp = sip_sdp_text(invite);
    update_target(caller, invite);
}

static void keep_sdp(struct node_msg *entry)
{
    struct node_dialog *dialog = entry->dialog;
    const struct media *media = &dialog->base->media;
    const struct media_step *step = &entry->step;
    const span sdp = sip_sdp_text(entry->msg);
    const bool previews_answer = !media->negotiated && entry->msg->status < 200;
    if (sdp.ptr && (step->role == SDP_OFFER || step->role == SDP_ANSWER || previews_answer))
        dialog->parties[entry->sender].latest_sdp = sdp;
    for (enum side side = SIDE_CALLER; side <= SIDE_CALLEE; side++) {
        entry->holding[side] = media->parties[side].holding;
        if (step->role == SDP_ANSWER)
            dialog->parties[side].sdp = dialog->parties[side].latest_sdp;
    }
    if (step->role == SDP_OFFER)
        entry->holding[step->by] = (entry->holding[step->by] | step->held) & ~step->resumed;
}

void node_dialog_keep(struct arena *arena, struct node_msg *entry, const struct leg_event *event)
{
    const struct sip_msg *msg = entry->msg;
    entry->sender = event->sender;
    if (!event->dialog || msg->method == SIP_CANCEL || msg->status == 100)
        return;
    struct node_dialog *dialog = entry->dialog = (void *)event->dialog->state;
    struct dialog_party *sender = &dialog->parties[entry->sender];
    const struct node_transaction *invite = node_transaction_of(event->dialog->opening);
    entry->step = event->media;
    if (event->is_new_dialog)
        start(dialog, event->dialog, entry);
    if (invite && (event->is_new_dialog || event->reopens_dialog))
        keep_invite(dialog, invite->request->msg);
    /* 13.2.2.4: the 2xx sets the route set anew, and nothing changes it after that. */
    if (invite && invite == entry->transaction && !msg->is_request && !dialog->route_set_is_final)
        dialog->route_set =
            route_set_of(arena, entry->sent ? invite->request->msg : msg, !entry->sent);
    dialog->route_set_is_final = event->dialog->media.confirmed;
    if (msg->is_request && msg->cseq > sender->cseq)
        sender->cseq = msg->cseq;
    update_target(sender, msg);
    keep_sdp(entry);
}

/* RFC 3891 6.1: "0" also stands for the missing tag of an RFC 2543 agent. */
static bool names_tag(span named, span tag)
{
    return span_equal(named, tag) || (tag.len == 0 && span_is(named, "0"));
}

/* The tags are named as in a request that the node receives, so to-tag is its own. */
const struct node_dialog *node_calls_find_replaced(const struct node_calls *calls, span replaces)
{
    span params = replaces;
    const struct node_call *call = map_find(&calls->by_id, span_trim(span_cut(&params, ';')));
    for (const struct node_dialog *dialog = call ? call->dialogs : NULL; dialog;
         dialog = dialog->next)
        if (names_tag(sip_param(params, "to-tag"), dialog->parties[dialog->own].tag) &&
            names_tag(sip_param(params, "from-tag"), dialog->parties[other_side(dialog->own)].tag))
            return dialog;
    return NULL;
}
