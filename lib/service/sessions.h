/*
 * For the watch of waiting calls: who is in which call. A session is a call as its users see it;
 * the legs on either side of a B2BUA are one session. Users are told apart by keyed hashes.
 */
#ifndef MMTEL_SERVICE_SESSIONS_H
#define MMTEL_SERVICE_SESSIONS_H

#include "call/call.h"

/* The called party, the caller, and the caller's asserted identity and device. */
enum { CALLED_PARTY = 0, MOST_PARTIES = 4 };

/* What every message needs comes first, so that little of a silent session has to be fetched. */
struct session {
    /* The watch's own. */
    struct waiting *waiting;
    uint64_t held_at[2]; /* by side and by the count of messages; 0 for never */
    bool ended, reported;

    bool engaged, is_listed; /* among its parties' calls: as it should be, and as it is so far */
    uint8_t party_count;
    uint32_t legs, references;
    uint32_t size;
    struct table_node leg_key; /* while it rings: how its next leg will be known */
    span diverted_to;          /* a copy, which `user` then is too */
    /* A user's presences form a ring, oldest first. The oldest stands for the user in the table. */
    struct presence {
        struct table_node node; /* its hash is the user, or 0 if the called party is not known */
        struct presence *earlier, *later;
        struct session *session;
        size_t count;        /* of the ring, in its oldest */
    } parties[MOST_PARTIES]; /* each user once */

    uint64_t label; /* from 1, in order of appearance */
    span call_id, user, caller;
    timestamp time;
    uint64_t frame;
    char texts[]; /* those that it was opened with */
};

/*
 * A B2BUA's next leg has the charging identifier of the last, and leaves where that arrived. These
 * are hashes of an initial INVITE's identifier with each of its ends; 0 if either is missing.
 */
struct leg_keys {
    uint64_t from, to;
};

struct leg_keys leg_keys_of(const struct record *invite);

enum { CHANGES_HELD = 16 };

/* All zeros but the pool is an empty set. */
struct sessions {
    struct pool *pool;
    struct table users, legs;
    uint64_t count;
    struct buf key;

    /* Sessions whose parties have yet to be brought up to date, oldest first; see sessions.c. */
    struct session *changed[CHANGES_HELD];
    size_t change_count;
};

/* Each returns a new reference. A session is joined by the INVITE that a B2BUA sends for it. */
struct session *session_open(struct sessions *sessions, const struct record *record);
struct session *session_join(struct sessions *sessions, const struct sip_msg *invite,
                             struct leg_keys keys);
void session_release(struct sessions *sessions, struct session *session);

/* Notes the node that an initial INVITE went to, from which the next leg would come. */
void session_expect_leg(struct sessions *sessions, struct session *session, struct leg_keys keys);

/* Whether an INVITE of a ringing session is for another user; and making that user the session's.
 */
bool session_has_other_target(struct sessions *sessions, const struct session *session,
                              const struct sip_msg *invite);
void session_retarget(struct sessions *sessions, struct session *session,
                      const struct sip_msg *invite);

/* Counts the session among its parties' calls, as the latest; or no longer. It has stopped ringing.
 */
void session_set_engaged(struct sessions *sessions, struct session *session, bool engaged);

/* How many calls the called user is in, and the user's place in the latest of them. */
size_t session_rivals(struct sessions *sessions, const struct session *session,
                      const struct presence **latest);

void sessions_free(struct sessions *sessions);

#endif
