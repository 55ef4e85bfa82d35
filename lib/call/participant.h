/*
 * A user's part in one call. It is read on the leg nearest to that user, and listed among the
 * user's calls while it lasts. The call owns it.
 */
#ifndef MMTEL_CALL_PARTICIPANT_H
#define MMTEL_CALL_PARTICIPANT_H

#include "call/call.h"

enum participation {
    PARTICIPATION_OVER,
    PARTICIPATION_EARLY,   /* the user's phone rings, or has only just dialled */
    PARTICIPATION_CALLING, /* the user hears the other phone ring */
    PARTICIPATION_ANSWERED,
};

/* A caller is known by From, by the asserted identity and by the phone's contact. */
enum { PARTICIPANT_IDENTITIES = 3 };

struct participant {
    struct participant *next;
    struct call *call;
    const struct invite *invite; /* the hop nearest to the user */
    struct dialog *dialog;       /* NULL until it is answered */
    enum side side;
    enum participation state;
    uint64_t since;           /* the order of the message that last began, answered or resumed it */
    struct moment held, left; /* the user's latest hold that was not refused; and the end */
    struct participant_listing {
        struct link link;
        struct user *user; /* NULL in those that are not used */
        struct participant *participant;
    } listings[PARTICIPANT_IDENTITIES];
};

/*
 * Brings the participants up to date with the call's INVITEs and dialogs. A new callee can come
 * only from the INVITE that has `changed`, which may be NULL.
 */
void participants_update(struct users *users, struct call *call, struct invite *changed,
                         const struct moment *now);

/* Makes it the latest of its user's calls. */
void participant_resume(struct participant *participant, const struct moment *now);

/* Takes them all off their users' lists. They stay with the call. */
void participants_unlist(struct users *users, struct call *call);

/* Sets a new INVITE's `busy_calls` and `active`, whose call gets a reference. */
void participants_find_active(const struct users *users, struct invite *invite);

/* The callee whose phone answered through a dialog, or else the one that answered first; or NULL.
 */
struct participant *participant_answering(const struct call *call, const struct dialog *dialog);

/* The user at one side of a dialog, however many legs away; or NULL. */
struct participant *participant_on_side(const struct call *call, const struct dialog *dialog,
                                        enum side side);

/* Whether what comes from an address on the user's own leg is the user's, and no proxy's. */
bool participant_is_at(const struct participant *user, const struct node_address *sender);

span participant_uri(const struct participant *participant);

#endif
