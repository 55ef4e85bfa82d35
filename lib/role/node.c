#include "role/node.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/table/hash.h"
#include "role/next_hop.h"
#include "role/send.h"
#include "sip/compose.h"
#include "text/envelope.h"

span node_keep(struct node *node, struct buf *text)
{
    const span copy = arena_copy(&node->calls.by_id.arena, buf_span(text));
    buf_free(text);
    return copy;
}

const char *node_seconds(struct node *node, timestamp duration)
{
    struct buf text = {0};
    duration_write(&text, duration);
    return node_keep(node, &text).ptr;
}

void node_start(struct node *node)
{
    struct buf host = {0};
    endpoint_write(&host, &node->routing.self);
    node->host = node_keep(node, &host);
    node->calls.is_proxy = node->role.is_proxy;
}

void node_free(struct node *node)
{
    node_calls_free(&node->calls);
    map_free(&node->locations);
    sip_draft_free(&node->draft);
    free(node->alarms);
}

span node_derive(struct node *node, span one, span other)
{
    return node_printf(node, "%012" PRIx64,
                       hash_stable(hash_stable(hash_stable(0, node->host), one), other) >> 16);
}

static struct node_output *add_output(struct node *node)
{
    struct node_output *output = arena_alloc(&node->calls.by_id.arena, sizeof *output);
    *(node->outbox ? &node->last_output->next : &node->outbox) = output;
    return node->last_output = output;
}

void node_note(struct node *node, const char *format, ...)
{
    struct buf text = {0}, line = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    note_format(&line, &(struct note){node->now, node->routing.self, buf_span(&text)});
    add_output(node)->note = node_keep(node, &line);
    buf_free(&text);
}

void node_report(struct node *node, struct problem problem, const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    problem.text = node_keep(node, &text).ptr;
    add_output(node)->problem = problem;
}

static void enqueue(struct node *node, struct node_call *call)
{
    if (!call->is_queued)
        list_append(&node->queue, &call->queue);
    call->is_queued = true;
}

struct node_msg *node_add_message(struct node *node, const struct record *record, bool sent)
{
    struct error error;
    if (!node_calls_accept(&node->calls, record->msg, &error)) {
        node_report(node, (struct problem){true, record->envelope.frame, record->line, NULL},
                    "cannot act on this message: %s", error.text);
        return NULL;
    }
    struct node_msg *entry = node_calls_add(&node->calls, record, sent);
    if (!entry)
        return NULL;
    entry->needs_reaction = node->is_awake;
    next_hop_learn(&node->locations, entry, &record->envelope);
    node->role.observe(node, entry);
    enqueue(node, entry->call);
    return entry;
}

void node_send(struct node *node)
{
    struct error error;
    struct record record = {
        .envelope = {.present = true, .time = node->now, .from = node->routing.self},
        .msg = &node->draft.msg};
    next_hop_choose(&node->locations, &node->calls, &node->draft, &record.envelope);
    if (sip_draft_result(&node->draft, &error) == EDIT_FAILED ||
        !node_calls_accept(&node->calls, &node->draft.msg, &error)) {
        node_report(node, (struct problem){.is_trouble = true}, "cannot send %.*s: %s",
                    SPAN_ARG(span_head(node->draft.msg.start_line, 80)), error.text);
        return;
    }
    const struct node_msg *entry = node_add_message(node, &record, true);
    if (entry) {
        record.msg = entry->msg;
        struct node_output *output = add_output(node);
        output->record = record;
        output->order = entry->order;
    }
}

bool node_timer_is_up(struct node *node, struct node_call *call, timestamp start,
                      timestamp duration)
{
    if (duration > LATEST_TIME - start)
        return false;
    const timestamp deadline = start + duration;
    if (node->now >= deadline)
        return true;
    if (!call->alarm) {
        node->alarms = mem_grow(node->alarms, &node->alarm_capacity, node->alarm_count + 1,
                                sizeof(struct node_call *));
        node->alarms[node->alarm_count++] = call;
    }
    if (!call->alarm || deadline < call->alarm)
        call->alarm = deadline;
    if (!node->next_alarm || deadline < node->next_alarm)
        node->next_alarm = deadline;
    return false;
}

static void queue_due_calls(struct node *node)
{
    if (!node->next_alarm || node->next_alarm > node->now)
        return;
    size_t kept = 0;
    node->next_alarm = 0;
    for (size_t i = 0; i < node->alarm_count; i++) {
        struct node_call *call = node->alarms[i];
        if (call->alarm <= node->now) {
            call->alarm = 0;
            enqueue(node, call);
            continue;
        }
        node->alarms[kept++] = call;
        if (!node->next_alarm || call->alarm < node->next_alarm)
            node->next_alarm = call->alarm;
    }
    node->alarm_count = kept;
}

static void run_client_transaction(struct node *node, struct node_transaction *transaction)
{
    const struct node_msg *request = transaction->request;
    const bool is_invite = request->msg->method == SIP_INVITE;
    if (is_invite && transaction->final && final_status(transaction) >= 300 &&
        !transaction->final->acknowledgement) {
        sip_compose_failure_ack(&node->draft, request->msg, transaction->final->msg);
        node_send(node);
    }
    if (final_status(transaction) || (is_invite && transaction->responses) ||
        !node_timer_is_up(node, transaction->call, request->time, TRANSACTION_TIMEOUT))
        return;
    transaction->timed_out = true;
    node_calls_update(&node->calls, transaction->call);
    if (request->time + TRANSACTION_TIMEOUT > node->woke_at)
        node_note(node, "Timer %c expires: no response to %.*s", is_invite ? 'B' : 'F',
                  SPAN_ARG(request->msg->method_name));
}

/* What the transaction layer does by itself, whatever the role. */
static void run_transactions(struct node *node, struct node_call *call)
{
    for (struct node_transaction *transaction = call->transactions; transaction;
         transaction = transaction->next) {
        if (transaction->base->is_client)
            run_client_transaction(node, transaction);
        else if (transaction->request->msg->method == SIP_CANCEL && !transaction->final)
            send_cancel_response(node, transaction);
    }
}

void node_settle(struct node *node)
{
    queue_due_calls(node);
    while (node->queue.first) {
        struct node_call *call = CONTAINER_OF(node->queue.first, struct node_call, queue);
        list_remove(&node->queue, &call->queue);
        call->is_queued = false;
        run_transactions(node, call);
        node->role.react(node, call);
    }
}

void node_wake(struct node *node)
{
    node->is_awake = true;
    node->woke_at = node->now;
    node_settle(node);
}

void node_advance(struct node *node, timestamp time)
{
    while (node->next_alarm && node->next_alarm < time) {
        node->now = node->next_alarm;
        node_settle(node);
    }
    if (time > node->now)
        node->now = time;
}
