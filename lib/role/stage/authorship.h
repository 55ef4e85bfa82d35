/*
 * Tells a node's own messages from those that came to it. An envelope says which; a bare message
 * has just arrived, unless it can only be the node's own. It must see the node's messages in order.
 */
#ifndef MMTEL_ROLE_STAGE_AUTHORSHIP_H
#define MMTEL_ROLE_STAGE_AUTHORSHIP_H

#include "base/table/map.h"
#include "role/route.h"
#include "sip/record.h"

/* All zeros but the first two is ready. */
struct authorship {
    const struct routing *routing;
    bool is_proxy;
    struct map facts;
    struct buf key;
};

/*
 * A handset's earlier calls may be typed from either side, so it first finds out who its user is:
 * the one given, the sender of its own messages, the one to whom an open request has come, or the
 * maker of an emergency call. The survey must see the node's messages from the last to the first.
 */
void authorship_add_user(struct authorship *authorship, span user);
void authorship_survey(struct authorship *authorship, const struct sip_msg *msg,
                       const struct envelope *envelope);

bool authorship_is_own(struct authorship *authorship, const struct sip_msg *msg,
                       const struct envelope *envelope);
void authorship_free(struct authorship *authorship);

#endif
