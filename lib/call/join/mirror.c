/* Whether a node passed the responses and the CANCEL of one INVITE on to another. */
#include "call/join/evidence.h"

/* A busy node relays this fast, and unrelated calls seldom come so close by chance. */
static const timestamp at_once = SECOND / 10;

/* An effect counts only once its rivals have had their time to show too. */
static int rank_of(const struct model *model, const struct moment *cause,
                   const struct moment *effect)
{
    if (!effect->order || !moment_precedes(cause, effect))
        return 0;
    const timestamp delay = moment_between(cause, effect);
    if (delay == NO_TIME)
        return model->is_draining ? MIRROR_LOOSE : 0;
    const timestamp age = model->is_draining ? SOON : model->now - cause->time;
    if (delay <= at_once && age >= at_once)
        return MIRROR_TIGHT;
    return delay <= SOON && age >= SOON ? MIRROR_LOOSE : 0;
}

static int rank_of_ringing(const struct model *model, const struct invite *parent,
                           const struct invite *invite)
{
    EACH_BRANCH (branch, parent->branches)
        if (moment_precedes(&branch->rang, &parent->rang))
            return 0;
    return rank_of(model, &invite->rang, &parent->rang);
}

static int rank_of_final(const struct model *model, const struct invite *parent,
                         const struct invite *invite)
{
    const struct transaction *up = parent->hop, *down = invite->hop;
    const int rank = up->status == down->status ? rank_of(model, &down->ended, &up->ended) : 0;
    if (invite_decider(parent) == parent)
        return rank;
    /*
     * Another branch explains the response, but a parallel fork fails only when all its branches
     * have. It sends them all before any has ended.
     */
    EACH_BRANCH (branch, parent->branches)
        if (moment_precedes(&branch->hop->ended, &down->began))
            return 0;
    return rank == MIRROR_TIGHT && up->status >= 300 ? MIRROR_LOOSE : 0;
}

static int rank_of_cancel(const struct model *model, const struct invite *parent,
                          const struct invite *invite)
{
    const struct moment *cause =
        parent->hop->cancel ? invite_cancelled(parent) : &parent->hop->ended;
    return rank_of(model, cause, invite_cancelled(invite));
}

static int rank_of_ending(const struct model *model, const struct invite *parent,
                          const struct invite *invite)
{
    return invite->hop->cancel ? rank_of_cancel(model, parent, invite)
                               : rank_of_final(model, parent, invite);
}

/* A branch does not outlive its parent, and its answer does not go nowhere. */
static bool contradicts(const struct model *model, const struct invite *parent,
                        const struct invite *invite)
{
    const struct transaction *up = parent->hop, *down = invite->hop;
    const struct moment now = model_now(model);
    const struct moment *end = down->cancel ? invite_cancelled(invite) : &down->ended;
    if (up->ended.order > down->began.order &&
        moment_between(&up->ended, end->order ? end : &now) > SOON)
        return true;
    return sip_is_success(down->status) &&
           (up->status >= 300 ||
            moment_between(&down->ended, up->status ? &up->ended : &now) > SOON);
}

int evidence_of_mirror(const struct model *model, const struct invite *parent,
                       const struct invite *invite)
{
    if (!invite->rang.order && !invite->hop->status && !invite->hop->cancel)
        return 0;
    if (contradicts(model, parent, invite))
        return -MIRROR_TIGHT;
    return rank_of_ringing(model, parent, invite) + rank_of_ending(model, parent, invite);
}

bool evidence_rules_out_chance(const struct model *model, const struct invite *parent,
                               const struct invite *invite, timestamp gap)
{
    const bool began_at_once = gap <= at_once,
               rang_at_once = rank_of_ringing(model, parent, invite) == MIRROR_TIGHT;
    if (model->has_ended && invite_is_pending(invite))
        return began_at_once && rang_at_once;
    /* A node that rings by itself does so as it sends the INVITE, or never. */
    const bool has_own_ringing = moment_between(&invite->hop->began, &parent->rang) <= at_once;
    return rank_of_ending(model, parent, invite) == MIRROR_TIGHT &&
           (rang_at_once || (began_at_once && has_own_ringing));
}
