/* Security associations from Wireshark's esp_sa file, whose addresses and SPIs may be patterns. */
#ifndef MMTEL_CAPTURE_ESP_SA_FILE_H
#define MMTEL_CAPTURE_ESP_SA_FILE_H

#include "base/arena.h"
#include "base/error.h"
#include "base/table/table.h"
#include "capture/esp/transform.h"

struct packet;

/* All zeros is an empty table. */
struct esp_sa_table {
    struct table by_spi;
    struct arena arena;
};

/* Adds a line that is neither empty nor a comment. The error never quotes the line. */
bool esp_sa_table_add_line(struct esp_sa_table *table, span line, struct error *error);

/* Tries each association that matches the packet. Returns the best result. */
enum esp_result esp_sa_table_open(const struct esp_sa_table *table, const struct packet *packet,
                                  struct buf *out, struct esp_payload *payload);

void esp_sa_table_free(struct esp_sa_table *table);

#endif
