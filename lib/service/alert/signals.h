/* A device's ring and ringback signals, and the choice among them (RFC 7462 11, 12). It owns its
 * views. */
#ifndef MMTEL_SERVICE_ALERT_SIGNALS_H
#define MMTEL_SERVICE_ALERT_SIGNALS_H

#include "base/table/map.h"
#include "sip/message.h"

/* All zeros is a device with only a default signal. */
struct signals {
    struct signal *items;
    size_t count, capacity;
    struct map categories;
    uint64_t round;
};

/* Adds the signal of one line, "NAME [category:indication]...". Blank lines and # comments add
 * none. */
bool signals_add(struct signals *signals, span line, struct error *error);

/* The name of the signal for a message; "default" if none fits and the device names no default. */
span signals_choose(struct signals *signals, const struct sip_msg *msg);

void signals_free(struct signals *signals);

#endif
