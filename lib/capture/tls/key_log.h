/* The secrets of TLS connections, from a key log in the format of NSS (RFC 9850). */
#ifndef MMTEL_CAPTURE_TLS_KEY_LOG_H
#define MMTEL_CAPTURE_TLS_KEY_LOG_H

#include "base/error.h"
#include "base/table/map.h"
#include "capture/cipher.h"

enum { TLS_RANDOM_SIZE = 32 };

enum key_log_label {
    KEY_LOG_MASTER, /* up to TLS 1.2. This and the next four are filed under the client's random. */
    KEY_LOG_CLIENT_HANDSHAKE,
    KEY_LOG_SERVER_HANDSHAKE,
    KEY_LOG_CLIENT_TRAFFIC,
    KEY_LOG_SERVER_TRAFFIC,
    KEY_LOG_RESUMPTION, /* a master secret, filed under a session ID or a ticket */
};

/* All zeros is an empty log. */
struct key_log {
    struct map secrets;
    size_t count;
};

/* Adds the secret of a line that is neither empty nor a comment. The error never quotes the line.
 */
bool key_log_add_line(struct key_log *log, span line, struct error *error);

/* The name under which the secret for a random, a session ID or a ticket is filed. */
uint64_t key_log_name(enum key_log_label label, span identifier);

void key_log_add(struct key_log *log, uint64_t name, const struct secret *secret);

/* NULL if there is none. It lasts as long as the log. */
const struct secret *key_log_find(const struct key_log *log, uint64_t name);

void key_log_free(struct key_log *log);

#endif
