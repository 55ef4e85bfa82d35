/* The parts of a body, through nested multiparts (RFC 2046 5.1, RFC 5621). Views are of the
 * message. */
#ifndef MMTEL_SIP_BODY_BODY_H
#define MMTEL_SIP_BODY_BODY_H

#include "base/bounds.h"
#include "sip/message.h"

#define SDP_MEDIA_TYPE "application/sdp"

struct sip_part {
    span headers;     /* its header lines; absent for the message's own body */
    span type;        /* the values, with parameters, of Content-Type */
    span disposition; /* and of Content-Disposition; absent if they are */
    span content;
    span extent;         /* from its delimiter line to the next one */
    size_t depth;        /* 0 for the message's own body */
    bool is_multipart;   /* its own parts come next in the walk */
    bool is_alternative; /* it is one of a multipart/alternative */
};

/* A walk over the body and all that it holds, each multipart before its parts. */
struct sip_parts {
    const struct sip_msg *msg;
    bool started;
    const char *fault; /* the first defect met, in words; the walk goes on where it can */
    size_t depth;
    struct sip_multipart {
        span boundary;
        span rest; /* from the next delimiter line on */
        bool is_alternative;
    } open[MAX_MULTIPART_DEPTH];
};

void sip_parts_start(struct sip_parts *parts, const struct sip_msg *msg);
bool sip_parts_next(struct sip_parts *parts, struct sip_part *part);

/* Whether a Content-Type value names `media_type`, whatever its case and parameters. */
bool sip_type_is(span content_type, const char *media_type);

/* RFC 3459 3.4: only handling=optional lets a receiver pass over a part. */
bool sip_part_is_optional(const struct sip_part *part);

/* Finds the session description. A body that starts as one counts even if its type is missing. */
bool sip_find_sdp(const struct sip_msg *msg, struct sip_part *part);

/* Its text; absent if there is none. */
span sip_sdp_text(const struct sip_msg *msg);

/* False if its multiparts are nested past the limit, so that a walk misses some of its parts. */
bool sip_body_is_readable(const struct sip_msg *msg, struct error *error);

#endif
