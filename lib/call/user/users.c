#include "call/user/users.h"

#include "base/table/hash.h"

/* Bounds on searches, so that crowded input cannot make them slow. */
enum { MAX_NAMESAKES = 64, MAX_ALIASES = 32 };

struct identity users_identify(struct users *users, span uri)
{
    if (uri.len == 0)
        return (struct identity){0};
    const uint64_t hash = hash_keyed(0, uri);
    const size_t slot = hash % COUNT_OF(users->recent);
    if (users->recent[slot].uri != hash) {
        users->recent[slot].uri = hash;
        users->recent[slot].identity = identity_of(uri);
    }
    return users->recent[slot].identity;
}

struct user *users_find(const struct users *users, const struct identity *identity)
{
    struct table_node *node = identity->name ? table_first(&users->by_name, identity->name) : NULL;
    struct user *found = NULL;
    for (size_t count = 0; node && count < MAX_NAMESAKES; node = table_next(node), count++) {
        struct user *user = CONTAINER_OF(node, struct user, node);
        if (user->identity.qualifier == identity->qualifier)
            return user;
        if (!found && identity_matches(&user->identity, identity))
            found = user;
    }
    return found;
}

struct user *users_refer(struct users *users, const struct identity *identity)
{
    struct user *user = users_find(users, identity);
    if (!user) {
        user = pool_alloc(users->pool, sizeof *user);
        user->identity = *identity;
        user->alias = user;
        table_insert(&users->by_name, &user->node, identity->name);
    } else if (identity_is_more_specific(identity, &user->identity)) {
        /* A local number fits many subscribers, and must not make them one. */
        user->identity = *identity;
    }
    user->references++;
    return user;
}

void users_release(struct users *users, struct user *user)
{
    user->references--;
    struct user *at = user;
    do {
        if (at->references)
            return;
        at = at->alias;
    } while (at != user);

    at = user->alias;
    user->alias = NULL;
    for (struct user *next; at; at = next) {
        next = at->alias;
        table_remove(&users->by_name, &at->node);
        pool_release(users->pool, at, sizeof *at);
    }
}

static bool is_alias(const struct user *user, const struct user *other)
{
    const struct user *at = user;
    while (at != other && at->alias != user)
        at = at->alias;
    return at == other;
}

static size_t alias_count(const struct user *user)
{
    size_t count = 1;
    for (const struct user *at = user->alias; at != user; at = at->alias)
        count++;
    return count;
}

void users_unite(struct user *a, struct user *b)
{
    if (is_alias(a, b) || alias_count(a) + alias_count(b) > MAX_ALIASES)
        return;
    struct user *after_a = a->alias;
    a->alias = b->alias;
    b->alias = after_a;
}

bool users_same(const struct users *users, const struct identity *a, const struct identity *b)
{
    if (!a->name || !b->name)
        return false;
    if (identity_matches(a, b))
        return true;
    const struct user *user = users_find(users, a);
    for (const struct user *at = user; at && at->alias != user; at = at->alias)
        if (identity_matches(&at->alias->identity, b))
            return true;
    return false;
}
