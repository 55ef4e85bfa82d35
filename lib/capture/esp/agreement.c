#include "capture/esp/agreement.h"

#include "base/table/hash.h"
#include "sip/fields.h"
#include "sip/scan.h"

/* A challenge has four, and as many again for each tap at which the handset's address differs. */
enum { MAX_AGREED_SPIS = 16 };

/* What is known so far of one REGISTER's offer, or of one challenge. */
struct agreement {
    struct store_entry entry;
    struct {
        struct packet_end handset;
        uint32_t spi;
    } spis[MAX_AGREED_SPIS];
    size_t spi_count;
    struct aka_keys keys;
    uint8_t algorithms;
    bool has_keys;
    bool has_cipher; /* the P-CSCF has named one that is not null */
};

static void release_agreement(struct decoder *decoder, struct store_entry *entry,
                              enum release_cause cause)
{
    (void)cause;
    store_discard(&decoder->store, entry);
}

static struct agreement *agreement_named(struct store *store, uint64_t name)
{
    struct store_entry *entry =
        store_obtain(store, name, release_agreement, sizeof(struct agreement));
    store_update(store, entry, QUEUE_SEEN, sizeof(struct agreement));
    return CONTAINER_OF(entry, struct agreement, entry);
}

/* The offer of the REGISTER that the message is, or answers. */
static struct agreement *offer_of(struct store *store, const struct sip_msg *msg)
{
    return agreement_named(store, hash_keyed(msg->cseq, sip_value(msg, SIP_H_CALL_ID)));
}

static void add_agreed_spi(struct agreement *agreement, const struct packet_end *handset,
                           uint32_t spi)
{
    for (size_t i = 0; i < agreement->spi_count; i++)
        if (agreement->spis[i].spi == spi &&
            span_equal(end_address(&agreement->spis[i].handset), end_address(handset)))
            return;
    if (agreement->spi_count == MAX_AGREED_SPIS)
        return;
    agreement->spis[agreement->spi_count].handset = *handset;
    agreement->spis[agreement->spi_count++].spi = spi;
}

static void add_mechanisms(struct agreement *agreement, const struct packet_end *handset,
                           const struct sip_msg *msg, enum sip_header_id id)
{
    struct sip_values values = sip_values(msg, id);
    for (span mechanism; sip_next_value(&values, &mechanism);) {
        const span params = sip_params_of(mechanism), ealg = sip_param(params, "ealg");
        uint64_t spi;
        if (span_to_number(sip_param(params, "spi-c"), UINT32_MAX, &spi))
            add_agreed_spi(agreement, handset, (uint32_t)spi);
        if (span_to_number(sip_param(params, "spi-s"), UINT32_MAX, &spi))
            add_agreed_spi(agreement, handset, (uint32_t)spi);
        if (id != SIP_H_SECURITY_CLIENT && !agreement->has_cipher && ealg.len &&
            !span_is_nocase(ealg, "null")) {
            agreement->has_cipher = true;
            agreement->algorithms = ims_algorithms(sip_param(params, "alg"), ealg);
        }
    }
}

/* A parameter of a challenge or of credentials, without its quotes. */
static span digest_param(span value, const char *name)
{
    sip_cut_token(&value); /* the scheme */
    while (value.len) {
        const span found = sip_param(sip_cut_item(&value, ','), name);
        if (found.ptr)
            return found;
    }
    return NO_SPAN;
}

static bool parse_aka_key(span digits, char *key)
{
    struct secret secret;
    if (!secret_from_hex(&secret, digits) || secret.size != AKA_KEY_SIZE)
        return false;
    memcpy(key, secret.bytes, AKA_KEY_SIZE);
    return true;
}

static void install_associations(struct decoder *decoder, const struct agreement *challenge)
{
    if (!challenge->has_keys || !challenge->has_cipher)
        return;
    for (size_t i = 0; i < challenge->spi_count; i++)
        ims_sa_table_add(&decoder->keys->ims, end_address(&challenge->spis[i].handset),
                         challenge->spis[i].spi, &challenge->keys, challenge->algorithms);
}

static void read_challenge(const struct packet *packet, const struct sip_msg *msg, span value)
{
    struct store *store = &packet->decoder->store;
    struct aka_keys keys;
    const bool has_keys = parse_aka_key(digest_param(value, "ck"), keys.ck) &&
                          parse_aka_key(digest_param(value, "ik"), keys.ik);
    const bool has_answer = sip_first(msg, SIP_H_SECURITY_SERVER) != NULL;
    if (!has_keys && !has_answer)
        return;
    struct agreement *challenge =
        agreement_named(store, hash_keyed(0, digest_param(value, "nonce")));
    if (has_keys) {
        challenge->keys = keys;
        challenge->has_keys = true;
    }
    if (has_answer) {
        const struct agreement *offer = offer_of(store, msg);
        add_mechanisms(challenge, &packet->ends[TO], msg, SIP_H_SECURITY_SERVER);
        for (size_t i = 0; i < offer->spi_count; i++)
            add_agreed_spi(challenge, &packet->ends[TO], offer->spis[i].spi);
    }
    install_associations(packet->decoder, challenge);
}

/* The REGISTER that answers a challenge repeats the offer, which a capture may have missed. */
static void read_offer(const struct packet *packet, const struct sip_msg *msg)
{
    struct store *store = &packet->decoder->store;
    const span nonce = digest_param(sip_value(msg, SIP_H_AUTHORIZATION), "nonce");
    add_mechanisms(offer_of(store, msg), &packet->ends[FROM], msg, SIP_H_SECURITY_CLIENT);
    if (nonce.len == 0)
        return;
    struct agreement *challenge = agreement_named(store, hash_keyed(0, nonce));
    add_mechanisms(challenge, &packet->ends[FROM], msg, SIP_H_SECURITY_CLIENT);
    install_associations(packet->decoder, challenge);
}

void agreement_read(const struct packet *packet, const struct sip_msg *msg)
{
    if (msg->is_request && sip_first(msg, SIP_H_SECURITY_CLIENT))
        read_offer(packet, msg);
    SIP_EACH_HEADER (header, msg, SIP_H_WWW_AUTHENTICATE)
        read_challenge(packet, msg, header->value);
}
