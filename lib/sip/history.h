/* Retargeting a request, with the record of it that RFC 7044 asks for. */
#ifndef MMTEL_SIP_HISTORY_H
#define MMTEL_SIP_HISTORY_H

#include "sip/draft.h"

struct retarget {
    span uri;
    bool same_user;       /* "rc" in the new entry; otherwise "mp" */
    unsigned branch;      /* which of the targets tried from here it is, from 1 */
    unsigned reason;      /* the status that ended the attempt at the old target, or 0 */
    bool hide_old_target; /* Privacy=history on the old target's entry */
};

/* Sets the Request-URI, and adds entries for the old one, if it has none, and for the new. */
void sip_retarget(struct sip_draft *draft, const struct retarget *target);

#endif
