#include "capture/tls/session.h"

#include <stdlib.h>

#include "base/table/hash.h"

/* Leaves it as it was before its first record. */
static void reset_session(struct decoder *decoder, struct tls_session *session)
{
    for (int side = 0; side < 2; side++) {
        const struct packet packet = {.decoder = decoder,
                                      .ends = {session->ends[side], session->ends[!side]},
                                      .frame = session->failed_frame};
        if (session->directions[side].unexplained)
            tls_name_session(&packet, session, side);
        free(session->directions[side].epochs);
    }
    *session =
        (struct tls_session){.entry = session->entry, .ends = {session->ends[0], session->ends[1]}};
}

static void release_session(struct decoder *decoder, struct store_entry *entry,
                            enum release_cause cause)
{
    (void)cause; /* a later record is named for its missing handshake */
    reset_session(decoder, CONTAINER_OF(entry, struct tls_session, entry));
    store_discard(&decoder->store, entry);
}

struct tls_session *tls_session_for(const struct packet *packet, int *side)
{
    struct store *store = &packet->decoder->store;
    *side = memcmp(&packet->ends[FROM], &packet->ends[TO], sizeof *packet->ends) > 0;
    const struct packet_end ends[2] = {packet->ends[*side], packet->ends[!*side]};
    const uint64_t name = hash_keyed(0, (span){(const char *)ends, sizeof ends});
    struct tls_session *session = CONTAINER_OF(
        store_obtain(store, name, release_session, sizeof *session), struct tls_session, entry);
    memcpy(session->ends, ends, sizeof ends);
    return session;
}

void tls_session_touch(struct decoder *decoder, struct tls_session *session)
{
    const bool has_keys = session->directions[0].epochs || session->directions[1].epochs;
    const bool is_lasting = (has_keys || tls_session_is_sip(session)) && !session->is_closing;
    store_update(&decoder->store, &session->entry, is_lasting ? QUEUE_SESSIONS : QUEUE_IDLE_STREAMS,
                 sizeof *session + (has_keys ? 2 * sizeof(struct tls_epochs) : 0));
}

const struct secret *tls_session_secret(const struct key_log *log,
                                        const struct tls_session *session, enum key_log_label label)
{
    const span random = {session->client.random, TLS_RANDOM_SIZE};
    return session->has_client_hello ? key_log_find(log, key_log_name(label, random)) : NULL;
}

/* Some libraries log a master secret only for the handshake that made it, not for a resumption. */
static const struct secret *master_secret_of(const struct key_log *log,
                                             const struct tls_session *session)
{
    const uint64_t resumed[] = {session->server.session_id, session->client.ticket,
                                session->client.session_id};
    const struct secret *master = tls_session_secret(log, session, KEY_LOG_MASTER);
    for (size_t i = 0; i < COUNT_OF(resumed) && !master; i++)
        master = resumed[i] ? key_log_find(log, resumed[i]) : NULL;
    return master;
}

bool tls_session_has_secret(const struct key_log *log, const struct tls_session *session)
{
    return session->is_proven ||
           (log->count && (tls_session_secret(log, session, KEY_LOG_CLIENT_TRAFFIC) ||
                           tls_session_secret(log, session, KEY_LOG_SERVER_TRAFFIC) ||
                           master_secret_of(log, session)));
}

static void file_for_resumption(struct key_log *log, const struct tls_session *session,
                                uint64_t name)
{
    const struct secret *master = master_secret_of(log, session);
    if (master && name)
        key_log_add(log, name, master);
}

static struct tls_epochs *epochs_to_fill(struct tls_direction *direction)
{
    direction->awaits_keys = false;
    if (!direction->epochs)
        direction->epochs = mem_alloc(sizeof *direction->epochs);
    return direction->epochs;
}

void tls_session_derive_keys(struct key_log *log, struct tls_session *session, int side)
{
    struct tls_direction *direction = &session->directions[side];
    const struct tls_server_hello *server = &session->server;
    const struct tls_suite *suite = direction->awaits_keys ? tls_suite_find(server->suite) : NULL;
    const bool is_client = side == session->client_side;
    if (!suite || server->is_compressed || !session->has_client_hello)
        return;
    if (server->version != TLS_1_3) {
        const struct secret *master = master_secret_of(log, session);
        if (master)
            epochs_to_fill(direction)->next =
                tls_epoch_from_master(master, &session->client, server, is_client);
        return;
    }
    const struct secret *handshake = tls_session_secret(
        log, session, is_client ? KEY_LOG_CLIENT_HANDSHAKE : KEY_LOG_SERVER_HANDSHAKE);
    const struct secret *traffic = tls_session_secret(
        log, session, is_client ? KEY_LOG_CLIENT_TRAFFIC : KEY_LOG_SERVER_TRAFFIC);
    if (traffic)
        *epochs_to_fill(direction) =
            (struct tls_epochs){.current = tls_epoch_from_traffic_secret(handshake, suite),
                                .next = tls_epoch_from_traffic_secret(traffic, suite)};
}

/*
 * An encrypted hello is a renegotiation, and the old keys go on for a while. A second one in the
 * clear either answers a HelloRetryRequest, with the same random, or starts another connection.
 */
static void note_client_hello(struct decoder *decoder, struct tls_session *session, int side,
                              const struct tls_client_hello *hello, bool was_encrypted)
{
    if (!was_encrypted && session->has_client_hello &&
        memcmp(hello->random, session->client.random, TLS_RANDOM_SIZE) != 0)
        reset_session(decoder, session);
    session->client = *hello;
    session->client_side = side;
    session->has_client_hello = true;
}

bool tls_session_read_handshake(struct decoder *decoder, struct tls_session *session, int side,
                                span content, bool was_encrypted)
{
    struct key_log *log = &decoder->keys->tls;
    struct tls_client_hello client;
    if (tls_parse_client_hello(content, &client)) {
        note_client_hello(decoder, session, side, &client, was_encrypted);
        return true;
    }
    if (tls_parse_server_hello(content, &session->server)) {
        session->directions[0].awaits_keys = session->directions[1].awaits_keys = true;
        if (tls_session_secret(log, session, KEY_LOG_MASTER))
            file_for_resumption(log, session, session->server.session_id);
        return true;
    }
    const uint64_t ticket = session->server.version == TLS_1_3 ? 0 : tls_parse_ticket(content);
    file_for_resumption(log, session, ticket);
    return ticket != 0;
}
