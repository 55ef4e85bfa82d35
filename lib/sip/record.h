/*
 * A message with what is known of its journey, and the sink to which every reader hands it.
 * What a sink is given lasts only until it returns.
 */
#ifndef MMTEL_SIP_RECORD_H
#define MMTEL_SIP_RECORD_H

#include "base/endpoint.h"
#include "base/timestamp.h"
#include "sip/message.h"

enum transport {
    TRANSPORT_UNKNOWN,
    TRANSPORT_UDP,
    TRANSPORT_TCP,
    TRANSPORT_TLS,
    TRANSPORT_SCTP,
    TRANSPORT_WS,
    TRANSPORT_WSS
};

struct envelope {
    bool present; /* false for a bare message, of which nothing below is known */
    enum transport transport;
    timestamp time;
    uint64_t frame; /* from 1; 0 if it is not known */
    struct endpoint from, to;
    span extra; /* KEY=VALUE pairs that we do not know, to be passed on */
};

#define NO_ENVELOPE ((struct envelope){.time = NO_TIME})

/* As good as assigning NO_ENVELOPE, and faster: the room for names is left as it is. */
static inline void envelope_clear(struct envelope *envelope)
{
    envelope->present = false;
    envelope->transport = TRANSPORT_UNKNOWN;
    envelope->time = NO_TIME;
    envelope->frame = 0;
    endpoint_clear(&envelope->from);
    endpoint_clear(&envelope->to);
    envelope->extra = NO_SPAN;
}

/* What had to be repaired to put typed or pasted text into wire form. */
enum repair {
    REPAIR_LAYOUT = 1 << 0, /* line ends, prefixes, spacing or wrapping */
    REPAIR_NO_LENGTH = 1 << 1,
    REPAIR_PLACEHOLDER_LENGTH = 1 << 2, /* it was not a number */
    REPAIR_WRONG_LENGTH = 1 << 3,       /* it was a number, and not the body's */
};

struct record {
    struct envelope envelope;
    const struct sip_msg *msg;
    uint64_t line;    /* of its start line in text, from 1; 0 in a capture */
    unsigned repairs; /* a set of enum repair */
};

struct problem {
    bool is_trouble;      /* the input is cut off, damaged or refused: exit status 2 */
    uint64_t frame, line; /* 0 where it does not apply */
    const char *text;
};

struct sink {
    void *context;
    void (*message)(void *context, const struct record *record);
    void (*note)(void *context, span text); /* a trace's line, after its "#" and without its end */
    void (*problem)(void *context, const struct problem *problem);
};

/* Formats `problem.text` and hands the problem over. */
void sink_report(const struct sink *sink, struct problem problem, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* In lower case, and "-" for unknown. Parsing takes any case. */
const char *transport_name(enum transport transport);
bool transport_parse(span name, enum transport *transport);

/* How much room a copy takes, message included; and the copy. Both are aligned for a span. */
size_t record_copy_size(const struct record *record);
struct record *record_copy(void *room, const struct record *record);

/* A copy, message included, that lasts as long as the arena. */
struct record *record_keep(struct arena *arena, const struct record *record);

#endif
