/*
 * Taking the message that starts on the next line, as it lies or mended, and handing it to the
 * sink. A taker starts as zeros but for its first two members, and keeps its buffers between calls.
 */
#ifndef MMTEL_TEXT_TAKE_H
#define MMTEL_TEXT_TAKE_H

#include "text/banner.h"
#include "text/gather.h"
#include "text/text.h"

struct taker {
    const struct sink *sink;
    struct text_summary *summary;
    struct calendar calendar;
    struct sip_msg msg;
    struct page page;
    struct gathered gathered;
    struct buf mended;
};

/* What stood before the message. */
struct origin {
    struct banner banner;
    bool in_trace; /* the banner is an envelope line, whose size is its bytes= key */
    bool in_log;   /* a banner has been seen, if not for this message */
    bool may_grow; /* the text is a stream so far, and later packets may add to it */
};

enum taken {
    TAKEN_NOTHING, /* no message starts here */
    TAKEN_MESSAGE, /* or one that was reported as trouble */
    TAKEN_NOT_YET, /* only if it `may_grow` */
};

/* Only a message in wire form, which takes no copy. */
bool take_wire_form(struct taker *taker, struct lines *lines, const struct origin *origin);

/* A message in any other form. */
enum taken take_mended(struct taker *taker, struct lines *lines, const struct origin *origin);

/* Both are trouble, and show that the text is SIP. */
void report_cut_off(const struct taker *taker, uint64_t line);
void refuse_too_large(const struct taker *taker, uint64_t line);

void taker_free(struct taker *taker);

#endif
