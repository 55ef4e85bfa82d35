/* Chooses among the calls that may have caused an INVITE, at once or when more is known. */
#include "call/join/evidence.h"
#include "call/join/join.h"

enum { MAX_CANDIDATES = 8 };

/* Gaps that differ by less than this factor, or are this short, do not choose between two calls. */
enum { TELLING_FACTOR = 4 };
static const timestamp jitter = SECOND / 100;

/* The INVITEs of other calls that may have caused one. Each of their calls has a reference. */
struct orphan {
    struct link link;
    struct invite *invite;
    struct invite *candidates[MAX_CANDIDATES];
    size_t count;
    bool is_crowded;
};

static bool is_clearly_sooner(const struct evidence *a, const struct evidence *b)
{
    return (a->gap + jitter) * TELLING_FACTOR < b->gap + jitter;
}

static bool is_likelier(const struct evidence *a, const struct evidence *b)
{
    return a->rank != b->rank ? a->rank > b->rank : a->gap < b->gap;
}

/* Joins the orphan to its likeliest candidate, if that suffices and no other call rivals it. */
static bool adopt(struct model *model, const struct orphan *orphan, const struct evidence *evidence)
{
    size_t best = 0;
    for (size_t i = 1; i < orphan->count; i++)
        best = is_likelier(&evidence[i], &evidence[best]) ? i : best;
    if (!orphan->count || !evidence[best].rank || !evidence[best].suffices)
        return false;
    struct invite *parent = orphan->candidates[best];
    for (size_t i = 0; i < orphan->count; i++)
        if (invite_call(orphan->candidates[i]) != invite_call(parent) &&
            evidence[i].rank == evidence[best].rank &&
            !is_clearly_sooner(&evidence[best], &evidence[i]))
            return false;
    return join_as_branch(model, orphan->invite, parent, evidence[best].reason);
}

/* Later messages can confirm only a candidate that came shortly before. */
static bool is_more_promising(const struct evidence *a, const struct evidence *b)
{
    if (a->suffices != b->suffices)
        return a->suffices;
    return a->suffices ? is_likelier(a, b) : a->gap < b->gap;
}

/* Keeps a candidate among the orphan's most promising. */
static void consider(struct orphan *orphan, struct evidence *kept, struct invite *candidate,
                     struct evidence evidence)
{
    size_t place = orphan->count;
    if (!evidence.rank)
        return;
    if (place == MAX_CANDIDATES) {
        place = 0;
        for (size_t i = 1; i < MAX_CANDIDATES; i++)
            place = is_more_promising(&kept[place], &kept[i]) ? i : place;
        if (!is_more_promising(&evidence, &kept[place]))
            return;
    }
    orphan->count += place == orphan->count;
    orphan->candidates[place] = candidate;
    kept[place] = evidence;
}

static void keep_orphan(struct model *model, const struct orphan *orphan)
{
    struct orphan *kept = pool_alloc(&model->pool, sizeof *kept);
    *kept = *orphan;
    kept->invite->is_orphan = true;
    invite_call(kept->invite)->references++;
    for (size_t i = 0; i < kept->count; i++)
        invite_call(kept->candidates[i])->references++;
    list_append(&model->orphans, &kept->link);
}

bool join_seek_parent(struct model *model, struct invite *root, struct invite *const *others,
                      size_t count, bool crowded)
{
    const struct inquiry inquiry = {model, root, crowded};
    struct orphan orphan = {.invite = root, .is_crowded = crowded};
    struct evidence evidence[MAX_CANDIDATES] = {0};
    for (size_t i = 0; i < count; i++)
        consider(&orphan, evidence, others[i], evidence_of_parent(&inquiry, others[i]));
    if (adopt(model, &orphan, evidence))
        return true;
    if (orphan.count)
        keep_orphan(model, &orphan);
    for (size_t i = 0; i < orphan.count; i++) {
        if (evidence[i].suffices) {
            root->likely_parent = orphan.candidates[i];
            return true;
        }
    }
    return false;
}

static bool is_open(const struct model *model, const struct invite *invite)
{
    const struct moment now = model_now(model);
    return !invite_call(invite)->is_finished &&
           moment_between(&invite->hop->ended, &now) <= 2 * SOON;
}

/* Returns whether there is no more to learn about the orphan. */
static bool review(struct model *model, const struct orphan *orphan)
{
    const struct inquiry inquiry = {model, orphan->invite, orphan->is_crowded};
    struct evidence evidence[MAX_CANDIDATES] = {{0}};
    bool awaits_more = is_open(model, orphan->invite);
    if (orphan->invite->parent || invite_call(orphan->invite)->is_finished)
        return true;
    for (size_t i = 0; i < orphan->count; i++) {
        const struct invite *candidate = orphan->candidates[i];
        if (!invite_call(candidate)->is_finished &&
            invite_call(candidate) != invite_call(orphan->invite))
            evidence[i] = evidence_of_parent(&inquiry, candidate);
        /* A refused leg of a fork can be placed only once the others have been. */
        awaits_more |= evidence[i].rank && evidence[i].gap <= SOON && invite_is_pending(candidate);
    }
    return adopt(model, orphan, evidence) || !awaits_more;
}

static void release_orphan(struct model *model, struct orphan *orphan)
{
    list_remove(&model->orphans, &orphan->link);
    orphan->invite->is_orphan = false;
    orphan->invite->likely_parent = NULL;
    model_update(model, invite_call(orphan->invite), NULL);
    model_release(model, invite_call(orphan->invite));
    for (size_t i = 0; i < orphan->count; i++)
        model_release(model, invite_call(orphan->candidates[i]));
    pool_release(&model->pool, orphan, sizeof *orphan);
}

void join_review_orphans(struct model *model)
{
    for (bool is_settling = true; is_settling;) {
        is_settling = false;
        for (struct link *link = model->orphans.first, *next; link; link = next) {
            next = link->next;
            struct orphan *orphan = CONTAINER_OF(link, struct orphan, link);
            if (!review(model, orphan))
                continue;
            /* One join may be the evidence for the next. */
            is_settling |= model->is_draining && orphan->invite->parent;
            release_orphan(model, orphan);
        }
    }
    while (model->has_ended && model->orphans.first)
        release_orphan(model, CONTAINER_OF(model->orphans.first, struct orphan, link));
}
