#include "capture/esp/sa_file.h"

#include "base/table/hash.h"
#include "capture/decoder.h"
#include "capture/esp/wildcard.h"

/* The last two are only in the files of newer versions. */
enum esp_sa_column {
    SA_PROTOCOL,
    SA_SOURCE,
    SA_DESTINATION,
    SA_SPI,
    SA_ENCRYPTION,
    SA_KEY,
    SA_AUTHENTICATION,
    SA_INTEGRITY_KEY,
    SA_SEQUENCE_SIZE,
    SA_SEQUENCE_HIGH,
    SA_COLUMN_COUNT
};

struct esp_sa {
    struct table_node node;
    struct wildcard source, destination, spi;
    struct esp_transform transform;
};

/* Algorithms are known by how Wireshark's name for them starts, and the first match counts. */
static const struct esp_encryption {
    const char *name;
    const char *ciphers[3]; /* for keys of 16, 24 and 32 bytes */
    enum esp_mode mode;
    uint8_t iv_size, icv_size;
} esp_encryptions[] = {
    {"NULL", {NULL}, ESP_CBC, 0, 0},
    {"AES-CBC", {"AES-128-CBC", "AES-192-CBC", "AES-256-CBC"}, ESP_CBC, 16, 0},
    {"TripleDES-CBC", {NULL, "DES-EDE3-CBC"}, ESP_CBC, 8, 0},
    {"AES-CTR", {"AES-128-CTR", "AES-192-CTR", "AES-256-CTR"}, ESP_CTR, 8, 0},
    {"AES-GCM with 8", {"AES-128-GCM", "AES-192-GCM", "AES-256-GCM"}, ESP_AEAD, 8, 8},
    {"AES-GCM with 12", {"AES-128-GCM", "AES-192-GCM", "AES-256-GCM"}, ESP_AEAD, 8, 12},
    {"AES-GCM", {"AES-128-GCM", "AES-192-GCM", "AES-256-GCM"}, ESP_AEAD, 8, 16},
    {"ChaCha20", {NULL, NULL, "ChaCha20-Poly1305"}, ESP_AEAD, 8, 16},
};

static const struct esp_authentication {
    const char *name, *digest;
    uint8_t icv_size;
} esp_authentications[] = {
    {"NULL", NULL, 0},
    {"HMAC-MD5-96", "MD5", 12},
    {"HMAC-SHA-1-96", "SHA1", 12},
    {"HMAC-SHA-256-96", "SHA256", 12},
    {"HMAC-SHA-256-128", "SHA256", 16},
    {"HMAC-SHA-384-192", "SHA384", 24},
    {"HMAC-SHA-512-256", "SHA512", 32},
    {"MAC-RIPEMD-160-96", "RIPEMD160", 12},
    {"ANY 64", NULL, 8},
    {"ANY 96", NULL, 12},
    {"ANY 128", NULL, 16},
    {"ANY 192", NULL, 24},
    {"ANY 256", NULL, 32},
};

/* A key is "0x" and digits, or else text, in which "\xNN" stands for a byte. */
static bool parse_sa_key(span text, struct secret *key)
{
    *key = (struct secret){0};
    if (span_starts_nocase(text, "0x"))
        return text.len == 2 || secret_from_hex(key, span_skip(text, 2));
    while (text.len && key->size < MAX_SECRET_SIZE) {
        struct secret byte;
        const bool is_escape = text.len >= 4 && span_starts(text, "\\x") &&
                               secret_from_hex(&byte, bytes_at(text, 2, 2));
        secret_add(key, is_escape ? secret_span(&byte) : span_head(text, 1));
        text = span_skip(text, is_escape ? 4 : 1);
    }
    return text.len == 0;
}

static bool parse_encryption(const span *columns, struct esp_transform *transform,
                             struct error *error)
{
    const struct esp_encryption *found = esp_encryptions;
    while (!span_starts_nocase(columns[SA_ENCRYPTION], found->name))
        if (++found == esp_encryptions + COUNT_OF(esp_encryptions))
            return fail(error, "the encryption is none of NULL, AES-CBC, TripleDES-CBC, AES-CTR, "
                               "AES-GCM and ChaCha20");
    *transform = (struct esp_transform){
        .mode = found->mode, .iv_size = found->iv_size, .icv_size = found->icv_size};
    if (found->iv_size == 0)
        return true;
    if (!parse_sa_key(columns[SA_KEY], &transform->key))
        return fail(error, "the encryption key is not 0x and hexadecimal digits");
    const size_t salt_size = found->mode == ESP_CBC ? 0 : ESP_SALT_SIZE;
    for (size_t i = 0; i < COUNT_OF(found->ciphers); i++)
        if (transform->key.size == 16 + 8 * i + salt_size)
            transform->cipher = found->ciphers[i];
    return transform->cipher ||
           fail(error, "an encryption key of %u bytes does not suit its algorithm%s",
                transform->key.size,
                salt_size ? ", which wants 4 bytes of salt after the key" : "");
}

static bool parse_authentication(const span *columns, struct esp_transform *transform,
                                 struct error *error)
{
    const struct esp_authentication *found = esp_authentications;
    while (!span_starts_nocase(columns[SA_AUTHENTICATION], found->name))
        if (++found == esp_authentications + COUNT_OF(esp_authentications))
            return fail(error, "the authentication is not one that Wireshark lists");
    if (transform->mode == ESP_AEAD) {
        /* Where the cipher's name has no size of tag, older files give it in this column. */
        if (!span_find(columns[SA_ENCRYPTION], SPAN("with")) && found->icv_size)
            transform->icv_size = found->icv_size;
        return true;
    }
    if (!parse_sa_key(columns[SA_INTEGRITY_KEY], &transform->integrity_key))
        return fail(error, "the authentication key is not 0x and hexadecimal digits");
    transform->icv_size = found->icv_size;
    transform->digest = transform->integrity_key.size ? found->digest : NULL;
    return true;
}

static bool parse_sequence_size(const span *columns, struct esp_transform *transform,
                                struct error *error)
{
    struct wildcard high;
    if (!span_starts(columns[SA_SEQUENCE_SIZE], "64"))
        return true;
    if (!wildcard_parse_spi(columns[SA_SEQUENCE_HIGH], &high))
        return fail(error, "the high bits of the sequence number are not a number");
    secret_add(&transform->sequence_high, (span){(const char *)high.value, 4});
    return true;
}

/* Wireshark writes a quote inside a column as \x22. Returns how many columns there are. */
static size_t split_sa_line(span line, span *columns)
{
    size_t count = 0;
    for (; count < SA_COLUMN_COUNT && line.len; count++) {
        line = span_trim_start(line);
        if (span_starts(line, "\"")) {
            line = span_skip(line, 1);
            columns[count] = span_trim(span_cut(&line, '"'));
            span_cut(&line, ',');
        } else {
            columns[count] = span_trim(span_cut(&line, ','));
        }
    }
    return count;
}

/* Associations whose SPI is a pattern are all filed under the empty one. */
static uint64_t hash_of_spi(span spi)
{
    return hash_keyed(0, spi);
}

bool esp_sa_table_add_line(struct esp_sa_table *table, span line, struct error *error)
{
    span columns[SA_COLUMN_COUNT] = {0};
    struct esp_sa sa = {0};
    if (split_sa_line(line, columns) <= SA_AUTHENTICATION)
        return fail(error, "expected the columns of esp_sa: protocol, source, destination, SPI, "
                           "encryption, its key, authentication, its key");
    if (!wildcard_parse_address(columns[SA_SOURCE], &sa.source) ||
        !wildcard_parse_address(columns[SA_DESTINATION], &sa.destination))
        return fail(error, "the source or the destination is neither an address nor a pattern");
    if (!wildcard_parse_spi(columns[SA_SPI], &sa.spi))
        return fail(error, "the SPI is neither a number nor a pattern");
    if (!parse_encryption(columns, &sa.transform, error) ||
        !parse_authentication(columns, &sa.transform, error) ||
        !parse_sequence_size(columns, &sa.transform, error))
        return false;
    struct esp_sa *kept = arena_alloc(&table->arena, sizeof *kept);
    *kept = sa;
    const span spi = {(const char *)sa.spi.value, span_chr(columns[SA_SPI], '*') ? 0 : sa.spi.size};
    table_insert(&table->by_spi, &kept->node, hash_of_spi(spi));
    return true;
}

static bool sa_matches(const struct esp_sa *sa, const struct packet *packet)
{
    return wildcard_covers(&sa->spi, span_head(packet->bytes, 4)) &&
           wildcard_covers(&sa->source, end_address(&packet->ends[FROM])) &&
           wildcard_covers(&sa->destination, end_address(&packet->ends[TO]));
}

enum esp_result esp_sa_table_open(const struct esp_sa_table *table, const struct packet *packet,
                                  struct buf *out, struct esp_payload *payload)
{
    const span spis[] = {span_head(packet->bytes, 4), SPAN("")};
    enum esp_result best = ESP_NO_KEY;
    for (size_t i = 0; i < COUNT_OF(spis) && table->by_spi.count; i++)
        for (struct table_node *node = table_first(&table->by_spi, hash_of_spi(spis[i]));
             node && best != ESP_OPENED; node = table_next(node)) {
            const struct esp_sa *sa = CONTAINER_OF(node, struct esp_sa, node);
            const enum esp_result result =
                sa_matches(sa, packet) ? esp_open(&sa->transform, packet->bytes, out, payload)
                                       : ESP_NO_KEY;
            best = result > best ? result : best;
        }
    return best;
}

void esp_sa_table_free(struct esp_sa_table *table)
{
    table_free(&table->by_spi);
    arena_free(&table->arena);
}
