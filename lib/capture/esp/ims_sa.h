/* The security associations between handsets and a P-CSCF (TS 33.203 7), with the keys of AKA. */
#ifndef MMTEL_CAPTURE_ESP_IMS_SA_H
#define MMTEL_CAPTURE_ESP_IMS_SA_H

#include "base/list.h"
#include "base/table/table.h"
#include "capture/esp/transform.h"

struct packet;

enum { AKA_KEY_SIZE = 16 };

struct aka_keys {
    char ck[AKA_KEY_SIZE], ik[AKA_KEY_SIZE];
};

/* All zeros is an empty table. Beyond MAX_IMS_ASSOCIATIONS, the longest unused is forgotten. */
struct ims_sa_table {
    struct table by_spi;
    struct list by_use;
};

/* A number for the `alg` and `ealg` of a mechanism, to be given to ims_sa_table_add(). */
uint8_t ims_algorithms(span alg, span ealg);

/* Adds the association of an SPI, in either direction, of the handset that has this address. */
void ims_sa_table_add(struct ims_sa_table *table, span handset, uint32_t spi,
                      const struct aka_keys *keys, uint8_t algorithms);

/* Tries each association that matches the packet. Returns the best result. */
enum esp_result ims_sa_table_open(struct ims_sa_table *table, const struct packet *packet,
                                  struct buf *out, struct esp_payload *payload);

void ims_sa_table_free(struct ims_sa_table *table);

#endif
