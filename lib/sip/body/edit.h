/* Edits of one part of a draft's body. A `part` is from a walk over the draft as it now is. */
#ifndef MMTEL_SIP_BODY_EDIT_H
#define MMTEL_SIP_BODY_EDIT_H

#include "sip/draft.h"

/* Adds a part, wrapping the body in multipart/mixed if need be. */
void sip_add_part(struct sip_draft *draft, const char *type, const char *disposition, span content);

/* The inverse of sip_add_part(): a wrapper that is left with one part is taken off. */
void sip_remove_part(struct sip_draft *draft, const struct sip_part *part);

void sip_replace_content(struct sip_draft *draft, const struct sip_part *part, span content);

#endif
