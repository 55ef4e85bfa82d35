#include "capture/tls/schedule.h"

#include <openssl/core_names.h>

#include "base/library/libcrypto.h"

static OSSL_PARAM_BLD *start_kdf(const char *digest)
{
    OSSL_PARAM_BLD *builder = libcrypto()->OSSL_PARAM_BLD_new();
    if (!builder ||
        !libcrypto()->OSSL_PARAM_BLD_push_utf8_string(builder, OSSL_KDF_PARAM_DIGEST, digest, 0))
        mem_exhausted();
    return builder;
}

static void add_kdf_input(OSSL_PARAM_BLD *builder, const char *name, span value)
{
    if (!libcrypto()->OSSL_PARAM_BLD_push_octet_string(builder, name, value.ptr, value.len))
        mem_exhausted();
}

/* Frees the builder. If libcrypto refuses, `out` stays as it is, and no record will decrypt. */
static void run_kdf(const char *name, OSSL_PARAM_BLD *builder, char *out, size_t size)
{
    OSSL_PARAM *parameters = libcrypto()->OSSL_PARAM_BLD_to_param(builder);
    EVP_KDF *kdf = libcrypto()->EVP_KDF_fetch(NULL, name, NULL);
    EVP_KDF_CTX *context = libcrypto()->EVP_KDF_CTX_new(kdf);
    if (parameters && context)
        libcrypto()->EVP_KDF_derive(context, (unsigned char *)out, size, parameters);
    libcrypto()->EVP_KDF_CTX_free(context);
    libcrypto()->EVP_KDF_free(kdf);
    libcrypto()->OSSL_PARAM_free(parameters);
    libcrypto()->OSSL_PARAM_BLD_free(builder);
}

/* The key block has each kind of key twice: the client's, and then the server's. */
static struct secret cut_from_key_block(span *block, size_t size, bool is_client)
{
    struct secret key = {0};
    secret_add(&key, span_head(span_skip(*block, is_client ? 0 : size), size));
    *block = span_skip(*block, 2 * size);
    return key;
}

/* RFC 5246 6.3 */
struct tls_epoch tls_epoch_from_master(const struct secret *master,
                                       const struct tls_client_hello *client,
                                       const struct tls_server_hello *server, bool is_client)
{
    const struct tls_suite *suite = tls_suite_find(server->suite);
    char bytes[6 * MAX_SECRET_SIZE] = {0};
    span block = {bytes, sizeof bytes};
    OSSL_PARAM_BLD *builder = start_kdf(server->version < TLS_1_2 ? "MD5-SHA1" : suite->prf);
    add_kdf_input(builder, OSSL_KDF_PARAM_SECRET, secret_span(master));
    add_kdf_input(builder, OSSL_KDF_PARAM_SEED, SPAN("key expansion"));
    add_kdf_input(builder, OSSL_KDF_PARAM_SEED, (span){server->random, TLS_RANDOM_SIZE});
    add_kdf_input(builder, OSSL_KDF_PARAM_SEED, (span){client->random, TLS_RANDOM_SIZE});
    run_kdf(OSSL_KDF_NAME_TLS1_PRF, builder, bytes, sizeof bytes);

    struct tls_epoch epoch = {
        .suite = suite, .version = server->version, .encrypt_then_mac = server->encrypt_then_mac};
    epoch.mac_key = cut_from_key_block(&block, suite->mac ? suite->mac_size : 0, is_client);
    epoch.key = cut_from_key_block(&block, suite->key_size, is_client);
    epoch.iv = cut_from_key_block(&block, suite->iv_size, is_client);
    return epoch;
}

/* HKDF-Expand-Label of RFC 8446 7.1, with no context. */
static struct secret expand_label(const struct tls_suite *suite, const struct secret *secret,
                                  const char *label, uint8_t size)
{
    struct secret expanded = {.size = size};
    OSSL_PARAM_BLD *builder = start_kdf(suite->prf);
    if (!libcrypto()->OSSL_PARAM_BLD_push_int(builder, OSSL_KDF_PARAM_MODE,
                                              EVP_KDF_HKDF_MODE_EXPAND_ONLY))
        mem_exhausted();
    add_kdf_input(builder, OSSL_KDF_PARAM_KEY, secret_span(secret));
    add_kdf_input(builder, OSSL_KDF_PARAM_PREFIX, SPAN("tls13 "));
    add_kdf_input(builder, OSSL_KDF_PARAM_LABEL, span_of(label));
    run_kdf(OSSL_KDF_NAME_TLS1_3_KDF, builder, expanded.bytes, size);
    return expanded;
}

/* RFC 8446 7.3 */
struct tls_epoch tls_epoch_from_traffic_secret(const struct secret *secret,
                                               const struct tls_suite *suite)
{
    if (!secret)
        return (struct tls_epoch){0};
    return (struct tls_epoch){.suite = suite,
                              .version = TLS_1_3,
                              .key = expand_label(suite, secret, "key", suite->key_size),
                              .iv = expand_label(suite, secret, "iv", suite->iv_size),
                              .traffic_secret = *secret};
}

/* RFC 8446 7.2 */
struct tls_epoch tls_epoch_after_update(const struct tls_epoch *epoch)
{
    if (epoch->version != TLS_1_3)
        return (struct tls_epoch){0};
    const struct secret *old = &epoch->traffic_secret;
    const struct secret updated = expand_label(epoch->suite, old, "traffic upd", old->size);
    return tls_epoch_from_traffic_secret(&updated, epoch->suite);
}
