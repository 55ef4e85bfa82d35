/* The way into the model: reading each message, and holding it until its turn. */
#include "call/model.h"

#include <stdlib.h>

/* What waits in the window: a note, or a message with its texts and perhaps the whole of it. */
struct held {
    const struct record *record;
    span note;
    struct call_message message;
};

/* Moves to the next entry, and returns its message. A note, and the end, count as an empty one. */
static const struct call_message *next_message(const struct window_entry **entry)
{
    static const struct call_message none;
    *entry = *entry ? (*entry)->next : NULL;
    const struct held *held = *entry ? (const void *)(*entry)->contents : NULL;
    return held && !held->note.ptr ? &held->message : &none;
}

/*
 * A call that has been silent for seconds is out of the cache. The window shows which legs come
 * next, so the way to each is fetched one pointer at a time, starting three messages ahead.
 */
static void fetch_ahead(const struct model *model, const struct window_entry *entry)
{
    const struct call_message *first = next_message(&entry), *second = next_message(&entry),
                              *third = next_message(&entry);
    const struct leg *leg = model_find_leg(model, first->leg);
    table_prefetch(&model->legs, third->leg);
    table_prefetch(&model->invites, second->branch);
    prefetch_object(model_find_leg(model, second->leg), sizeof *leg);
    if (!leg)
        return;
    prefetch_object(leg->call, sizeof(struct call));
    prefetch_object(leg->dialogs, sizeof(struct dialog));
    prefetch_object(leg->transactions, sizeof(struct transaction));
}

static void pass_due(struct model *model, bool all)
{
    for (struct window_entry *entry; (entry = window_next(&model->window, all));) {
        struct held *held = (void *)entry->contents;
        fetch_ahead(model, entry);
        if (held->note.ptr) {
            model->on_note(model->context, held->note);
        } else {
            held->message.at.order = model->latest.order + 1;
            model_follow(model, &held->message, held->record);
        }
        window_release(&model->window, entry);
    }
}

static void hold_back(struct model *model, const struct call_message *message,
                      const struct record *record)
{
    const timestamp time = message->at.time;
    /* What has no time keeps its place, and what comes too late starts the order afresh. */
    if (time != NO_TIME && window_is_too_late(&model->window, time)) {
        model->latecomers++;
        pass_due(model, true);
    }
    const size_t whole = model->keeps_records ? record_copy_size(record) : 0;
    struct held *held = window_add(&model->window, time == NO_TIME ? model->window.latest : time,
                                   sizeof *held + whole + call_message_text_size(message));
    held->record = whole ? record_copy(held + 1, record) : NULL;
    held->note = NO_SPAN;
    held->message = *message;
    call_message_keep(&held->message, (char *)(held + 1) + whole);
    const bool all = time == NO_TIME || model->keeps_input_order;
    if (all || window_has_batch(&model->window))
        pass_due(model, all);
}

static bool may_be_of_a_call(const struct sip_msg *msg)
{
    return msg->method != SIP_REGISTER && msg->method != SIP_OPTIONS &&
           (msg->is_request || msg->cseq_method.ptr);
}

void model_add(struct model *model, const struct record *record)
{
    struct call_message message;
    const uint64_t leg = call_message_leg(record->msg);
    users_learn(&model->users, record);
    if (!model->on_message &&
        (!may_be_of_a_call(record->msg) || echoes_confirm(&model->echoes, record, leg)))
        return;
    call_message_read(&model->reader, record, leg, &message);
    if (model->read_signs && record->msg->method == SIP_INVITE)
        message.signs = (uint8_t)model->read_signs(record->msg);
    hold_back(model, &message, record);
}

void model_add_note(struct model *model, span text)
{
    struct held *held = window_add(&model->window, model->window.previous, sizeof *held + text.len);
    held->note = (span){(char *)(held + 1), text.len};
    if (text.len)
        memcpy(held + 1, text.ptr, text.len);
    pass_due(model, false);
}

void model_start(struct model *model)
{
    model->store.pool = model->users.pool = &model->pool;
    if (!model->memory_limit)
        model->memory_limit = DEFAULT_CALL_MEMORY;
}

void model_drain(struct model *model)
{
    pass_due(model, true);
    model->is_draining = true;
    model_run_timers(model);
    model->is_draining = false;
    if (model->on_drained)
        model->on_drained(model->context);
}

void model_finish(struct model *model)
{
    pass_due(model, true);
    model->is_draining = model->has_ended = true;
    model_finish_all(model);
    if (model->on_drained)
        model->on_drained(model->context);
}

void model_free(struct model *model)
{
    free(model->members);
    users_free(&model->users);
    known_nodes_free(&model->nodes);
    table_free(&model->legs);
    table_free(&model->invites);
    table_free(&model->shared_ids);
    seen_free(&model->finished_legs);
    window_free(&model->window);
    call_reader_free(&model->reader);
    pool_free(&model->pool);
}

struct leg *model_find_leg(const struct model *model, uint64_t key)
{
    struct table_node *node = table_first(&model->legs, key);
    return node ? CONTAINER_OF(node, struct leg, node) : NULL;
}
