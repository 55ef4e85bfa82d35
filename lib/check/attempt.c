#include "check/attempt.h"

#include "call/party.h"
#include "sip/fields.h"
#include "sip/scan.h"

enum { MAX_TREE_SIZE = 2 * MAX_GROUP_MEMBERS, MAX_UPPER_VIAS = 8 };

/* What an INVITE says of where it came from. */
struct origin {
    const struct sighting *invite;
    uint64_t call, caller;
    uint64_t ties[TIE_COUNT];          /* 0 where there is nothing to go by */
    uint64_t branches[MAX_UPPER_VIAS]; /* of the Vias below its own */
    size_t branch_count;
    uint64_t sent_by;
};

static void read_vias(struct origin *origin, const struct sip_msg *msg)
{
    struct sip_values values = sip_values(msg, SIP_H_VIA);
    struct sip_via via;
    span value;
    /* In a call's first INVITE, no Via but the second can match anything. */
    const size_t wanted = *origin->invite->tree ? MAX_UPPER_VIAS : 1;
    if (sip_next_value(&values, &value) && sip_via_parse(value, &via))
        origin->sent_by = hash_keyed(0, via.sent_by);
    while (origin->branch_count < wanted && sip_next_value(&values, &value))
        origin->branches[origin->branch_count++] =
            hash_keyed(0, sip_param(sip_params_of(value), "branch"));
}

static uint64_t listing_key(enum tie tie, uint64_t value, uint64_t node)
{
    return key_join(value + tie, node);
}

static void list(struct attempts *attempts, struct attempt *attempt, enum tie tie, uint64_t value)
{
    const uint64_t key = listing_key(tie, value, attempt->nodes.receiver);
    if (!value || key_is_crowded(&attempts->open, key))
        return;
    attempt->listings[tie].attempt = attempt;
    table_insert(&attempts->open, &attempt->listings[tie].node, key);
}

static void unlist(struct attempts *attempts, struct attempt *attempt)
{
    for (enum tie tie = 0; tie < TIE_COUNT; tie++) {
        if (attempt->listings[tie].attempt)
            table_remove(&attempts->open, &attempt->listings[tie].node);
        attempt->listings[tie].attempt = NULL;
    }
}

static bool has_open_leg(const struct attempt *attempt, span target)
{
    for (const struct attempt *leg = attempt->legs; leg; leg = leg->next_leg)
        if (!leg->status && (!target.ptr || span_equal(leg->target, target)))
            return true;
    return false;
}

static bool may_be_parent(const struct attempt *candidate, const struct origin *origin,
                          enum tie tie, bool any_caller)
{
    const struct sip_msg *msg = origin->invite->record->msg;
    const struct tree *tree = *origin->invite->tree;
    if (tree && tree != candidate->tree)
        return false;
    /* A proxy's INVITE is for one that its next Via names. */
    if (origin->branch_count && !candidate->is_stand_in && !tree &&
        origin->branches[0] != candidate->branch)
        return false;
    if (tie == TIE_CHARGING_ID)
        return true;
    if (has_open_leg(candidate, msg->uri))
        return false;
    return candidate->caller == origin->caller || (any_caller && !candidate->is_stand_in) ||
           span_find(sip_uri_of(msg, SIP_H_FROM), SPAN("anonymous"));
}

/* The latest open attempt that fits. Where those of several calls do, a guess could wrong a node.
 */
static struct attempt *find_tied(const struct attempts *attempts, const struct origin *origin,
                                 enum tie tie, bool any_caller)
{
    struct attempt *found = NULL;
    const uint64_t key = listing_key(tie, origin->ties[tie], origin->invite->nodes.sender);
    if (key_is_crowded(&attempts->open, key))
        return NULL;
    for (struct table_node *node = table_first(&attempts->open, key); node;
         node = table_next(node)) {
        struct attempt *candidate = CONTAINER_OF(node, struct listing, node)->attempt;
        if (!may_be_parent(candidate, origin, tie, any_caller))
            continue;
        if (found && found->tree != candidate->tree)
            return NULL;
        found = found && found->serial > candidate->serial ? found : candidate;
    }
    return found;
}

static struct attempt *find_by_branch(const struct origin *origin, uint64_t branch)
{
    struct attempt *found = NULL;
    const struct tree *tree = *origin->invite->tree;
    for (struct attempt *at = tree ? tree->first : NULL; at; at = at->next)
        if (at->branch == branch && at->call == origin->call)
            found = at;
    return found;
}

static struct attempt *add(struct attempts *attempts, struct tree *tree,
                           const struct origin *origin)
{
    struct attempt *attempt = pool_take(attempts->pool, sizeof *attempt);
    attempt->tree = tree;
    attempt->serial = tree->size++;
    attempt->call = origin->call;
    attempt->caller = origin->caller;
    attempt->cseq = origin->invite->record->msg->cseq;
    *(tree->last ? &tree->last->next : &tree->first) = attempt;
    return tree->last = attempt;
}

static struct attempt *find_parent(struct attempts *attempts, const struct origin *origin)
{
    struct attempt *parent = NULL;
    for (size_t i = 0; !parent && i < origin->branch_count; i++)
        parent = find_by_branch(origin, origin->branches[i]);
    for (enum tie tie = 0; !parent && tie < TIE_COUNT; tie++)
        parent = origin->ties[tie] ? find_tied(attempts, origin, tie, false) : NULL;
    const uint64_t branch = origin->branch_count ? origin->branches[0] : origin->sent_by;
    /* It now stands for several INVITEs, so a response to one of them is not its own. */
    if (parent && parent->is_stand_in && origin->branch_count && parent->branch != branch)
        parent->branch = 0;
    /* A server may put its own From on the legs of a group. */
    if (!parent && origin->ties[TIE_PILOT] && origin->invite->nodes.sender)
        parent = find_tied(attempts, origin, TIE_PILOT, true);
    if (parent || (parent = find_by_branch(origin, branch)))
        return parent;

    struct tree *tree = *origin->invite->tree;
    parent = add(attempts, tree ? tree : pool_take(attempts->pool, sizeof *tree), origin);
    parent->is_stand_in = true;
    parent->branch = branch;
    parent->nodes.receiver = origin->invite->nodes.sender;
    list(attempts, parent, TIE_PILOT, origin->ties[TIE_PILOT]);
    list(attempts, parent, TIE_CHARGING_ID, origin->ties[TIE_CHARGING_ID]);
    return parent;
}

static void add_leg(struct attempt *parent, struct attempt *leg)
{
    struct attempt **end = &parent->legs;
    for (; *end; end = &(*end)->next_leg)
        parent->retried |= (*end)->status || (*end)->cancelled;
    *end = leg;
    leg->parent = parent;
    parent->tree->is_forked |= ++parent->leg_count > 1;
}

struct attempt *attempt_open(struct attempts *attempts, const struct sighting *invite,
                             uint64_t user, uint64_t pilot)
{
    const struct sip_msg *msg = invite->record->msg;
    const span charging_id = party_charging_id(msg);
    struct origin origin = {.invite = invite,
                            .call = invite->event->call->node.hash,
                            .caller = hash_keyed(0, sip_uri_of(msg, SIP_H_FROM))};
    /* A filter that edits a message in passing leaves its branch alone. */
    struct attempt *same = attempt_find(invite);
    if (same && (!invite->nodes.sender || invite->nodes.sender != same->nodes.receiver))
        return NULL;
    if (*invite->tree && (*invite->tree)->size >= MAX_TREE_SIZE) {
        (*invite->tree)->has_losses = true;
        return NULL;
    }
    origin.ties[TIE_PILOT] = pilot;
    origin.ties[TIE_CHARGING_ID] = charging_id.len ? hash_keyed(0, charging_id) : 0;
    origin.ties[TIE_CALLER] = invite->nodes.sender ? origin.caller : 0;
    read_vias(&origin, msg);

    struct attempt *parent = same ? same : find_parent(attempts, &origin);
    struct attempt *attempt = add(attempts, parent->tree, &origin);
    if (!*invite->tree)
        (*invite->tree = parent->tree)->references++;
    if (parent->tree->size >= MAX_TREE_SIZE)
        unlist(attempts, parent);
    add_leg(parent, attempt);
    attempt->branch = invite->event->hop->branch;
    attempt->nodes = invite->nodes;
    attempt->sender = invite->record->envelope.from;
    attempt->call_id = pool_copy(attempts->pool, invite->event->call->id);
    attempt->target = pool_copy(attempts->pool, msg->uri);
    /* With no nodes to go by, a leg would pass for the parent of its siblings. */
    const bool is_trunk = !pilot && parent->leg_count == 1 && parent->call == origin.call &&
                          (parent->is_stand_in || parent->listings[TIE_PILOT].attempt);
    if (invite->nodes.receiver || is_trunk) {
        list(attempts, attempt, TIE_PILOT, user);
        list(attempts, attempt, TIE_CHARGING_ID, origin.ties[TIE_CHARGING_ID]);
        list(attempts, attempt, TIE_CALLER, origin.ties[TIE_CALLER]);
    }
    return attempt;
}

struct attempt *attempt_find(const struct sighting *sighting)
{
    const struct sip_msg *msg = sighting->record->msg;
    const struct tree *tree = *sighting->tree;
    const uint64_t requester = msg->is_request ? sighting->nodes.sender : sighting->nodes.receiver;
    struct attempt *found = NULL;
    for (struct attempt *at = tree && sighting->event->hop ? tree->first : NULL; at;
         at = at->next) {
        if (at->branch != sighting->event->hop->branch || at->cseq != msg->cseq ||
            at->call != sighting->event->call->node.hash)
            continue;
        found = at;
        if (at->nodes.sender == requester && requester)
            break;
    }
    return found && found->is_stand_in && sip_is_request(msg, SIP_INVITE) ? NULL : found;
}

bool attempt_respond(struct attempts *attempts, struct attempt *attempt,
                     const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    if (msg->status < 200) {
        attempt->provisional = true;
        attempt->alerted |= msg->status > 100;
        attempt->retried |= msg->status == 181;
    }
    if (msg->status < 200 || attempt->status)
        return false;
    attempt->status = (uint16_t)msg->status;
    attempt->cause = (uint16_t)sip_reason_cause(msg, "Q.850");
    attempt->final = moment_of(record);
    unlist(attempts, attempt);
    struct attempt *parent = attempt->parent;
    if (parent && parent->is_stand_in && (msg->status < 300 || !has_open_leg(parent, NO_SPAN)))
        unlist(attempts, parent);
    return true;
}

void tree_release(struct attempts *attempts, struct tree *tree)
{
    for (struct attempt *attempt = tree->first, *next; attempt; attempt = next) {
        next = attempt->next;
        unlist(attempts, attempt);
        pool_give_copy(attempts->pool, attempt->call_id);
        pool_give_copy(attempts->pool, attempt->target);
        pool_give_copy(attempts->pool, attempt->cw.body);
        pool_give(attempts->pool, attempt, sizeof *attempt);
    }
    pool_give(attempts->pool, tree, sizeof *tree);
}
