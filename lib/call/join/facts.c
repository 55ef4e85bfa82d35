#include "call/join/facts.h"

bool evidence_same_caller(const struct users *users, const struct invite *a, const struct invite *b)
{
    return same_user(users, &a->from, &b->from) || same_user(users, &a->from, &b->asserted) ||
           same_user(users, &a->asserted, &b->from) || same_user(users, &a->asserted, &b->asserted);
}

static bool is_receiver_of(const struct model *model, const struct invite *invite,
                           const struct node_address *address)
{
    return address_is_node(address, &invite->hop->server, &invite->hop->client) ||
           known_nodes_are_one(&model->nodes, &invite->hop->server, address);
}

bool is_group_member(const struct model *model, const struct invite *invite)
{
    for (size_t i = 0; i < model->member_count; i++)
        if (identity_matches(&model->members[i], &invite_user(invite)->identity))
            return true;
    return false;
}

const struct invite *first_invite_of(const struct invite *invite)
{
    enum { MAX_ORPHANS_IN_CHAIN = 8 };
    const struct invite *root = invite_root(invite);
    for (size_t i = 0; root->likely_parent && i < MAX_ORPHANS_IN_CHAIN; i++)
        root = invite_root(root->likely_parent);
    return root;
}

static void note_prompt(const struct moment *prompt, const struct moment *sent,
                        const struct moment **latest)
{
    if (moment_precedes(prompt, sent) && prompt->order > (*latest)->order)
        *latest = prompt;
}

/* A node sends an INVITE when it gets one, with the others of a fork, or when one has failed. */
static timestamp gap_of(const struct invite *parent, const struct invite *invite)
{
    const struct moment *sent = &invite->hop->began, *latest = &parent->hop->began;
    if (!invite->hop->request_seen && !(invite->is_assumed && parent->is_assumed))
        return 0;
    note_prompt(&parent->forwarded, sent, &latest);
    if (parent->is_assumed)
        note_prompt(&parent->hop->leg->transactions->began, sent, &latest);
    EACH_BRANCH (branch, parent->branches) {
        note_prompt(&branch->hop->began, sent, &latest);
        note_prompt(invite_cancelled(branch), sent, &latest);
        if (branch->hop->status >= 300)
            note_prompt(&branch->hop->ended, sent, &latest);
    }
    const timestamp gap = moment_between(latest, sent);
    return gap > 0 ? gap : 0;
}

static void study_branches(const struct users *users, const struct invite *parent,
                           const struct invite *invite, struct facts *facts)
{
    EACH_BRANCH (branch, parent->branches) {
        if (branch->spans_gap && !invite->hop->request_seen)
            continue;
        facts->has_firm_branch = true;
        facts->has_sibling |= is_sender_of(branch, &invite->hop->client);
        /* A branch that came just after the INVITE tells as much as one that came before. */
        if (branch->hop->began.order < invite->hop->began.order &&
            !invite_was_live(branch, &invite->hop->began))
            continue;
        facts->is_served |=
            branch->follows_181 || same_user(users, invite_user(branch), invite_user(parent));
    }
}

struct facts facts_of(const struct inquiry *inquiry, const struct invite *parent)
{
    const struct model *model = inquiry->model;
    const struct users *users = &model->users;
    const struct invite *invite = inquiry->invite;
    const struct node_address *sender = &invite->hop->client;
    const struct named_user *user = invite_user(parent);
    struct facts facts = {
        .has_ends = address_is_known(sender) && address_is_known(&parent->hop->server),
        .repeats_root = is_sender_of(first_invite_of(parent), sender),
        .same_caller = evidence_same_caller(users, parent, invite),
        .same_target =
            (invite->uri.len || invite->is_assumed) && same_user(users, invite_user(invite), user),
        .same_uri = invite->uri.len && span_equal(invite->uri, parent->uri),
        .same_asked = same_user(users, &invite->to, &parent->to),
        .same_fingerprint =
            (invite->hop->from_tag && invite->hop->from_tag == parent->hop->from_tag) ||
            (invite->fields.media_address &&
             invite->fields.media_address == parent->fields.media_address),
        .gap = gap_of(parent, invite),
    };
    facts.is_anonymous = (!invite->from.identity.name && !invite->asserted.identity.name) ||
                         (!parent->from.identity.name && !parent->asserted.identity.name);
    if (same_user(users, &invite->original, user) ||
        same_user(users, &invite->original, &parent->original))
        facts.names = JOIN_HISTORY;
    else if (identity_matches(&model->pilot, &user->identity) && is_group_member(model, invite))
        facts.names = JOIN_GROUP;
    study_branches(users, parent, invite, &facts);
    facts.at_node = facts.has_sibling || is_receiver_of(model, parent, sender);
    return facts;
}
