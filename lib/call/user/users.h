/*
 * The users of a trace: which identities are one subscriber's, and who is registered at which
 * contact. A user is kept while something refers to it or a registration lasts, so memory follows
 * the calls in progress and the users registered. All zeros but the pool is empty.
 */
#ifndef MMTEL_CALL_USER_USERS_H
#define MMTEL_CALL_USER_USERS_H

#include "base/list.h"
#include "base/pool.h"
#include "base/table/table.h"
#include "call/user/identity.h"
#include "sip/record.h"

/* One identity. The identities of one subscriber form a ring. */
struct user {
    struct table_node node;
    struct identity identity;
    struct user *alias; /* the next in the ring; itself if it is alone */
    size_t references;

    /* Its calls, the latest last. See call/participant.h. */
    struct list answered, early;
    size_t busy_count;
};

struct users {
    struct pool *pool;
    struct table by_name, leases_by_key;
    struct list leases; /* what messages have taught, in the order of its next review */
    timestamp now;
    /* The same few URIs come on every hop of a call, and hashing one is faster than parsing it. */
    struct {
        uint64_t uri;
        struct identity identity;
    } recent[256];
    uint64_t
        latest_asserted; /* a hash of the asserted identities that were learnt last, and when */
};

/* As identity_of(). */
struct identity users_identify(struct users *users, span uri);

/* The user with this identity, or NULL. */
struct user *users_find(const struct users *users, const struct identity *identity);

/* A reference to that user, who is added if need be; and its release. */
struct user *users_refer(struct users *users, const struct identity *identity);
void users_release(struct users *users, struct user *user);

/* Makes two users one subscriber. */
void users_unite(struct user *a, struct user *b);

/* Whether two identities are one subscriber's, as far as the trace has shown. */
bool users_same(const struct users *users, const struct identity *a, const struct identity *b);

/* learn.c: notes the aliases and contacts that a message shows. */
void users_learn(struct users *users, const struct record *record);
bool users_may_learn_from(const struct sip_msg *msg);

/* The address-of-record of the one user at a contact, or absent. It lasts until the next
 * users_learn(). */
span users_at_contact(const struct users *users, span contact);

/* Forgets all that was learnt. The references of others must have been released. */
void users_free(struct users *users);

#endif
