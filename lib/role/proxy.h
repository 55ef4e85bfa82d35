/* A stateful, record-routing proxy (RFC 3261 16), with places for a service to step in. */
#ifndef MMTEL_ROLE_PROXY_H
#define MMTEL_ROLE_PROXY_H

#include "role/send.h"

struct proxy_service {
    /* A request has come, other than ACK and CANCEL. The service forwards or answers it. */
    void (*admit)(struct node *node, struct node_txn *server);
    /* The draft is about to pass on `received`. */
    void (*edit)(struct node *node, const struct node_msg *received);
    /* A provisional response or a 2xx is about to be passed on; and has been. */
    void (*relaying)(struct node *node, struct node_txn *server, const struct node_msg *response);
    void (*relayed)(struct node *node, struct node_txn *server, const struct node_msg *response);
    /* The latest attempt has failed. False leaves it to the proxy to pass that on. */
    bool (*recover)(struct node *node, struct node_txn *server);
    /* The latest attempt is under way, and timers may end it. */
    void (*watch)(struct node *node, struct node_txn *server);
};

struct proxy {
    const struct proxy_service *service;
    /* The servers that an initial request visits in turn, as filter criteria would have it.
     * NULL-ended. */
    const char *const *visits;
};

void proxy_react(struct node *node, const struct proxy *proxy, struct node_call *call);

/* Drafts the next attempt for a request; the service may edit it; and then sends it on its way. */
struct sip_draft *proxy_draft_attempt(struct node *node, const struct node_txn *server);
void proxy_send_attempt(struct node *node, const struct proxy *proxy,
                        const struct node_msg *received);

#endif
