/*
 * The strict grammar of header values (RFC 3261 25.1), in one pass and with no allocation. Each
 * function takes one value from the scan, and is false if it has noted a flaw.
 */
#ifndef MMTEL_CHECK_GRAMMAR_H
#define MMTEL_CHECK_GRAMMAR_H

#include "base/span.h"

struct flaw {
    span seen;
    const char *due; /* NULL if there is no flaw */
};

struct scan {
    span rest;
    struct flaw flaw;    /* what stopped it */
    struct flaw blemish; /* the first departure that leaves the meaning plain */
};

/* These note what was seen and what was due. The first returns false. */
bool scan_fail(struct scan *scan, span seen, const char *due);
void scan_blemish(struct scan *scan, span seen, const char *due);

/* Judges a URI that has been taken already. */
bool scan_uri(struct scan *scan, span uri);

bool scan_address(struct scan *scan);
bool scan_bracketed_address(struct scan *scan);
bool scan_contact(struct scan *scan);
bool scan_via(struct scan *scan);
bool scan_call_id(struct scan *scan);
bool scan_cseq(struct scan *scan);
bool scan_hop_count(struct scan *scan);
bool scan_number(struct scan *scan);
bool scan_interval(struct scan *scan);
bool scan_token(struct scan *scan);
bool scan_token_with_params(struct scan *scan);
bool scan_media_type(struct scan *scan);
bool scan_date(struct scan *scan);
bool scan_warning(struct scan *scan);

#endif
