#include "capture/esp/ims_sa.h"

#include <stdlib.h>

#include "base/table/hash.h"
#include "capture/decoder.h"

/* An SPI may be used again with new keys while the old ones still serve. */
enum { MAX_KEYS_OF_AN_SPI = 4 };

struct ims_sa {
    struct table_node node;
    struct link link;
    struct aka_keys keys;
    uint8_t algorithms; /* the row of ims_transforms that was agreed, or that last worked */
};

/* TS 33.203 annex H. The null cipher needs no key, and is not here. */
static const struct {
    const char *alg, *ealg, *digest, *cipher;
    enum esp_mode mode;
    uint8_t key_size, iv_size, icv_size;
} ims_transforms[] = {
    {"hmac-sha-1-96", "aes-cbc", "SHA1", "AES-128-CBC", ESP_CBC, 16, 16, 12},
    {"hmac-md5-96", "aes-cbc", "MD5", "AES-128-CBC", ESP_CBC, 16, 16, 12},
    {"hmac-sha-1-96", "des-ede3-cbc", "SHA1", "DES-EDE3-CBC", ESP_CBC, 24, 8, 12},
    {"hmac-md5-96", "des-ede3-cbc", "MD5", "DES-EDE3-CBC", ESP_CBC, 24, 8, 12},
    {"null", "aes-gcm", NULL, "AES-128-GCM", ESP_AEAD, 16, 8, 16},
};

uint8_t ims_algorithms(span alg, span ealg)
{
    for (size_t i = 0; i < COUNT_OF(ims_transforms); i++)
        if (span_is_nocase(alg, ims_transforms[i].alg) &&
            span_is_nocase(ealg, ims_transforms[i].ealg))
            return (uint8_t)i;
    return 0;
}

/*
 * TS 33.203 annex I. 3DES repeats the first half of CK. SHA-1 wants zeros after IK, which HMAC adds
 * by itself. The salt of GCM is the end of what the KDF of TS 33.220 B.2 makes of CK and IK.
 */
static struct esp_transform expand_aka_keys(const struct aka_keys *keys, size_t algorithms)
{
    const span ck = {keys->ck, AKA_KEY_SIZE}, ik = {keys->ik, AKA_KEY_SIZE};
    struct esp_transform transform = {.cipher = ims_transforms[algorithms].cipher,
                                      .mode = ims_transforms[algorithms].mode,
                                      .iv_size = ims_transforms[algorithms].iv_size,
                                      .icv_size = ims_transforms[algorithms].icv_size,
                                      .digest = ims_transforms[algorithms].digest};
    secret_add(&transform.integrity_key, ik);
    secret_add(&transform.key, ck);
    secret_add(&transform.key, span_head(ck, ims_transforms[algorithms].key_size - ck.len));
    if (transform.mode == ESP_AEAD) {
        const struct secret derived =
            cipher_hmac("SHA256", (span){(const char *)keys, sizeof *keys}, SPAN("\x59"),
                        SPAN("AES_GCM_SALT\x00\x0c"));
        secret_add(&transform.key,
                   span_skip(secret_span(&derived), (size_t)derived.size - ESP_SALT_SIZE));
    }
    return transform;
}

static void forget_ims_sa(struct ims_sa_table *table, struct ims_sa *sa)
{
    table_remove(&table->by_spi, &sa->node);
    list_remove(&table->by_use, &sa->link);
    free(sa);
}

void ims_sa_table_add(struct ims_sa_table *table, span handset, uint32_t spi,
                      const struct aka_keys *keys, uint8_t algorithms)
{
    const uint64_t name = hash_keyed(spi, handset);
    struct ims_sa *oldest = NULL;
    size_t count = 0;
    for (struct table_node *at = table_first(&table->by_spi, name); at; at = table_next(at)) {
        oldest = CONTAINER_OF(at, struct ims_sa, node);
        if (memcmp(&oldest->keys, keys, sizeof *keys) == 0)
            return;
        count++;
    }
    if (count == MAX_KEYS_OF_AN_SPI)
        forget_ims_sa(table, oldest);
    else if (table->by_spi.count == MAX_IMS_ASSOCIATIONS)
        forget_ims_sa(table, CONTAINER_OF(table->by_use.first, struct ims_sa, link));
    struct ims_sa *sa = mem_alloc(sizeof *sa);
    sa->keys = *keys;
    sa->algorithms = algorithms;
    table_insert(&table->by_spi, &sa->node, name);
    list_append(&table->by_use, &sa->link);
}

/* A P-CSCF may list several mechanisms and leave the choice to the handset, so all are tried. */
static enum esp_result open_with_ims_sa(struct ims_sa *sa, span packet, struct buf *out,
                                        struct esp_payload *payload)
{
    enum esp_result agreed = ESP_NO_KEY;
    for (size_t i = 0; i < COUNT_OF(ims_transforms); i++) {
        const size_t algorithms = (sa->algorithms + i) % COUNT_OF(ims_transforms);
        const struct esp_transform transform = expand_aka_keys(&sa->keys, algorithms);
        const enum esp_result result = esp_open(&transform, packet, out, payload);
        if (result == ESP_OPENED) {
            sa->algorithms = (uint8_t)algorithms;
            return result;
        }
        agreed = i == 0 ? result : agreed;
    }
    return agreed;
}

enum esp_result ims_sa_table_open(struct ims_sa_table *table, const struct packet *packet,
                                  struct buf *out, struct esp_payload *payload)
{
    enum esp_result best = ESP_NO_KEY;
    for (int end = FROM; end <= TO && table->by_spi.count; end++) {
        const uint64_t name = hash_keyed(get32(packet->bytes, 0), end_address(&packet->ends[end]));
        for (struct table_node *at = table_first(&table->by_spi, name); at; at = table_next(at)) {
            struct ims_sa *sa = CONTAINER_OF(at, struct ims_sa, node);
            const enum esp_result result = open_with_ims_sa(sa, packet->bytes, out, payload);
            if (result == ESP_OPENED) {
                list_remove(&table->by_use, &sa->link);
                list_append(&table->by_use, &sa->link);
                return result;
            }
            best = result > best ? result : best;
        }
    }
    return best;
}

void ims_sa_table_free(struct ims_sa_table *table)
{
    while (table->by_use.first)
        forget_ims_sa(table, CONTAINER_OF(table->by_use.first, struct ims_sa, link));
    table_free(&table->by_spi);
}
