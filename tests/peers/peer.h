/* Two other SIP parsers behind one interface. Their headers clash, so each has a file to itself. */
#ifndef MMTEL_TESTS_PEERS_PEER_H
#define MMTEL_TESTS_PEERS_PEER_H

#include <stdbool.h>
#include <stddef.h>

/* What a peer made of a message. It starts as zeros. */
struct view {
    int status; /* 0 for a request */
    char method[32], call_id[256];
    int parts, streams;
};

/* Returns NULL, or what the peer refused. `bytes` has a NUL after it. */
typedef const char *peer_parser(const char *bytes, size_t size, struct view *view);

peer_parser parse_with_osip, parse_with_sofia;

#endif
