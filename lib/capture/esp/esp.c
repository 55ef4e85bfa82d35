/* ESP (RFC 4303): the keys of a file are tried, then those of a registration, then no cipher. */
#include <inttypes.h>

#include "base/table/hash.h"
#include "capture/content.h"
#include "capture/layer.h"

/* One ESP packet may lie inside another, so the text of the outer one must stay where it is. */
static enum esp_result open_with_keys(struct packet *packet, struct esp_payload *payload)
{
    struct decoder *decoder = packet->decoder;
    struct buf *out = &decoder->esp_texts[packet->esp_depth % 2];
    enum esp_result result = esp_sa_table_open(&decoder->keys->esp, packet, out, payload);
    if (result != ESP_OPENED) {
        const enum esp_result learnt = ims_sa_table_open(&decoder->keys->ims, packet, out, payload);
        result = learnt > result ? learnt : result;
    }
    packet->esp_depth += result == ESP_OPENED;
    return result;
}

static enum esp_result unwrap_esp(struct packet *packet, enum layer *next)
{
    struct esp_payload payload;
    const enum esp_result result = open_with_keys(packet, &payload);
    if (result != ESP_OPENED && (packet->missing || !esp_open_clear(packet->bytes, &payload)))
        return result;
    packet->bytes = payload.bytes;
    packet->is_decrypted |= payload.was_encrypted;
    *next = layer_of_protocol(payload.protocol);
    return ESP_OPENED;
}

enum layer decode_possible_esp(struct packet *packet)
{
    enum layer next = LAYER_NONE;
    unwrap_esp(packet, &next);
    return next;
}

/* Each association is named once, for as long as its packets keep coming. */
static void name_association(const struct packet *packet, enum esp_result result)
{
    static const char *const reasons[] = {
        [ESP_NO_KEY] = "there is no key for it",
        [ESP_WRONG_ICV] = "its integrity key or algorithm is wrong, or the packet is damaged",
        [ESP_WRONG_KEY] = "its encryption key or algorithm is wrong, or the packet is damaged",
    };
    struct store *store = &packet->decoder->store;
    const uint32_t spi = get32(packet->bytes, 0);
    const uint64_t name = hash_keyed(spi, (span){(const char *)packet->ends, sizeof packet->ends});
    if (!store_has_seen(store, name))
        loss_report(packet, LOSS_KEY, "ESP with SPI 0x%08" PRIx32 " is not decrypted: %s", spi,
                    reasons[result]);
    store_note(store, name);
}

enum layer decode_esp(struct packet *packet)
{
    enum layer next = LAYER_NONE;
    const enum esp_result result = unwrap_esp(packet, &next);
    if (result == ESP_OPENED)
        return next;
    if (packet->missing) {
        if (result != ESP_NO_KEY || mentions_sip(packet->bytes))
            loss_cut(packet);
        packet_settle(packet, FRAME_INCOMPLETE);
        return LAYER_NONE;
    }
    name_association(packet, result);
    if (result == ESP_NO_KEY)
        packet->decoder->keyless.esp += packet->frames;
    packet_settle(packet, FRAME_ENCRYPTED);
    return LAYER_NONE;
}
