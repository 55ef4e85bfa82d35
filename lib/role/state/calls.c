/* A node's calls: one leg for each Call-ID, and the list of those that are in progress. */
#include "role/state/state.h"

#include "service/emergency.h"
#include "sip/fields.h"

bool node_calls_accept(const struct node_calls *calls, const struct sip_msg *msg,
                       struct error *error)
{
    static const enum sip_header_id needed[] = {SIP_H_VIA, SIP_H_FROM, SIP_H_TO, SIP_H_CALL_ID,
                                                SIP_H_CSEQ};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        if (sip_value(msg, needed[i]).len == 0)
            return fail(error, "it has no %s", sip_header_name(needed[i]));
    if (!msg->cseq_method.ptr ||
        (msg->is_request && !span_equal(msg->cseq_method, msg->method_name)))
        return fail(error, "its CSeq is not a number and its method");
    if (!msg->is_request && (msg->status < 100 || msg->status > 699))
        return fail(error, "its status is not from 100 to 699");
    const struct node_call *call = map_find(&calls->by_id, sip_value(msg, SIP_H_CALL_ID));
    if (call && call->message_count == MAX_NODE_CALL_MESSAGES)
        return fail(error, "its call is over the limit of %d messages at one node",
                    MAX_NODE_CALL_MESSAGES);
    if (!call && calls->live_count >= MAX_NODE_CALLS)
        return fail(error, "the node is over the limit of %d calls at once", MAX_NODE_CALLS);
    return true;
}

bool node_call_is_emergency(const struct node_call *call)
{
    const struct node_transaction *invite = call->invite ? call->invite : call->transactions;
    bool shown = invite && emergency_shown_by(invite->request->msg);
    for (const struct node_msg *response = invite ? invite->responses : NULL; response;
         response = response->next)
        shown = shown || emergency_shown_by(response->msg);
    return shown;
}

struct node_dialog *node_call_dialog(const struct node_call *call)
{
    struct node_dialog *dialog = call->dialogs;
    while (dialog && !dialog_is_established(dialog->base))
        dialog = dialog->next;
    return dialog;
}

void node_calls_update(struct node_calls *calls, struct node_call *call)
{
    const bool is_live = (call->invite && !final_status(call->invite)) || node_call_dialog(call);
    if (is_live && !call->is_live) {
        list_append(&calls->live, &call->live);
        calls->live_count++;
    } else if (!is_live && call->is_live) {
        list_remove(&calls->live, &call->live);
        calls->live_count--;
    }
    call->is_live = is_live;
}

static struct leg_store store_of(struct node_calls *calls)
{
    return (struct leg_store){&calls->pool, sizeof(struct node_transaction),
                              sizeof(struct node_dialog)};
}

/* A node tells its transactions apart by direction, so their addresses are left out. */
static struct call_message read_message(const struct sip_msg *msg, timestamp time, uint64_t order)
{
    struct call_reader reader = {0};
    struct call_message message;
    call_message_read(&reader, &(struct record){.envelope.time = time, .msg = msg},
                      call_message_leg(msg), &message);
    call_reader_free(&reader);
    message.texts[MESSAGE_MEDIA] = NO_SPAN;
    message.at.order = order;
    return message;
}

struct node_transaction *node_calls_find(const struct node_calls *calls, const struct sip_msg *msg,
                                         bool is_client)
{
    const struct node_call *call = map_find(&calls->by_id, sip_value(msg, SIP_H_CALL_ID));
    if (!call)
        return NULL;
    const struct call_message message = read_message(msg, NO_TIME, 0);
    return node_transaction_of(leg_find_at_node(&call->leg, &message, is_client));
}

static struct node_call *obtain_call(struct node_calls *calls, span id)
{
    struct node_call *call = map_obtain(&calls->by_id, id, sizeof *call);
    if (!call->id.ptr) {
        call->id = arena_copy(&calls->by_id.arena, id);
        call->older = calls->newest;
        calls->newest = call;
    }
    return call;
}

/*
 * Whether the node has these very bytes among its responses and stateless messages. A response that
 * only repeats a status is no retransmission: a second 180 may add Alert-Info, and must go on.
 */
static bool has_kept(struct node_call *call, const struct call_message *message, span raw,
                     bool sent)
{
    const struct node_transaction *transaction =
        message->media.is_request
            ? NULL
            : node_transaction_of(leg_find_at_node(&call->leg, message, !sent));
    const struct node_msg *kept = transaction ? transaction->responses : call->stateless;
    while (kept && (kept->sent != sent || !span_equal(kept->msg->raw, raw)))
        kept = kept->next;
    return kept != NULL;
}

/* RFC 3261 8.2.2.2: at a user agent, a copy of an open INVITE by another path is no new one. */
static bool supersedes(const struct node_calls *calls, const struct transaction *invite,
                       const struct transaction *earlier)
{
    const bool is_merged = !calls->is_proxy && !invite->is_client && !earlier->status &&
                           !earlier->cancel && transaction_same_request(earlier, invite);
    return earlier->is_client == invite->is_client && !is_merged;
}

struct node_msg *node_calls_add(struct node_calls *calls, const struct record *record, bool sent)
{
    struct arena *arena = &calls->by_id.arena;
    struct node_call *call = obtain_call(calls, sip_value(record->msg, SIP_H_CALL_ID));
    const struct call_message message =
        read_message(record->msg, record->envelope.time, ++calls->order);
    call->message_count++;
    if (has_kept(call, &message, record->msg->raw, sent))
        return NULL;
    const struct leg_store store = store_of(calls);
    const struct leg_event event = leg_add_at_node(&store, &call->leg, &message, sent);
    if (record->msg->is_request && event.copy == COPY_REPEAT)
        return NULL;

    struct node_msg *entry = arena_alloc(arena, sizeof *entry);
    *entry = (struct node_msg){.msg = sip_msg_keep(arena, record->msg),
                               .time = message.at.time,
                               .order = message.at.order,
                               .sent = sent,
                               .call = call,
                               .transaction = node_transaction_of(event.transaction)};
    node_dialog_keep(arena, entry, &event);
    node_transaction_keep(entry, &event, &record->envelope);
    if (sip_is_initial_invite(entry->msg) &&
        (!call->invite || supersedes(calls, event.transaction, call->invite->base)))
        call->invite = entry->transaction;
    node_calls_update(calls, call);
    return entry;
}

void node_calls_free(struct node_calls *calls)
{
    const struct leg_store store = store_of(calls);
    for (struct node_call *call = calls->newest; call; call = call->older)
        leg_clear(&store, &call->leg);
    pool_free(&calls->pool);
    map_free(&calls->by_id);
}
