/* The way into the model: holding each message until its turn. */
#include "call/model.h"

#include <stdlib.h>

/* What waits in the window: a note, or else a message. What they point to follows. */
struct held {
    span note;
    struct digest digest;
};

/* Moves to the next entry, and returns its message. A note, and the end, count as an empty one. */
static const struct call_message *next_message(const struct window_entry **entry)
{
    static const struct call_message none;
    *entry = *entry ? (*entry)->next : NULL;
    const struct held *held = *entry ? (const void *)(*entry)->contents : NULL;
    return held && !held->note.ptr ? &held->digest.message : &none;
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
            held->digest.message.at.order = model->latest.order + 1;
            model_follow(model, &held->digest.message, held->digest.record);
        }
        window_release(&model->window, entry);
    }
}

static void hold_back(struct model *model, const struct digest *digest)
{
    const timestamp time = digest->message.at.time;
    /* What has no time keeps its place, and what comes too late starts the order afresh. */
    if (time != NO_TIME && window_is_too_late(&model->window, time)) {
        model->latecomers++;
        pass_due(model, true);
    }
    const size_t size =
        offsetof(struct held, digest) + digest_copy_size(digest, model->keeps_records);
    struct held *held =
        window_add(&model->window, time == NO_TIME ? model->window.latest : time, size);
    held->note = NO_SPAN;
    digest_copy(&held->digest, digest, model->keeps_records);
    const bool all = time == NO_TIME || model->keeps_input_order;
    if (all || window_has_batch(&model->window))
        pass_due(model, all);
}

void model_add_digest(struct model *model, const struct digest *digest)
{
    if (digest->record)
        users_learn(&model->users, digest->record);
    if (digest->is_followed)
        hold_back(model, digest);
}

void model_add(struct model *model, const struct record *record)
{
    struct digest digest;
    if (digest_make(model->digester, record, false, &digest))
        model_add_digest(model, &digest);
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
    model->digester = mem_alloc(sizeof *model->digester);
    model->digester->read_signs = model->read_signs;
    model->digester->keeps_records = model->keeps_records;
    model->digester->follows_all = model->on_message != NULL;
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
    call_reader_free(&model->digester->reader);
    free(model->digester);
    pool_free(&model->pool);
}

struct leg *model_find_leg(const struct model *model, uint64_t key)
{
    struct table_node *node = table_first(&model->legs, key);
    return node ? CONTAINER_OF(node, struct leg, node) : NULL;
}
