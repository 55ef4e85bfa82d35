#include "capture/tls/key_log.h"

#include "base/table/hash.h"

static const char *const key_log_labels[] = {
    [KEY_LOG_MASTER] = "CLIENT_RANDOM",
    [KEY_LOG_CLIENT_HANDSHAKE] = "CLIENT_HANDSHAKE_TRAFFIC_SECRET",
    [KEY_LOG_SERVER_HANDSHAKE] = "SERVER_HANDSHAKE_TRAFFIC_SECRET",
    [KEY_LOG_CLIENT_TRAFFIC] = "CLIENT_TRAFFIC_SECRET_0",
    [KEY_LOG_SERVER_TRAFFIC] = "SERVER_TRAFFIC_SECRET_0",
};

uint64_t key_log_name(enum key_log_label label, span identifier)
{
    return hash_keyed(label, identifier);
}

void key_log_add(struct key_log *log, uint64_t name, const struct secret *secret)
{
    struct secret *filed =
        map_obtain(&log->secrets, (span){(const char *)&name, sizeof name}, sizeof *filed);
    *filed = *secret;
    log->count++;
}

const struct secret *key_log_find(const struct key_log *log, uint64_t name)
{
    return map_find(&log->secrets, (span){(const char *)&name, sizeof name});
}

static bool add_logged_secret(struct key_log *log, enum key_log_label label, span identifier_digits,
                              span secret_digits, struct error *error)
{
    enum { SHA256_SIZE = 32, SHA384_SIZE = 48 };
    struct secret identifier, secret;
    if (!secret_from_hex(&identifier, identifier_digits) ||
        (label != KEY_LOG_RESUMPTION && identifier.size != TLS_RANDOM_SIZE))
        return fail(error, "the client's random is not 64 hexadecimal digits");
    if (!secret_from_hex(&secret, secret_digits) ||
        (secret.size != SHA256_SIZE && secret.size != SHA384_SIZE))
        return fail(error, "the secret is not 64 or 96 hexadecimal digits");
    key_log_add(log, key_log_name(label, secret_span(&identifier)), &secret);
    return true;
}

bool key_log_add_line(struct key_log *log, span line, struct error *error)
{
    const span label = span_cut_word(&line);
    span identifier = span_cut_word(&line), secret = span_cut_word(&line);
    for (enum key_log_label i = 0; i < COUNT_OF(key_log_labels); i++)
        if (span_is(label, key_log_labels[i]))
            return add_logged_secret(log, i, identifier, secret, error);

    /* `openssl sess_id -outform nss` writes "RSA Session-ID:... Master-Key:...". */
    if (span_is(span_cut(&identifier, ':'), "Session-ID") &&
        span_is(span_cut(&secret, ':'), "Master-Key"))
        return add_logged_secret(log, KEY_LOG_RESUMPTION, identifier, secret, error);

    /* The other secrets that libraries log, such as the exporter's, protect no SIP. */
    return span_find(label, SPAN("_SECRET")) || span_is(label, "RSA") ||
           span_starts(label, "ECH_") ||
           fail(error, "expected a label such as CLIENT_RANDOM, a random and a secret");
}

void key_log_free(struct key_log *log)
{
    map_free(&log->secrets);
}
