#include "call/invite.h"

#include "call/call.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

static struct named_user name_user(struct users *users, span uri)
{
    return (struct named_user){uri, users_identify(users, uri)};
}

/* A target is shown without the cause of its diversion, and without History-Info's headers. */
static span without_cause(span uri)
{
    uri = span_cut(&uri, '?');
    const char *cause = span_chr(uri, ';') ? span_find(uri, SPAN(";cause=")) : NULL;
    return cause ? span_between(uri.ptr, cause) : uri;
}

/* The Request-URI alone will not do: on the last hop it is the phone's address (RFC 7315 4.2). */
static enum target_kind find_target(struct users *users, const span *uris,
                                    const struct named_user *to, struct named_user *target)
{
    const span uri = uris[INVITE_REQUEST_URI], retargeted = uris[INVITE_RETARGETED];
    const span registered =
        uris[INVITE_CALLED_PARTY].len ? uris[INVITE_CALLED_PARTY] : users_at_contact(users, uri);
    if (registered.len || span_equal(uri, to->uri)) {
        *target = registered.len ? name_user(users, without_cause(registered)) : *to;
        return TARGET_STATED;
    }
    *target = name_user(users, without_cause(uri));
    const struct identity *identity = &target->identity;
    if (retargeted.len && identity->at_address)
        *target = name_user(users, without_cause(retargeted));
    else if (identity->is_host || !identity->name)
        return TARGET_UNSTATED;
    else if (identity_resembles(identity, &to->identity))
        *target = *to;
    else if (identity->at_address && !identity->is_global && !users_find(users, identity))
        return TARGET_DEVICE;
    return TARGET_STATED;
}

/* RFC 4240 3 and 4, and RFC 5707: the services of a media server are named in the user part. */
static bool is_media_server(span uri)
{
    static const char *const services[] = {"sip:annc@", "sip:dialog@", "sip:msml@", "sip:ivr@"};
    for (size_t i = 0; uri.len > 4 && is_alpha(uri.ptr[4]) && i < COUNT_OF(services); i++)
        if (span_starts_nocase(uri, services[i]))
            return true;
    return false;
}

struct invite *invite_new(struct users *users, size_t state_size, struct transaction *hop,
                          const struct call_message *message)
{
    static const span unseen[INVITE_URI_COUNT];
    const span *texts = message->texts, *uris = message->uris ? message->uris : unseen;
    const struct named_user to = name_user(users, sip_address_parse(texts[MESSAGE_TO]).uri);
    struct named_user target = {0};
    const enum target_kind kind = find_target(users, uris, &to, &target);
    const span from = sip_address_parse(texts[MESSAGE_FROM]).uri;
    const span kept[] = {uris[INVITE_REQUEST_URI],
                         uris[INVITE_CONTACT],
                         from,
                         uris[INVITE_ASSERTED],
                         to.uri,
                         uris[INVITE_ORIGINAL],
                         target.uri};
    size_t size = sizeof(struct invite) + state_size;
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        size += kept[i].len;

    struct invite *invite = pool_alloc(users->pool, size);
    span *const places[] = {&invite->uri,          &invite->contact, &invite->from.uri,
                            &invite->asserted.uri, &invite->to.uri,  &invite->original.uri,
                            &invite->target.uri};
    char *room = invite->state + state_size;
    for (size_t i = 0; i < COUNT_OF(kept); room += kept[i++].len)
        if (kept[i].len)
            *places[i] = (span){memcpy(room, kept[i].ptr, kept[i].len), kept[i].len};
    invite->original = name_user(users, without_cause(invite->original.uri));
    invite->from.identity = users_identify(users, from);
    invite->asserted.identity = users_identify(users, invite->asserted.uri);
    invite->to.identity = to.identity;
    invite->target.identity = target.identity;
    invite->target_kind = (uint8_t)kind;
    invite->to_media_server = is_media_server(invite->uri);
    invite->fields = message->invite;
    invite->icid = message->shared_ids[SHARED_ICID];
    invite->size = size;
    invite->hop = hop;
    hop->invite = invite;
    return invite;
}

const struct moment *invite_cancelled(const struct invite *invite)
{
    static const struct moment never;
    return invite->hop->cancel ? &invite->hop->cancel->began : &never;
}

bool invite_was_live(const struct invite *invite, const struct moment *at)
{
    const struct transaction *hop = invite->hop;
    return hop->began.order <= at->order && !moment_precedes(invite_cancelled(invite), at) &&
           !(hop->status >= 300 && moment_precedes(&hop->ended, at));
}

const struct invite *invite_root(const struct invite *invite)
{
    while (invite->parent)
        invite = invite->parent;
    return invite;
}

bool invite_descends_from(const struct invite *invite, const struct invite *ancestor)
{
    while (invite && invite != ancestor)
        invite = invite->parent;
    return invite != NULL;
}

const struct invite *invite_siblings(const struct invite *invite)
{
    return invite->parent ? invite->parent->branches : invite_call(invite)->roots;
}

bool invite_is_diverted(const struct invite *invite)
{
    const struct invite *first = invite_siblings(invite),
                        *before = invite->parent ? invite->parent : first;
    if (invite->follows_181 ||
        (invite->fields.diversions > before->fields.diversions && before->hop->request_seen))
        return true;
    for (const struct invite *at = first; at != invite; at = at->next_branch)
        if (at->next_branch == invite && at->hop->status / 100 == 3)
            return moment_precedes(&at->hop->ended, &invite->hop->began);
    return false;
}

/* Whether its sender tried another Request-URI too. */
static bool has_other_target_beside(const struct invite *invite)
{
    EACH_BRANCH (sibling, invite_siblings(invite))
        if (sibling->uri.len && !sibling->to_media_server && !span_equal(sibling->uri, invite->uri))
            return true;
    return false;
}

const struct named_user *invite_user(const struct invite *invite)
{
    for (;; invite = invite->parent) {
        if (invite->target_kind == TARGET_STATED)
            return &invite->target;
        /* Among the phones of a fork, a contact is the best name that there is for each. */
        if (invite->target_kind == TARGET_DEVICE &&
            (has_other_target_beside(invite) || invite_is_diverted(invite)))
            return &invite->target;
        if (!invite->parent ||
            (!invite->to.identity.is_host &&
             !identity_resembles(&invite->to.identity, &invite->parent->to.identity)))
            return invite->to.uri.len ? &invite->to : &invite->target;
    }
}

bool invite_is_retargeted(const struct users *users, const struct invite *invite)
{
    if (!invite->parent)
        return true;
    const struct identity *own = &invite_user(invite)->identity,
                          *before = &invite_user(invite->parent)->identity;
    if (own == before || users_same(users, own, before))
        return false;
    /* A number that is only turned into a name, or a name into a number, is still one user. */
    return !own->digits == !before->digits || invite->to_media_server ||
           invite_is_diverted(invite) || has_other_target_beside(invite);
}

/* The branch whose final response this INVITE's receiver passed on, or NULL. */
static const struct invite *passed_on_branch(const struct invite *invite)
{
    const struct transaction *hop = invite->hop;
    const struct invite *found = NULL;
    EACH_BRANCH (branch, invite->branches) {
        const struct transaction *further = branch->hop;
        if (invite_is_answered(invite) && invite_is_answered(branch)) {
            if (further->dialog == hop->dialog)
                return branch;
            if (!invite_is_auxiliary(branch) &&
                (!found || moment_precedes(&further->ended, &found->hop->ended)))
                found = branch;
        } else if (hop->status >= 300 && further->status == hop->status &&
                   moment_precedes(&further->ended, &hop->ended) &&
                   (!found || moment_precedes(&found->hop->ended, &further->ended))) {
            found = branch;
        }
    }
    return found;
}

const struct invite *invite_decider(const struct invite *invite)
{
    for (const struct invite *further; (further = passed_on_branch(invite));)
        invite = further;
    return invite;
}

bool invite_is_auxiliary(const struct invite *invite)
{
    const struct invite *parent = invite->parent;
    if (invite->to_media_server)
        return true;
    if (!parent || !invite_is_answered(invite) || invite->rang.order ||
        invite->hop->leg == parent->hop->leg)
        return false;
    /* The node kept the answer to itself: the caller was refused, rang on or had another's. */
    const struct moment *answered = &invite->hop->ended;
    if (parent->hop->status >= 300 ||
        (answered->order && parent->progress.order > answered->order) ||
        moment_between(answered, &parent->hop->ended) > 5 * SECOND)
        return true;
    EACH_BRANCH (sibling, parent->branches)
        if (sibling->hop->dialog && moment_precedes(&sibling->hop->ended, &invite->hop->began) &&
            !moment_precedes(&sibling->hop->dialog->bye.at, &invite->hop->began) &&
            moment_precedes(&parent->hop->ended, &invite->hop->began))
            return true;
    return false;
}
