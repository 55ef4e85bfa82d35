/* A duty that is not done is a fault only once the trace has gone on long enough to prove it. */
#include "check/fa/fa.h"
#include "service/fa/detect.h"

/* How long a node that has done nothing about its branches may still be about to. */
static const timestamp patience = 5 * SECOND;

static bool is_overdue(const struct checker *checker, const struct moment *since,
                       const struct moment *until)
{
    const struct moment now = model_now(&checker->model);
    return moment_between(since, until->order ? until : &now) > patience;
}

static bool was_released(const struct invite *invite)
{
    return invite && invite->hop->dialog && invite->hop->dialog->bye.at.order;
}

/* A 487 or an ACK shows a CANCEL that the trace lacks, and so does a CANCEL on a further hop. */
static bool was_cleared(const struct invite *invite)
{
    if (!invite->hop->status && invite->hop->is_acknowledged)
        return true;
    for (; invite; invite = invite->branches)
        if (invite->hop->cancel || invite->hop->status == 487)
            return true;
    return false;
}

static bool is_left_ringing(const struct checker *checker, const struct invite *branch,
                            const struct moment *decided)
{
    const struct transaction *hop = branch->hop;
    return hop->provisional_seen && !moment_precedes(&hop->ended, decided) &&
           !moment_precedes(decided, &hop->began) && !was_cleared(branch) &&
           !branch->to_media_server && !invite_was_retried(&checker->model.users, branch);
}

/* The trace goes on for long enough that the CANCEL of a branch would be in it. */
static bool proves_no_cancel(struct checker *checker, const struct invite *decider,
                             const struct transaction *hop)
{
    const struct moment *decided = &decider->hop->ended, *ringing = &notes_of(hop)->provisional;
    return is_overdue(checker, moment_precedes(decided, ringing) ? ringing : decided,
                      &hop->ended) ||
           (!hop->status && (was_released(decider->parent) || was_released(decider)));
}

void check_losers(struct checker *checker, const struct invite *decider)
{
    const struct invite *parent = decider->parent;
    const struct moment *decided = &decider->hop->ended;
    const bool is_busy = !invite_is_answered(decider);
    EACH_BRANCH (branch, invite_siblings(decider)) {
        const struct transaction *hop = branch->hop;
        if (branch == decider || !is_left_ringing(checker, branch, decided))
            continue;
        const bool is_proven = proves_no_cancel(checker, decider, hop);
        if (!is_proven && (hop->status || !(parent ? parent : decider)->hop->is_acknowledged))
            continue;
        const enum rule_id rule = !is_proven ? RULE_FA_UNFINISHED
                                  : is_busy  ? RULE_FA_BUSY_SINGLE
                                             : RULE_FA_LEG_RINGING;
        fault_in_call(checker, (struct blame){rule, false, decided, hop->leg, &hop->client},
                      "%.*s %s after %.*s %s; expected CANCEL", EXCERPT(invite_user(branch)->uri),
                      is_proven ? "is left ringing" : "still rings at the end of the trace,",
                      EXCERPT(invite_user(decider)->uri), is_busy ? "was busy" : "answered");
    }
}

/* The first of some siblings to answer for the caller; or NULL. */
static const struct invite *find_winner(const struct invite *siblings)
{
    const struct invite *winner = NULL;
    EACH_BRANCH (branch, siblings)
        if (sip_is_success(branch->hop->status) && !invite_is_auxiliary(branch) &&
            (!winner || moment_precedes(&branch->hop->ended, &winner->hop->ended)))
            winner = branch;
    return winner;
}

static void check_answer_passed_on(struct checker *checker, const struct invite *winner)
{
    const struct transaction *up = winner->parent ? winner->parent->hop : NULL;
    if (up && up->status >= 300 && up->status != 487 && !up->cancel && !winner->hop->cancel &&
        moment_precedes(&winner->hop->ended, &up->ended))
        fault_in_call(checker,
                      (struct blame){RULE_FA_ANSWER_LOST, false, &up->ended, up->leg, &up->server},
                      "%.*s answered, but the caller is sent %u; expected 200",
                      EXCERPT(invite_user(winner)->uri), up->status);
}

/* The dialog that the client of a hop had before this one, from the same INVITE or a sibling. */
static struct dialog *earlier_answer(struct dialog *dialog)
{
    const struct dialog_notes *notes = dialog_notes(dialog);
    const struct invite *invite = notes->answered_on->invite;
    if (invite->hop->dialog != dialog)
        return invite->hop->dialog;
    const struct invite *winner = find_winner(invite_siblings(invite));
    return winner && winner != invite && winner->hop->dialog != dialog &&
                   moment_precedes(&invite->hop->began, &winner->hop->ended)
               ? winner->hop->dialog
               : NULL;
}

/* RFC 3261 13.2.2.4. The ACK of either answer shows that we would see a BYE for the second. */
static void check_second_answer(struct checker *checker, struct dialog *dialog)
{
    const struct dialog_notes *notes = dialog_notes(dialog);
    const struct transaction *hop = notes->answered_on;
    if (!hop || !hop->invite || dialog->has_ended || invite_is_auxiliary(hop->invite))
        return;
    struct dialog *first = earlier_answer(dialog);
    if (!first || !(notes->is_acknowledged || dialog_notes(first)->is_acknowledged))
        return;
    const bool is_overdue_now = is_overdue(checker, &notes->answered, &first->bye.at);
    /* The caller may prefer the second answer, and release the first. */
    if (first->bye.at.order && !is_overdue_now && hop->dialog == first)
        return;
    const bool is_proven = is_overdue_now || first->bye.at.order;
    fault_in_call(checker,
                  (struct blame){is_proven ? RULE_FA_SECOND_ANSWER : RULE_FA_UNFINISHED, false,
                                 &notes->answered, hop->leg, &hop->client},
                  "a second 2xx, to the INVITE for %.*s, is not released%s; expected %s",
                  EXCERPT(hop->invite->uri), is_proven ? "" : " by the end of the trace",
                  notes->is_acknowledged ? "BYE" : "ACK and then BYE");
}

void check_forks(struct checker *checker, const struct call *call)
{
    for (const struct invite *at = call->is_notable ? call->invites : NULL; at; at = at->next) {
        const struct invite *winner =
            at->next_branch && at == invite_siblings(at) ? find_winner(at) : NULL;
        if (winner) {
            check_losers(checker, winner);
            check_answer_passed_on(checker, winner);
        }
    }
    for (const struct leg *leg = call->legs; leg; leg = leg->next)
        for (struct dialog *dialog = leg->dialogs; dialog; dialog = dialog->next)
            check_second_answer(checker, dialog);
}
