/*
 * One SIP message: its start line, an index of its header fields, and its body. Values are decoded
 * on demand (sip/fields.h), so a bad field costs only itself. Every view is of the parsed bytes and
 * lasts as long as they do. All zeros is a message ready for parsing; its index is used again by
 * each parse, and released by sip_msg_free().
 */
#ifndef MMTEL_SIP_MESSAGE_H
#define MMTEL_SIP_MESSAGE_H

#include "base/arena.h"
#include "base/error.h"
#include "sip/header.h"

enum sip_method {
    SIP_OTHER_METHOD,
    SIP_INVITE,
    SIP_ACK,
    SIP_BYE,
    SIP_CANCEL,
    SIP_PRACK,
    SIP_UPDATE,
    SIP_OPTIONS,
    SIP_REGISTER
};

/* Departures from the framing of RFC 3261 7. A message with none is in wire form. */
enum sip_flaw {
    SIP_FLAW_BARE_LF = 1 << 0,
    SIP_FLAW_STRAY_LINE = 1 << 1,
    SIP_FLAW_NO_EMPTY_LINE = 1 << 2,
    SIP_FLAW_NO_LENGTH = 1 << 3,  /* which a datagram may lack */
    SIP_FLAW_BAD_LENGTH = 1 << 4, /* not a number, or two that differ */
    SIP_FLAW_SHORT_BODY = 1 << 5,
    SIP_FLAW_EXCESS = 1 << 6, /* bytes follow the body; they are in `raw` only */
};

struct sip_msg {
    span raw;
    span start_line; /* without its line end */
    bool is_request;
    span method_name; /* absent in a response */
    span uri;         /* absent in a response */
    span version;
    unsigned status; /* 0 in a request, and where the code is not three digits */
    span phrase;

    /* A request's own method, or the one in a response's CSeq. */
    enum sip_method method;
    uint32_t cseq;
    span cseq_method; /* absent if CSeq is missing or cannot be read */

    struct sip_header *headers;
    size_t header_count, header_capacity;
    uint16_t first[SIP_H_COUNT]; /* 1 + the index of the first field of each kind */
    bool is_folded;              /* some field takes more than one line */

    const char *headers_end; /* where the empty line starts */
    span body;
    uint64_t declared_length; /* Content-Length, if it is there and a number */
    unsigned flaws;
    uint64_t parses; /* so far, which tells a framer whether the index is still its own */
};

enum sip_framing {
    SIP_WHOLE,
    SIP_INCOMPLETE, /* more bytes could make it a message */
    SIP_NOT_SIP,
    SIP_TOO_LARGE, /* it is SIP, past MAX_MESSAGE_SIZE or MAX_HEADERS */
};

/*
 * Whether `bytes` begin with a request or status line: SIP_WHOLE, SIP_INCOMPLETE or SIP_NOT_SIP.
 * Odd spacing, URIs, versions and codes pass here, so that the checker gets to see them.
 */
enum sip_framing sip_match_start_line(span bytes);

/* Parses bytes that are one message, such as a datagram. It never answers SIP_INCOMPLETE. */
enum sip_framing sip_parse(struct sip_msg *msg, span bytes);

/* How far a stream has been looked at, so that a slow one is not scanned again. Starts as zeros. */
struct sip_framer {
    size_t scanned, needed;
    uint64_t parse; /* the one that found what is `needed` */
    bool started;
};

/*
 * Parses the message at the start of a stream, by RFC 3261 18.3; `msg->raw` is then what it takes
 * up. With no usable Content-Length it has no body. After SIP_INCOMPLETE, call again with the same
 * `msg`, which may have served others, and the same bytes and more, which may have moved. Any other
 * answer resets the framer.
 */
enum sip_framing sip_frame(struct sip_framer *framer, struct sip_msg *msg, span stream);

/* Points every view at a new place of the same bytes. */
void sip_msg_move(struct sip_msg *msg, const char *to);

/* The words for SIP_TOO_LARGE. */
void sip_explain_too_large(struct error *error);

/* A copy, bytes included, that lasts as long as the arena and needs no sip_msg_free(). */
const struct sip_msg *sip_msg_keep(struct arena *arena, const struct sip_msg *msg);

void sip_msg_free(struct sip_msg *msg);

static inline bool sip_is_request(const struct sip_msg *msg, enum sip_method method)
{
    return msg->is_request && msg->method == method;
}

static inline bool sip_is_response(const struct sip_msg *msg, enum sip_method method,
                                   unsigned status)
{
    return msg->status == status && msg->method == method;
}

static inline bool sip_is_success(unsigned status)
{
    return status >= 200 && status < 300;
}

/* The first field of a kind, and the next of the same kind; NULL when there is none. */
static inline const struct sip_header *sip_first(const struct sip_msg *msg, enum sip_header_id id)
{
    return msg->first[id] ? &msg->headers[msg->first[id] - 1] : NULL;
}

static inline const struct sip_header *sip_next(const struct sip_msg *msg,
                                                const struct sip_header *header)
{
    for (const struct sip_header *next = header + 1; next < msg->headers + msg->header_count;
         next++)
        if (next->id == header->id)
            return next;
    return NULL;
}

#define SIP_EACH_HEADER(header, msg, id)                                   \
    for (const struct sip_header *(header) = sip_first(msg, id); (header); \
         (header) = sip_next(msg, header))

/* The value of the first field of a kind; absent if there is none. */
static inline span sip_value(const struct sip_msg *msg, enum sip_header_id id)
{
    return msg->first[id] ? msg->headers[msg->first[id] - 1].value : NO_SPAN;
}

#endif
