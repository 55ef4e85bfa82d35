#include "call/participant.h"

#define EACH_LISTING(listing, participant)                                                \
    for (struct participant_listing * (listing) = (participant)->listings;                \
         (listing) < (participant)->listings + PARTICIPANT_IDENTITIES && (listing)->user; \
         (listing)++)

static struct list *list_for(struct user *user, enum participation state)
{
    return state == PARTICIPATION_ANSWERED ? &user->answered : &user->early;
}

static bool makes_busy(enum participation state)
{
    return state >= PARTICIPATION_CALLING;
}

static void enlist(struct participant_listing *listing, enum participation state)
{
    list_append(list_for(listing->user, state), &listing->link);
    listing->user->busy_count += makes_busy(state);
}

static void delist(struct participant_listing *listing, enum participation state)
{
    list_remove(list_for(listing->user, state), &listing->link);
    listing->user->busy_count -= makes_busy(state);
}

static void add_identity(struct users *users, struct participant *participant,
                         const struct identity *identity)
{
    size_t count = 0;
    if (!identity->name)
        return;
    for (; count < PARTICIPANT_IDENTITIES && participant->listings[count].user; count++)
        if (users_same(users, &participant->listings[count].user->identity, identity))
            return;
    if (count == PARTICIPANT_IDENTITIES)
        return;
    struct participant_listing *listing = &participant->listings[count];
    listing->user = users_refer(users, identity);
    listing->participant = participant;
    enlist(listing, participant->state);
}

static void leave(struct users *users, struct participant *participant)
{
    EACH_LISTING (listing, participant) {
        delist(listing, participant->state);
        users_release(users, listing->user);
        listing->user = NULL;
    }
    participant->state = PARTICIPATION_OVER;
}

static void move_to(struct participant *participant, enum participation state,
                    const struct moment *now)
{
    EACH_LISTING (listing, participant) {
        delist(listing, participant->state);
        enlist(listing, state);
    }
    participant->state = state;
    participant->since = now->order;
}

/* Returns whether the participant has just joined, and so needs its identities. */
static bool set_state(struct users *users, struct participant *participant,
                      enum participation state, const struct moment *now)
{
    const enum participation before = participant->state;
    if (state == before)
        return false;
    if (state == PARTICIPATION_OVER)
        leave(users, participant);
    else
        move_to(participant, state, now);
    participant->left = state == PARTICIPATION_OVER ? *now : (struct moment){0};
    return before == PARTICIPATION_OVER;
}

static struct participant *add_participant(struct users *users, struct call *call, enum side side)
{
    struct participant *participant = pool_alloc(users->pool, sizeof *participant);
    participant->call = call;
    participant->side = side;
    participant->next = call->participants;
    return call->participants = participant;
}

static enum participation callee_state(const struct invite *invite)
{
    const struct dialog *dialog = invite->hop->dialog;
    if (dialog)
        return dialog->has_ended || invite_decider(invite) != invite ? PARTICIPATION_OVER
                                                                     : PARTICIPATION_ANSWERED;
    if (!invite->rang.order || !invite_is_pending(invite))
        return PARTICIPATION_OVER;
    EACH_BRANCH (branch, invite->branches)
        if (branch->rang.order)
            return PARTICIPATION_OVER;
    return PARTICIPATION_EARLY;
}

static void update_callee(struct users *users, struct invite *invite, const struct moment *now)
{
    const enum participation state =
        invite->to_media_server ? PARTICIPATION_OVER : callee_state(invite);
    if (!invite->callee && state == PARTICIPATION_OVER)
        return;
    if (!invite->callee)
        invite->callee = add_participant(users, invite_call(invite), SIDE_CALLEE);
    invite->callee->invite = invite;
    invite->callee->dialog = invite->hop->dialog;
    if (set_state(users, invite->callee, state, now))
        add_identity(users, invite->callee, &invite_user(invite)->identity);
}

/* RFC 3261 13.2.2.4: of several answers, the caller may keep any. */
static struct dialog *dialog_kept(const struct invite *root)
{
    struct dialog *first = root->hop->dialog;
    if (!first || !first->has_ended)
        return first;
    for (struct dialog *dialog = root->hop->leg->dialogs; dialog; dialog = dialog->next)
        if (dialog_is_established(dialog) && dialog->opening == root->hop)
            return dialog;
    return first;
}

static enum participation caller_state(const struct participant *caller)
{
    if (caller->dialog)
        return caller->dialog->has_ended ? PARTICIPATION_OVER : PARTICIPATION_ANSWERED;
    if (!invite_is_pending(caller->invite) || caller->invite->hop->cancel)
        return PARTICIPATION_OVER;
    return caller->invite->rang.order ? PARTICIPATION_CALLING : PARTICIPATION_EARLY;
}

static void update_caller(struct users *users, struct call *call, const struct moment *now)
{
    const struct invite *root = call_root(call);
    if (!call->caller)
        call->caller = add_participant(users, call, SIDE_CALLER);
    struct participant *caller = call->caller;
    const bool is_new_root = caller->invite != root;
    caller->invite = root;
    if (is_new_root || !caller->dialog || caller->state == PARTICIPATION_ANSWERED)
        caller->dialog = dialog_kept(root);
    const bool has_joined = set_state(users, caller, caller_state(caller), now);
    if (caller->state == PARTICIPATION_OVER)
        return;
    if (has_joined || is_new_root) {
        add_identity(users, caller, &root->from.identity);
        add_identity(users, caller, &root->asserted.identity);
        /* A PBX calls a phone by its contact. */
        if (root->hop->via_count == 1 && root->contact.len) {
            const struct identity contact = identity_of(root->contact);
            add_identity(users, caller, &contact);
        }
    }
    /* The first proxy asserts who it is (RFC 3325 5). A B2BUA may assert its own number. */
    const struct invite *next = root->branches;
    if (next && next->hop->began.order == now->order &&
        (next->hop->leg == root->hop->leg || !root->from.identity.name))
        add_identity(users, caller, &next->asserted.identity);
}

void participants_update(struct users *users, struct call *call, struct invite *changed,
                         const struct moment *now)
{
    if (call->roots)
        update_caller(users, call, now);
    if (changed)
        update_callee(users, changed, now);
    for (struct participant *at = call->participants; at; at = at->next)
        if (at->side == SIDE_CALLEE)
            update_callee(users, at->invite->hop->invite, now);
        else if (at != call->caller)
            leave(users, at); /* of a call that this one has absorbed */
}

void participant_resume(struct participant *participant, const struct moment *now)
{
    if (participant->state != PARTICIPATION_OVER)
        move_to(participant, participant->state, now);
}

void participants_unlist(struct users *users, struct call *call)
{
    for (struct participant *at = call->participants; at; at = at->next)
        leave(users, at);
}

static struct participant *latest_elsewhere(const struct list *list, const struct call *call)
{
    for (struct link *link = list->last; link; link = link->previous) {
        struct participant *found =
            CONTAINER_OF(link, struct participant_listing, link)->participant;
        if (found->call != call)
            return found;
    }
    return NULL;
}

static bool is_more_active(const struct participant *a, const struct participant *b)
{
    return a && (!b || (a->state != b->state ? a->state > b->state : a->since > b->since));
}

/* How many of a user's `busy_count` are this very call's. */
static size_t busy_in(const struct call *call, const struct user *user)
{
    size_t count = 0;
    for (struct participant *at = call->participants; at; at = at->next)
        EACH_LISTING (listing, at)
            count += listing->user == user && makes_busy(at->state);
    return count;
}

/* TS 24.615 3.1: the call that a user is in may be in any state. */
void participants_find_active(const struct users *users, struct invite *invite)
{
    const struct call *call = invite_call(invite);
    const struct user *first = users_find(users, &invite_user(invite)->identity), *user = first;
    for (; user; user = user->alias == first ? NULL : user->alias) {
        struct participant *latest = latest_elsewhere(&user->answered, call);
        if (!latest)
            latest = latest_elsewhere(&user->early, call);
        if (is_more_active(latest, invite->active))
            invite->active = latest;
        if (user->busy_count)
            invite->busy_calls += user->busy_count - busy_in(call, user);
    }
    if (invite->active)
        invite->active->call->references++;
}

struct participant *participant_answering(const struct call *call, const struct dialog *dialog)
{
    const struct invite *invite = dialog && dialog->opening ? dialog->opening->invite : NULL;
    if (!invite || !invite_is_answered(invite))
        invite = call_root(call);
    return invite && invite_is_answered(invite) ? invite_decider(invite)->callee : NULL;
}

span participant_uri(const struct participant *participant)
{
    return participant->side == SIDE_CALLER ? call_caller(participant->call)
                                            : invite_user(participant->invite)->uri;
}

struct participant *participant_on_side(const struct call *call, const struct dialog *dialog,
                                        enum side side)
{
    return side == SIDE_CALLER ? call->caller : participant_answering(call, dialog);
}

/* A proxy may speak in a user's name, as a P-CSCF does when it ends a call whose bearer is lost. */
bool participant_is_at(const struct participant *user, const struct node_address *sender)
{
    const struct transaction *hop = user->invite->hop;
    const struct node_address *own = user->side == SIDE_CALLER ? &hop->client : &hop->server;
    if (address_equal(sender, own))
        return true;
    const bool at_own_host = address_same_host(sender, own);
    for (const struct invite *at = user->call->invites; at; at = at->next) {
        const struct node_address *ends[] = {at->parent ? &at->hop->client : NULL,
                                             at->branches ? &at->hop->server : NULL};
        for (size_t i = 0; i < COUNT_OF(ends); i++)
            if (ends[i] && (at_own_host ? address_equal : address_same_host)(sender, ends[i]))
                return false;
    }
    return true;
}
