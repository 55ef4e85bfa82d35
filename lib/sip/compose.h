/* New messages that follow from another, by the rules of RFC 3261. Each starts the draft afresh. */
#ifndef MMTEL_SIP_COMPOSE_H
#define MMTEL_SIP_COMPOSE_H

#include "sip/draft.h"

enum { SIP_INITIAL_MAX_FORWARDS = 70 };

/* The values that every request needs (8.1.1). `route` may be empty. */
struct sip_request {
    span method, uri, via, route, from, to, call_id;
    uint32_t cseq;
};

void sip_compose_request(struct sip_draft *draft, const struct sip_request *request);

/* 8.2.6: a response with no body. `to_tag` is added if the request's To has none. */
void sip_compose_response(struct sip_draft *draft, const struct sip_msg *request, unsigned status,
                          span to_tag);

/* 9.1 */
void sip_compose_cancel(struct sip_draft *draft, const struct sip_msg *invite);

/* 17.1.1.3: the ACK of a failure, which is part of the INVITE's transaction. */
void sip_compose_failure_ack(struct sip_draft *draft, const struct sip_msg *invite,
                             const struct sip_msg *response);

#endif
