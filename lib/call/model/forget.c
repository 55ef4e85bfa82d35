/* How a finished call leaves the model's tables, and is freed when nothing refers to it. */
#include "call/join/join.h"
#include "call/participant.h"

static void free_call(struct model *model, struct call *call)
{
    struct pool *pool = &model->pool;
    for (struct invite *invite; (invite = call->invites);) {
        call->invites = invite->next;
        pool_release(pool, invite, invite->size);
    }
    for (struct participant *participant; (participant = call->participants);) {
        call->participants = participant->next;
        pool_release(pool, participant, sizeof *participant);
    }
    for (struct leg *leg; (leg = call->legs);) {
        call->legs = leg->next;
        leg_clear(&model->store, leg);
        pool_release(pool, leg, sizeof *leg + leg->call_id.len);
    }
    holds_release(pool, &call->holds);
    pool_release(pool, call, sizeof *call);
}

void model_release(struct model *model, struct call *call)
{
    if (--call->references == 0 && call->is_finished)
        free_call(model, call);
}

/* Asking for all the parts of a call at once is faster than waiting for each in turn. */
void model_prefetch_call(const struct model *model, const struct call *call)
{
    const struct invite *invite = call->invites;
    for (const struct leg *leg = call->legs; leg || invite;) {
        if (invite) {
            prefetch_object(invite, sizeof *invite);
            prefetch_object(invite->hop, sizeof *invite->hop);
            invite = invite->next;
        }
        if (leg) {
            table_prefetch(&model->legs, leg->node.hash);
            seen_prefetch(&model->finished_legs, leg->node.hash);
            prefetch_object(leg->transactions, 1);
            prefetch_object(leg->dialogs, 1);
            leg = leg->next;
        }
    }
}

void model_forget(struct model *model, struct call *call)
{
    participants_unlist(&model->users, call);
    join_forget_shared_ids(model, call);
    for (struct leg *leg = call->legs; leg; leg = leg->next) {
        table_remove(&model->legs, &leg->node);
        if (!model->has_ended)
            seen_add(&model->finished_legs, leg->node.hash);
    }
    call->is_finished = true;
    call->references++;
    for (struct invite *invite = call->invites; invite; invite = invite->next) {
        join_unlist(model, invite);
        if (invite->active)
            model_release(model, invite->active->call);
        invite->active = NULL;
    }
    model_release(model, call);
}
