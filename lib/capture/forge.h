/* Packets put together as the records of a pcap file, with true lengths and checksums. */
#ifndef MMTEL_CAPTURE_FORGE_H
#define MMTEL_CAPTURE_FORGE_H

#include "base/endpoint.h"
#include "base/timestamp.h"
#include "capture/wire.h"

/* The most that one packet carries over any of the transports below. */
enum {
    MAX_FORGED_PAYLOAD = UINT16_MAX - IPV4_HEADER_SIZE - UDP_HEADER_SIZE,
    MAX_FORGED_SEGMENT = 60000
};

/* Both ends are addresses of one family. */
struct hop {
    struct endpoint from, to;
    timestamp time;
};

void forge_file_header(struct buf *out);

/* At most MAX_FORGED_PAYLOAD bytes. */
void forge_udp(struct buf *out, const struct hop *hop, span payload);

/* At most MAX_FORGED_SEGMENT bytes. `flags` is a set of enum tcp_flag or enum sctp_data_flag. */
void forge_tcp(struct buf *out, const struct hop *hop, uint32_t sequence, uint32_t acknowledged,
               unsigned flags, span payload);
void forge_sctp(struct buf *out, const struct hop *hop, uint32_t tag, uint32_t tsn,
                uint16_t message_number, unsigned flags, span payload);

/* The low `size` bytes of a number, in network order. */
void forge_number(struct buf *out, uint64_t number, size_t size);

#endif
