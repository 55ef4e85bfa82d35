#include "call/join/join.h"

#include "call/join/evidence.h"

/* A bound on each search, so that one caller in very many calls keeps the time linear. */
enum { MAX_SEARCHED = 48 };

void join_unlist(struct model *model, struct invite *invite)
{
    for (size_t i = 0; i < INVITE_KEYS && invite->listings[i].node.hash; i++) {
        table_remove(&model->invites, &invite->listings[i].node);
        invite->listings[i].node.hash = 0;
    }
}

/* Drops the keys that are 0 or come twice, and returns how many are left. */
static size_t distinct(uint64_t *keys, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t at = 0;
        while (at < kept && keys[at] != keys[i])
            at++;
        if (keys[i] && at == kept)
            keys[kept++] = keys[i];
    }
    return kept;
}

void join_list(struct model *model, struct invite *invite)
{
    uint64_t keys[INVITE_KEYS] = {invite->from.identity.name, invite->to.identity.name,
                                  invite_user(invite)->identity.name, invite->hop->branch};
    join_unlist(model, invite);
    for (size_t count = distinct(keys, INVITE_KEYS), i = 0; i < count; i++) {
        invite->listings[i].invite = invite;
        table_insert(&model->invites, &invite->listings[i].node, keys[i]);
    }
}

static void attach(struct model *model, struct invite *root, struct invite *parent)
{
    const struct transaction *up = parent->hop, *own = root->hop;
    const bool is_next_hop =
        own->upper_branch ? own->upper_branch == up->branch : own->request_seen && up->request_seen;
    call_attach(root, parent);
    root->spans_gap = own->upper_branch
                          ? !is_next_hop
                          : !address_same_host(&up->server, &own->client) &&
                                !known_nodes_are_one(&model->nodes, &up->server, &own->client);
    /* What comes back to a node from the far side is no relay of that node's. */
    if (is_next_hop && (address_same_host(&up->server, &own->client) ||
                        !address_same_host(&up->server, &own->server)))
        known_nodes_note_relay(&model->nodes, &up->server, &own->client);

    /* A proxy sends nothing under a new Call-ID, and a root may yet get siblings. */
    if (parent->parent && own->upper_branch == up->branch)
        join_unlist(model, parent);
}

/* The likeliest parent in the INVITE's own call. Of equals it is the latest. */
static bool place_in_call(struct model *model, struct invite *root)
{
    const struct inquiry inquiry = {model, root, false};
    struct invite *best = NULL, *at = invite_call(root)->invites;
    int best_rank = 0;
    for (; at && root->hop->upper_branch; at = at->next)
        if (at->hop->branch == root->hop->upper_branch && at != root &&
            evidence_of_parent(&inquiry, at).reason == JOIN_VIA)
            best = best ? best : at;
    at = best ? NULL : invite_call(root)->invites;
    for (size_t count = 0; at; at = at->next, count++) {
        /* Past the latest, only a node that is known to fork can have caused another. */
        const int rank =
            at != root && (count < MAX_SEARCHED || (at->branches && at->branches->next_branch))
                ? evidence_of_parent(&inquiry, at).rank
                : 0;
        if (rank > best_rank) {
            best = at;
            best_rank = rank;
        }
    }
    if (best)
        attach(model, root, best);
    return best != NULL;
}

static void place_roots(struct model *model, struct call *call)
{
    size_t count = 0;
    for (struct invite *root = call->roots, *next; root && count++ < MAX_SEARCHED; root = next) {
        next = root->next_branch;
        if (root != call->roots || next)
            place_in_call(model, root);
    }
}

static struct call *absorb(struct model *model, struct call *one, struct call *other,
                           enum join_reason reason)
{
    struct call *later = one->began.order > other->began.order ? one : other;
    if (one->invite_count + other->invite_count > MAX_CALL_INVITES) {
        one->has_losses = other->has_losses = true;
        model->overflows++;
        return NULL;
    }
    if (later->roots)
        later->roots->joined_by = (uint8_t)reason;
    join_move_shared_ids(later, later == one ? other : one);
    return model_merge(model, later == one ? other : one, later);
}

struct call *join_calls(struct model *model, struct call *one, struct call *other,
                        enum join_reason reason)
{
    struct call *call = absorb(model, one, other, reason);
    if (call)
        place_roots(model, call);
    return call;
}

/* What its receiver sent was joined across it or to a wrong hop, and must find its place again. */
static void reopen_gaps(const struct model *model, const struct invite *missing)
{
    const struct node_address *receiver = &missing->hop->server;
    for (struct invite *at = invite_call(missing)->invites; at; at = at->next) {
        if (!at->parent || at->hop->upper_branch || invite_descends_from(missing, at))
            continue;
        const bool is_from_receiver = address_same_host(receiver, &at->hop->client),
                   is_sibling = at->parent == missing->parent;
        const bool is_receivers =
            is_from_receiver || known_nodes_are_one(&model->nodes, receiver, &at->hop->client);
        /* Such a gap may have passed for two addresses of one node. */
        const bool spans_gap =
            at->spans_gap ||
            (is_from_receiver && is_sibling && !address_same_host(receiver, &missing->hop->client));
        if (spans_gap ? is_sibling : is_receivers && at != at->parent->branches)
            call_detach(at);
    }
}

/* It was sent no later than its first branch. */
static void backdate(struct invite *invite)
{
    struct invite *parent = invite->parent;
    if (!invite->branches || !moment_precedes(&invite->branches->hop->began, &invite->hop->began))
        return;
    invite->hop->began = invite->branches->hop->began;
    if (parent) {
        call_detach(invite);
        call_attach(invite, parent);
    }
}

bool join_as_branch(struct model *model, struct invite *root, struct invite *parent,
                    enum join_reason reason)
{
    struct call *call = absorb(model, invite_call(parent), invite_call(root), reason);
    if (!call)
        return false;
    attach(model, root, parent);
    if (is_late(root))
        reopen_gaps(model, root);
    place_roots(model, call);
    if (is_late(root))
        backdate(root);
    return true;
}

/* The INVITEs of other calls that are listed under the same caller, target or Via. */
static size_t find_neighbours(struct model *model, const struct invite *invite,
                              struct invite **found, size_t room)
{
    uint64_t keys[] = {invite->hop->upper_branch,
                       invite->to.identity.name,
                       invite->target.identity.name,
                       invite->original.identity.name,
                       invite->from.identity.name,
                       invite->asserted.identity.name,
                       model->pilot.name};
    size_t count = 0;
    model->searches++;
    for (size_t key_count = distinct(keys, COUNT_OF(keys)), i = 0; i < key_count; i++) {
        struct table_node *node = table_first(&model->invites, keys[i]);
        for (size_t searched = 0; node && searched < MAX_SEARCHED && count < room;
             node = table_next(node), searched++) {
            struct invite *other = CONTAINER_OF(node, struct invite_listing, node)->invite;
            if (invite_call(other) != invite_call(invite) && other->search != model->searches)
                (found[count++] = other)->search = model->searches;
        }
    }
    return count;
}

static bool is_crowded(const struct invite *invite, struct invite *const *others, size_t count)
{
    const struct call *first = NULL;
    for (size_t i = 0; i < count; i++) {
        if (others[i]->from.identity.name != invite->from.identity.name)
            continue;
        if (first && first != invite_call(others[i]))
            return true;
        first = invite_call(others[i]);
    }
    return false;
}

static void place_among_calls(struct model *model, struct invite *invite)
{
    struct invite *others[3 * MAX_SEARCHED];
    const size_t count = find_neighbours(model, invite, others, COUNT_OF(others));
    const struct inquiry inquiry = {model, invite, is_crowded(invite, others, count)};
    if (!count || join_seek_parent(model, invite, others, count, inquiry.is_crowded))
        return;
    for (size_t i = 0; i < count; i++) {
        if (others[i]->parent || invite_call(others[i]) == invite_call(invite))
            continue;
        const enum join_reason reason = evidence_of_sibling(&inquiry, others[i]);
        if (reason) {
            absorb(model, invite_call(others[i]), invite_call(invite), reason);
            return;
        }
    }
}

/* Offers a late INVITE as the parent of the roots of other calls. */
static void claim_roots(struct model *model, struct invite *invite)
{
    struct invite *others[3 * MAX_SEARCHED];
    const size_t count = find_neighbours(model, invite, others, COUNT_OF(others));
    const bool crowded = is_crowded(invite, others, count);
    for (size_t i = 0; i < count; i++)
        if (!others[i]->parent && !others[i]->is_assumed &&
            invite_call(others[i]) != invite_call(invite))
            join_seek_parent(model, others[i], &invite, 1, crowded);
}

/* The hop whose second Via names a missing one was joined across it, or not at all. */
static void claim_next_hops(struct model *model, struct invite *missing)
{
    for (struct invite *at = invite_call(missing)->invites; at; at = at->next) {
        if (at == missing || at->hop->upper_branch != missing->hop->branch ||
            !at->hop->upper_branch || at->hop->cseq != missing->hop->cseq)
            continue;
        if (at->parent)
            call_detach(at);
        attach(model, at, missing);
    }
}

void join_place(struct model *model, struct invite *invite)
{
    if (is_late(invite))
        claim_next_hops(model, invite);
    const struct call *call = invite_call(invite);
    const bool is_only_root = call->roots == invite && !invite->next_branch;
    if (!invite->parent && (is_only_root || !place_in_call(model, invite)))
        place_among_calls(model, invite);
    if (is_late(invite)) {
        claim_roots(model, invite);
        reopen_gaps(model, invite);
    }
    if (invite_call(invite)->roots->next_branch)
        place_roots(model, invite_call(invite));
    if (is_late(invite))
        backdate(invite);
    join_list(model, invite);
}
