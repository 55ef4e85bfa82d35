/*
 * What the call model reads from a message. It is a fraction of the message's size, and so can wait
 * its turn while frames are put in order. Tags, branches and identifiers are keyed hashes, and 0
 * stands for none. Views are of the message until call_message_keep() copies them.
 */
#ifndef MMTEL_CALL_MESSAGE_H
#define MMTEL_CALL_MESSAGE_H

#include "base/pool.h"
#include "call/address.h"
#include "call/media.h"
#include "call/party.h"
#include "sip/record.h"

/* Where a message stands in the trace. All zeros is something that has not been seen. */
struct moment {
    uint64_t order;       /* from 1, among the messages in order of time */
    timestamp time;       /* or NO_TIME */
    uint64_t frame, line; /* 0 where it is not known */
};

/* The time from one moment to another; NO_TIME unless both were seen and have a time. */
static inline timestamp moment_between(const struct moment *start, const struct moment *end)
{
    return !start->order || !end->order || start->time == NO_TIME || end->time == NO_TIME
               ? NO_TIME
               : end->time - start->time;
}

/* Whether `first` was seen, and `second` later or not at all. */
static inline bool moment_precedes(const struct moment *first, const struct moment *second)
{
    return first->order && (!second->order || first->order < second->order);
}

/* The identifiers that the legs of one call may share. */
enum shared_id { SHARED_ICID, SHARED_SESSION, SHARED_REMOTE_SESSION, SHARED_X_CID, SHARED_COUNT };

/* The texts that are kept of every message. */
enum message_text {
    MESSAGE_CALL_ID,
    MESSAGE_FROM, /* the whole values of these two fields */
    MESSAGE_TO,
    MESSAGE_MEDIA, /* the media types of its SDP, each followed by a space */
    MESSAGE_TEXT_COUNT
};

/* And the URIs that are kept of an initial INVITE. */
enum invite_uri {
    INVITE_REQUEST_URI,
    INVITE_CONTACT,      /* if it has a user part */
    INVITE_ASSERTED,     /* the caller according to the network */
    INVITE_CALLED_PARTY, /* P-Called-Party-ID */
    INVITE_ORIGINAL,     /* the first target, by History-Info or Diversion */
    INVITE_RETARGETED,   /* the latest target that History-Info gives as another user */
    INVITE_URI_COUNT
};

/* What else is read from an initial INVITE. */
struct invite_fields {
    uint64_t media_address; /* a hash of where its first stream is to be sent */
    uint8_t diversions;     /* how many it says that the call has had */
    bool has_credentials, has_replaces;
    uint8_t serves; /* an enum served_user */
};

struct call_message {
    struct moment at;
    struct node_address sender, receiver;
    uint64_t leg; /* see call_message_leg() */
    uint64_t from_tag, to_tag;
    uint64_t branch, upper_branch; /* of the first Via, and of a request's second */
    uint64_t shared_ids[SHARED_COUNT];
    struct media_message media; /* which has the method, CSeq and status */
    uint32_t rseq;
    uint16_t sip_cause, q850_cause; /* of Reason */
    uint8_t via_count;              /* of a request */
    bool is_refer;
    uint8_t signs;               /* see struct model */
    struct invite_fields invite; /* of an initial INVITE */
    span texts[MESSAGE_TEXT_COUNT];
    span *uris; /* by enum invite_uri; NULL unless it is an initial INVITE */
};

static inline bool call_message_is_request(const struct call_message *message,
                                           enum sip_method method)
{
    return message->media.is_request && message->media.method == method;
}

/* A hash of the Call-ID, or of what the messages of a transaction share if that is empty. */
uint64_t call_message_leg(const struct sip_msg *msg);

/* All zeros is ready. */
struct call_reader {
    struct map node_names;
    struct buf media_types;
    span uris[INVITE_URI_COUNT];
};

/*
 * Sets all but `at.order` and `signs`. `leg` is the call_message_leg() of the record. The views
 * last until the message or the next call.
 */
void call_message_read(struct call_reader *reader, const struct record *record, uint64_t leg,
                       struct call_message *message);
void call_reader_free(struct call_reader *reader);

/* How much room the texts take; and their copying into it, which is aligned for a span. */
size_t call_message_text_size(const struct call_message *message);
void call_message_keep(struct call_message *message, char *room);

#endif
