/*
 * The addresses and names of a trace, and which of them are one node. All zeros is ready. A node
 * stays in place until nodes_free().
 */
#ifndef MMTEL_DRAW_NODES_H
#define MMTEL_DRAW_NODES_H

#include "base/endpoint.h"
#include "base/map.h"

struct trace_node {
    struct endpoint endpoint;
    struct trace_node *host;     /* the same without a port, which may be itself */
    struct trace_node *same_as;  /* towards the port that stands for this one; NULL in that port */
    span given_name, group_name; /* the user's, for this address and for any that it stands for */
    bool is_announced;           /* a Via names this port */
    bool has_announced;          /* a request from this port has named another */
    bool is_shared;              /* a host that talks to itself, where ports tell nodes apart */
};

struct nodes {
    struct map by_address;
    struct buf key;
};

struct trace_node *nodes_obtain(struct nodes *nodes, const struct endpoint *endpoint);

/* Gives a heading to a host, a port or a named node. Names come before any joining. */
void nodes_name(struct nodes *nodes, const struct endpoint *endpoint, span name);

/* Takes note of a hop between two ends. */
void nodes_link(struct trace_node *client, struct trace_node *server);

/* Takes note that a request from `client` had `sent_by` in its Via. */
void nodes_announce(struct nodes *nodes, struct trace_node *client, struct trace_node *server,
                    const struct endpoint *sent_by);

/* Makes one node of two ports, if they are of one host. */
void nodes_join(struct trace_node *a, struct trace_node *b);

/* Adds the heading of the node's column, once the whole trace has been seen. */
void nodes_write_heading(struct buf *out, struct trace_node *node);

void nodes_free(struct nodes *nodes);

#endif
