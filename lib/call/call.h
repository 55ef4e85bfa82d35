/*
 * One call: all that shares a Call-ID, as seen at any number of hops. The tracker owns it. A call
 * lasts until the tracker releases it; its dialogs, transactions and hops, until the next message,
 * since old ones make way for new. Each has room at its end for plain state of the tracker's user.
 * Tags and branches are kept as hashes; 0 stands for none.
 */
#ifndef MMTEL_CALL_CALL_H
#define MMTEL_CALL_CALL_H

#include <stdalign.h>

#include "base/list.h"
#include "base/pool.h"
#include "base/table.h"
#include "call/media.h"
#include "sip/record.h"

/* A request and its responses between two neighbouring nodes: one Via branch. */
struct hop {
    struct hop *next;
    uint64_t branch;
    uint32_t last_response; /* a fingerprint */
    uint16_t final_status;  /* the first, or 0 */
    uint8_t depth;          /* of an initial INVITE: how many Via values it has here */
    bool request_seen, provisional_seen, cancelled;
    alignas(uint64_t) char state[];
};

/* A request from end to end, through every hop and fork. ACK belongs to its INVITE. */
struct transaction {
    struct transaction *next;
    struct hop *hops;
    uint64_t from_tag, to_tag;
    uint32_t cseq;
    uint32_t seen[6]; /* fingerprints of the latest distinct responses and ACKs */
    uint8_t seen_count;
    uint8_t method; /* an enum sip_method */
    bool initial;   /* an INVITE outside a dialog */
    bool request_seen;
    bool pending; /* initial, and neither answered nor failed at all of its outermost hops */
    alignas(uint64_t) char state[];
};

struct dialog {
    struct dialog *next;
    uint64_t tags[2]; /* by side */
    struct media media;
    bool joined; /* the trace lacks its first INVITE, so the sides may be the other way round */
    bool ended;
    alignas(uint64_t) char state[];
};

enum call_phase { CALL_RINGING, CALL_ANSWERED, CALL_ENDED, CALL_PHASE_COUNT };

struct call {
    struct table_node node;
    struct link by_age;
    timestamp last_seen;
    uint64_t last_message; /* by the tracker's count */
    span id;
    struct transaction *transactions; /* newest first */
    struct dialog *dialogs;           /* newest first */
    char *room, *end;                 /* what is left of its own block, for its first parts */
    const void *companion; /* what the user keeps elsewhere, to be fetched with the rest */
    struct offer opening;  /* of the latest initial INVITE */
    enum call_phase phase;
    uint8_t queue; /* which of the tracker's lists it is in */
    bool kept;
    alignas(uint64_t) char state[];
};

enum copy {
    COPY_FIRST,
    COPY_OTHER_HOP, /* the same message, further along */
    COPY_REPEAT,    /* a retransmission, or the same hop at another tap */
};

/* Where a message belongs, and what it did. */
struct call_event {
    struct call *call;
    struct transaction *transaction;
    struct transaction *invite; /* the one that a CANCEL cancels, if it was seen */
    struct hop *hop;            /* NULL for the ACK of a 2xx */
    struct dialog *dialog;      /* NULL without a To tag, and for a failure that made none */
    enum side sender;
    enum copy copy;
    struct media_step media; /* only a first copy does anything */
    bool is_new_call;
    enum call_phase previous_phase;
};

/* Where a call's parts come from, and how much room its user wants in each. */
struct call_store {
    struct pool pool;
    size_t dialog_state, transaction_state, hop_state;
    uint64_t overflows; /* parts of live calls that were forgotten to keep within the limits */
};

/* The room that a call's block needs for the first transaction and dialog. */
size_t call_room(const struct call_store *store);

/* A message's tags and topmost branch, hashed. */
struct marks {
    uint64_t from, to, branch;
};

struct marks call_marks_of(const struct sip_msg *msg);

/* For the tracker: fills in the event, whose `call` is set, and releases a call's parts. */
void call_add(struct call_store *store, const struct sip_msg *msg, const struct marks *marks,
              struct call_event *event);
void call_clear(struct call_store *store, struct call *call);

#endif
