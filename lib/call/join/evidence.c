#include "call/join/evidence.h"

#include "call/join/facts.h"

/* What each fact adds to a rank. The target weighs most, as it tells the legs of a fork apart. */
enum {
    RANK_POSSIBLE = 32,
    RANK_VIA = 1000,
    RANK_FINGERPRINT = 16,
    RANK_TARGET = 8,
    RANK_NODE = 6,
    RANK_ASKED = 4,
    RANK_CALLER = 4,
    RANK_UNSERVED = 3,
    RANK_URI = 2,
};

static bool is_in_time(const struct invite *parent, const struct invite *invite)
{
    const struct transaction *up = parent->hop;
    const struct moment *sent = &invite->hop->began;
    if (!up->request_seen)
        return up->status < 300 || !moment_precedes(&up->ended, sent);
    /* Taps whose clocks differ may show a hop before the one that caused it. */
    if (moment_precedes(sent, &up->began))
        return invite_call(parent) == invite_call(invite) && up->leg != invite->hop->leg &&
               !invite->hop->upper_branch && moment_between(sent, &up->began) <= SOON &&
               address_same_host(&up->server, &invite->hop->client) &&
               !address_same_host(&up->client, &invite->hop->server);
    return invite_was_live(parent, sent) || (!invite->hop->request_seen && up->cancel);
}

/* Where the trace lacks a request, the way of the responses still shows which hop is further on. */
static bool responded_first(const struct invite *invite, const struct invite *other)
{
    return invite->responded && (!other->responded || invite->responded < other->responded);
}

/* A proxy adds a Via and keeps the rest, so the count of Vias orders the hops of one request. */
static bool is_same_request(const struct transaction *a, const struct transaction *b)
{
    return a->leg == b->leg && a->from_tag == b->from_tag && a->cseq == b->cseq;
}

/* The INVITE is known to be of the call. Is this its place? */
static bool suffices_in_call(const struct invite *parent, const struct invite *invite,
                             const struct facts *facts)
{
    const struct transaction *up = parent->hop, *own = invite->hop;
    if (is_same_request(up, own) && own->via_count > 1 && up->via_count >= own->via_count)
        return false;
    /* A second Via shows a proxy, whose INVITE has the Call-ID or at least the tag of its parent.
     */
    if (facts->at_node)
        return !own->upper_branch || up->leg == own->leg || up->from_tag == own->from_tag;
    if (facts->has_ends)
        return !facts->repeats_root && (!facts->has_firm_branch || up->leg == own->leg);
    if (up->leg == own->leg && up->from_tag == own->from_tag)
        return up->cseq == own->cseq && up->via_count && up->via_count < own->via_count;
    /* With no nodes to go by, a leg of a fork must not pass for the parent of the next. */
    return facts->same_target || up->leg == invite_root(parent)->hop->leg;
}

/* Whether the INVITE may be just another call with the same names, as at a hotline. */
static bool may_be_new_call(const struct invite *parent, const struct invite *invite,
                            const struct facts *facts)
{
    /* The edge of a capture takes calls out and brings new ones in. */
    if (facts->repeats_root)
        return true;
    if (!facts->has_ends || facts->at_node || facts->names)
        return false;
    const struct invite *root = first_invite_of(parent);
    /* A sender that the parent did not reach is that node's other address, or another caller. */
    return !facts->same_caller || !(facts->same_target || facts->same_asked) || root->is_orphan ||
           address_same_host(&invite->hop->server, &root->hop->server);
}

/* If the trace lacks the INVITE's true cause, a response that is passed on to it soon shows so. */
static bool has_had_time(const struct inquiry *inquiry)
{
    const struct invite *invite = inquiry->invite;
    const struct moment now = model_now(inquiry->model);
    const struct moment *response = invite->rang.order ? &invite->rang : &invite->hop->ended;
    return inquiry->model->is_draining || moment_between(response, &now) >= SOON;
}

static bool suffices_between_calls(const struct inquiry *inquiry, const struct invite *parent,
                                   const struct facts *facts, int mirror)
{
    const struct invite *invite = inquiry->invite;
    const bool is_prompt = facts->gap <= SOON;
    const bool is_addressed = facts->same_target || facts->same_asked || facts->names;
    const bool is_mirrored = mirror >= (inquiry->is_crowded ? MIRROR_TIGHT : MIRROR_LOOSE);
    const bool icids_differ = invite->icid && parent->icid && invite->icid != parent->icid;
    /* Test tools give all callers one tag, so it counts only beside the caller or the node. */
    const bool is_fingerprinted = facts->same_fingerprint && is_addressed && !icids_differ &&
                                  !facts->repeats_root &&
                                  (facts->same_caller || facts->is_anonymous || facts->at_node);
    if (!is_fingerprinted && may_be_new_call(parent, invite, facts))
        return is_prompt && evidence_rules_out_chance(inquiry->model, parent, invite, facts->gap);
    if ((is_mirrored || is_fingerprinted) && (is_prompt || facts->has_sibling))
        return true;
    if (is_addressed && (facts->same_caller || facts->is_anonymous))
        return is_prompt || (facts->at_node && facts->same_caller && !facts->is_served);
    if (!facts->same_caller || !facts->at_node || icids_differ)
        return false;
    if (inquiry->is_crowded)
        return is_prompt && facts->has_sibling && !facts->is_served;
    return is_prompt ||
           ((facts->has_sibling || invite_is_answered(parent)) && has_had_time(inquiry));
}

static bool is_possible_between_calls(const struct inquiry *inquiry, const struct invite *parent,
                                      const struct facts *facts)
{
    const bool is_addressed = facts->same_target || facts->same_asked || facts->names;
    if (!facts->same_caller && !is_addressed)
        return false;
    if (!facts->has_ends)
        return facts->names && !invite_is_answered(parent) &&
               (facts->same_caller || facts->is_anonymous) &&
               !identity_resembles(&inquiry->invite->original.identity, &parent->original.identity);
    if (facts->repeats_root && (!facts->at_node || inquiry->is_crowded))
        return false;
    /* An answer ends a node's search, unless the node gave it itself, as a queue or a menu does. */
    if (moment_precedes(&parent->hop->ended, &inquiry->invite->hop->began) &&
        inquiry->invite->hop->request_seen &&
        (parent->is_assumed || !facts->at_node || !facts->same_caller ||
         invite_decider(parent) != parent))
        return false;
    return facts->at_node || (!facts->has_firm_branch && facts->gap <= SOON);
}

static int rank_of(const struct invite *parent, const struct facts *facts)
{
    const bool is_open = !facts->is_served && (!invite_is_answered(parent) || parent->is_assumed);
    return RANK_POSSIBLE + RANK_NODE * facts->at_node + RANK_CALLER * facts->same_caller +
           RANK_TARGET * facts->same_target + RANK_URI * facts->same_uri +
           RANK_ASKED * (facts->same_asked || facts->names) + RANK_UNSERVED * is_open;
}

struct evidence evidence_of_parent(const struct inquiry *inquiry, const struct invite *parent)
{
    const struct invite *invite = inquiry->invite;
    const struct transaction *up = parent->hop, *own = invite->hop;
    if (own->upper_branch && own->upper_branch == up->branch && invite_root(parent) != invite &&
        (up->leg != own->leg || up->cseq == own->cseq))
        return (struct evidence){RANK_VIA, true, 0, JOIN_VIA};
    if ((is_sender_of(parent, &own->client) && !address_equal(&up->client, &up->server)) ||
        !is_in_time(parent, invite) || invite_root(parent) == invite)
        return (struct evidence){0};

    const struct facts facts = facts_of(inquiry, parent);
    if (is_late(parent) && !facts.at_node && !responded_first(invite, parent))
        return (struct evidence){0};
    if (is_late(invite) && !facts.at_node && responded_first(parent, invite))
        return (struct evidence){0};

    struct evidence evidence = {rank_of(parent, &facts), true, facts.gap,
                                facts.names ? facts.names : JOIN_CAUSE_AND_EFFECT};
    if (invite_call(parent) == invite_call(invite)) {
        evidence.rank += is_same_request(up, own) * RANK_FINGERPRINT;
        return suffices_in_call(parent, invite, &facts) ? evidence : (struct evidence){0};
    }
    if (!is_possible_between_calls(inquiry, parent, &facts))
        return (struct evidence){0};
    const int mirror = evidence_of_mirror(inquiry->model, parent, invite);
    evidence.rank += mirror + RANK_FINGERPRINT * facts.same_fingerprint;
    evidence.suffices = mirror >= 0 && suffices_between_calls(inquiry, parent, &facts, mirror);
    return evidence;
}

enum join_reason evidence_of_sibling(const struct inquiry *inquiry, const struct invite *root)
{
    const struct model *model = inquiry->model;
    const struct invite *invite = inquiry->invite;
    const struct transaction *first = root->hop, *own = invite->hop;
    const bool same_sender = is_sender_of(root, &own->client);
    if ((!same_sender && address_is_known(&own->client)) || !own->request_seen ||
        invite_is_answered(root) || !evidence_same_caller(&model->users, root, invite))
        return JOIN_NONE;
    const bool same_asked = same_user(&model->users, &invite->to, &root->to);
    if (first->status == 401 || first->status == 407)
        return same_asked && invite->fields.has_credentials ? JOIN_RETRY : JOIN_NONE;
    if (moment_between(&first->ended, &own->began) > SOON || span_equal(root->uri, invite->uri))
        return JOIN_NONE;
    if (own->upper_branch && own->upper_branch == first->upper_branch)
        return JOIN_VIA;
    if (invite->icid && root->icid)
        return JOIN_NONE;
    if (same_user(&model->users, &invite->original, &root->original) ||
        same_user(&model->users, &invite->original, invite_user(root)))
        return JOIN_HISTORY;
    const bool is_prompt = moment_between(&first->began, &own->began) <= SOON;
    if (is_prompt && is_group_member(model, root) && is_group_member(model, invite))
        return JOIN_GROUP;
    return same_sender && same_asked && root->uri.len && (is_prompt || first->status / 100 == 3)
               ? JOIN_CAUSE_AND_EFFECT
               : JOIN_NONE;
}
