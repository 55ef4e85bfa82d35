#include "service/sessions.h"

#include "base/hash.h"
#include "call/party.h"
#include "sip/fields.h"
#include "sip/uri.h"

static uint64_t user_hash(struct sessions *sessions, span uri)
{
    if (uri.len == 0)
        return 0;
    buf_clear(&sessions->key);
    sip_user_key(&sessions->key, uri);
    return hash_keyed(0, buf_span(&sessions->key));
}

static struct presence *oldest_presence(const struct sessions *sessions, uint64_t user)
{
    struct table_node *node = table_first(&sessions->users, user);
    return node ? CONTAINER_OF(node, struct presence, node) : NULL;
}

/* The other names by which a caller may be called. A PBX writes the phone's contact in To. */
static span alias_of(span caller, const struct sip_msg *msg, enum sip_header_id id)
{
    if (!msg->is_request || (id == SIP_H_CONTACT && !span_chr(sip_value(msg, id), '@')))
        return NO_SPAN;
    const span uri = sip_uri_of(msg, id);
    return span_equal(uri, caller) ? NO_SPAN : uri;
}

static span keep_text(char **room, span text)
{
    if (!text.ptr)
        return NO_SPAN;
    const span copy = {memcpy(*room, text.ptr, text.len), text.len};
    *room += text.len;
    return copy;
}

/* The first has its place even if it is not known. */
static void add_party(struct sessions *sessions, struct session *session, span uri)
{
    const uint64_t user = user_hash(sessions, uri);
    for (size_t i = 0; i < session->party_count; i++)
        if (!user || user == session->parties[i].node.hash)
            return;
    session->parties[session->party_count++] =
        (struct presence){.node.hash = user, .session = session};
}

struct session *session_open(struct sessions *sessions, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    const span call_id = sip_value(msg, SIP_H_CALL_ID), called = party_called(msg),
               caller = party_calling(msg);
    const size_t size = sizeof(struct session) + call_id.len + called.len + caller.len;
    struct session *session = pool_take(sessions->pool, size);
    char *room = session->texts;
    session->size = (uint32_t)size;
    session->label = ++sessions->count;
    session->legs = session->references = 1;
    session->time = record->envelope.time;
    session->frame = record->envelope.frame;
    session->call_id = keep_text(&room, call_id);
    session->user = keep_text(&room, called);
    session->caller = keep_text(&room, caller);

    add_party(sessions, session, called);
    add_party(sessions, session, caller);
    add_party(sessions, session, alias_of(caller, msg, SIP_H_P_ASSERTED_IDENTITY));
    add_party(sessions, session, alias_of(caller, msg, SIP_H_CONTACT));
    return session;
}

static uint64_t leg_key(uint64_t charging_id, const struct endpoint *node)
{
    return node->kind == ENDPOINT_UNKNOWN ? 0 : hash_keyed(charging_id, endpoint_bytes(node));
}

struct leg_keys leg_keys_of(const struct record *invite)
{
    const span id = party_charging_id(invite->msg);
    if (!id.ptr)
        return (struct leg_keys){0};
    const uint64_t hash = hash_keyed(0, id);
    return (struct leg_keys){leg_key(hash, &invite->envelope.from),
                             leg_key(hash, &invite->envelope.to)};
}

struct session *session_join(struct sessions *sessions, const struct sip_msg *invite,
                             struct leg_keys keys)
{
    struct table_node *node = keys.from ? table_first(&sessions->legs, keys.from) : NULL;
    if (!node)
        return NULL;
    struct session *session = CONTAINER_OF(node, struct session, leg_key);
    if (!party_was_diverted(invite) && session_has_other_target(sessions, session, invite))
        return NULL;
    session->legs++;
    session->references++;
    return session;
}

static void expect_no_leg(struct sessions *sessions, struct session *session)
{
    if (session->leg_key.hash)
        table_remove(&sessions->legs, &session->leg_key);
    session->leg_key.hash = 0;
}

void session_expect_leg(struct sessions *sessions, struct session *session, struct leg_keys keys)
{
    expect_no_leg(sessions, session);
    if (keys.to && !table_first(&sessions->legs, keys.to))
        table_insert(&sessions->legs, &session->leg_key, keys.to);
}

bool session_has_other_target(struct sessions *sessions, const struct session *session,
                              const struct sip_msg *invite)
{
    return !session->engaged &&
           session->parties[CALLED_PARTY].node.hash != user_hash(sessions, party_called(invite));
}

static void enter(struct sessions *sessions, struct presence *presence)
{
    struct presence *oldest = oldest_presence(sessions, presence->node.hash);
    if (!oldest) {
        oldest = presence->earlier = presence;
        presence->count = 0;
        table_insert(&sessions->users, &presence->node, presence->node.hash);
    }
    presence->earlier = oldest->earlier;
    presence->later = oldest;
    presence->earlier->later = presence;
    oldest->earlier = presence;
    oldest->count++;
}

static void leave(struct sessions *sessions, struct presence *presence)
{
    struct presence *oldest = oldest_presence(sessions, presence->node.hash);
    presence->earlier->later = presence->later;
    presence->later->earlier = presence->earlier;
    oldest->count--;
    if (presence != oldest)
        return;
    table_remove(&sessions->users, &presence->node);
    if (presence->count) {
        presence->later->count = presence->count;
        table_insert(&sessions->users, &presence->later->node, presence->node.hash);
    }
}

static void unlist(struct sessions *sessions, struct session *session)
{
    for (size_t i = 0; session->is_listed && i < session->party_count; i++)
        if (session->parties[i].node.hash)
            leave(sessions, &session->parties[i]);
    session->is_listed = false;
}

void session_retarget(struct sessions *sessions, struct session *session,
                      const struct sip_msg *invite)
{
    unlist(sessions, session);
    pool_give_copy(sessions->pool, session->diverted_to);
    session->user = session->diverted_to = pool_copy(sessions->pool, party_called(invite));
    session->parties[CALLED_PARTY].node.hash = user_hash(sessions, session->user);
}

/*
 * A user's slot is seldom in the cache, and is seldom asked for. So changes wait until it is, or
 * until there are enough of them for their memory to be fetched together.
 */
static void apply_changes(struct sessions *sessions)
{
    const size_t count = sessions->change_count;
    sessions->change_count = 0;
    for (size_t at = 0; at < count; at++) {
        struct session *session = sessions->changed[at];
        unlist(sessions, session);
        for (size_t i = 0; session->engaged && i < session->party_count; i++)
            if (session->parties[i].node.hash)
                enter(sessions, &session->parties[i]);
        session->is_listed = session->engaged;
        session_release(sessions, session);
    }
}

void session_set_engaged(struct sessions *sessions, struct session *session, bool engaged)
{
    expect_no_leg(sessions, session);
    if (!engaged && !session->engaged)
        return;
    for (size_t i = 0; i < session->party_count; i++)
        table_prefetch(&sessions->users, session->parties[i].node.hash);
    if (sessions->change_count == CHANGES_HELD)
        apply_changes(sessions);
    session->engaged = engaged;
    session->references++;
    sessions->changed[sessions->change_count++] = session;
}

size_t session_rivals(struct sessions *sessions, const struct session *session,
                      const struct presence **latest)
{
    apply_changes(sessions);
    const struct presence *oldest =
        session->engaged ? NULL
                         : oldest_presence(sessions, session->parties[CALLED_PARTY].node.hash);
    *latest = oldest ? oldest->earlier : NULL;
    return oldest ? oldest->count : 0;
}

void session_release(struct sessions *sessions, struct session *session)
{
    if (--session->references)
        return;
    expect_no_leg(sessions, session);
    unlist(sessions, session);
    pool_give_copy(sessions->pool, session->diverted_to);
    pool_give(sessions->pool, session, session->size);
}

void sessions_free(struct sessions *sessions)
{
    apply_changes(sessions);
    table_free(&sessions->users);
    table_free(&sessions->legs);
    buf_free(&sessions->key);
}
