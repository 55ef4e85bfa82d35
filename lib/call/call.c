#include "call/call.h"

#include "base/hash.h"
#include "call/transaction.h"
#include "sip/fields.h"

static uint64_t hash_tag(const struct sip_msg *msg, enum sip_header_id id)
{
    const span tag = sip_tag(msg, id);
    return tag.ptr ? hash_keyed(0, tag) : 0;
}

size_t call_room(const struct call_store *store)
{
    return part_size(transaction_size(store)) +
           part_size(sizeof(struct dialog) + store->dialog_state);
}

struct marks call_marks_of(const struct sip_msg *msg)
{
    return (struct marks){hash_tag(msg, SIP_H_FROM), hash_tag(msg, SIP_H_TO),
                          hash_keyed(0, sip_branch(msg))};
}

/* Sets the event's dialog, and returns the side that sent the transaction's request. */
static enum side find_dialog(struct call_event *event, const struct marks *marks)
{
    for (struct dialog *dialog = event->call->dialogs; dialog; dialog = dialog->next) {
        for (enum side side = SIDE_CALLER; side <= SIDE_CALLEE; side++) {
            if (dialog->tags[side] == marks->from && dialog->tags[other_side(side)] == marks->to) {
                event->dialog = dialog;
                return side;
            }
        }
    }
    return SIDE_CALLER;
}

static bool is_up(const struct dialog *dialog)
{
    return dialog->media.confirmed && !dialog->ended;
}

static void make_room(struct call_store *store, struct call *call)
{
    struct dialog **oldest = NULL, **oldest_idle = NULL;
    size_t count = 0;
    for (struct dialog **at = &call->dialogs; *at; at = &(*at)->next, count++) {
        oldest = at;
        oldest_idle = is_up(*at) ? oldest_idle : at;
    }
    if (count < MAX_CALL_DIALOGS)
        return;
    struct dialog **place = oldest_idle ? oldest_idle : oldest, *victim = *place;
    store->overflows += !victim->ended;
    *place = victim->next;
    part_give(store, call, victim, sizeof *victim + store->dialog_state);
}

static bool makes_dialog(const struct sip_msg *msg)
{
    if (msg->method == SIP_CANCEL || sip_is_request(msg, SIP_ACK))
        return false;
    return msg->is_request || (msg->status > 100 && msg->status < 300);
}

static struct dialog *add_dialog(struct call_store *store, const struct call_event *event,
                                 const struct sip_msg *msg, const struct marks *marks)
{
    struct call *call = event->call;
    const struct transaction *transaction = event->transaction;
    make_room(store, call);
    struct dialog *dialog = part_take(store, call, sizeof *dialog + store->dialog_state);
    dialog->tags[SIDE_CALLER] = marks->from;
    dialog->tags[SIDE_CALLEE] = marks->to;
    dialog->joined = !transaction->initial || !transaction->request_seen;
    if (!dialog->joined)
        dialog->media.parties[SIDE_CALLER].offer = call->opening;
    /* What we join is taken for a call in progress, unless there are signs that it is still
     * ringing. */
    else if (!transaction->initial && msg->method != SIP_PRACK)
        dialog->media.confirmed = event->is_new_call || call->phase == CALL_ANSWERED;
    dialog->next = call->dialogs;
    call->dialogs = dialog;
    return dialog;
}

/* RFC 3261 15, 12.2.1.2 and 12.3. */
static bool ends_dialog(const struct call_event *event, const struct sip_msg *msg)
{
    if (msg->method == SIP_BYE)
        return true;
    if (event->transaction->initial)
        return msg->status >= 300 && !event->dialog->media.confirmed;
    return msg->status == 481 && (msg->method == SIP_INVITE || msg->method == SIP_UPDATE);
}

static enum call_phase phase_of(const struct call *call)
{
    for (const struct dialog *dialog = call->dialogs; dialog; dialog = dialog->next)
        if (is_up(dialog))
            return CALL_ANSWERED;
    for (const struct transaction *transaction = call->transactions; transaction;
         transaction = transaction->next)
        if (transaction->pending)
            return CALL_RINGING;
    return CALL_ENDED;
}

void call_add(struct call_store *store, const struct sip_msg *msg, const struct marks *marks,
              struct call_event *event)
{
    struct call *call = event->call;
    transaction_add(store, msg, marks, event);

    const enum side requester = marks->to ? find_dialog(event, marks) : SIDE_CALLER;
    event->sender = msg->is_request ? requester : other_side(requester);
    if (marks->to && !event->dialog && makes_dialog(msg))
        event->dialog = add_dialog(store, event, msg, marks);

    if (event->copy == COPY_FIRST && !marks->to && sip_is_request(msg, SIP_INVITE)) {
        media_read_offer(&call->opening, msg);
        event->media.role = call->opening.state == OFFER_IN_REQUEST ? SDP_OFFER : SDP_NO_PART;
    } else if (event->copy == COPY_FIRST && event->dialog) {
        event->media = media_add(&event->dialog->media, event->sender, msg);
        if (ends_dialog(event, msg))
            event->dialog->ended = true;
        else if (event->transaction->initial && sip_is_success(msg->status))
            event->dialog->ended =
                false; /* a callee may use its tag again when the call is offered again */
    }
    call->phase = phase_of(call);
}

void call_clear(struct call_store *store, struct call *call)
{
    for (struct transaction *transaction = call->transactions, *next; transaction;
         transaction = next) {
        next = transaction->next;
        transaction_release(store, call, transaction);
    }
    for (struct dialog *dialog = call->dialogs, *next; dialog; dialog = next) {
        next = dialog->next;
        part_give(store, call, dialog, sizeof *dialog + store->dialog_state);
    }
}
