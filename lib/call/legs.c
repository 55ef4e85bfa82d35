#include "call/legs.h"

#include <stdlib.h>

#include "call/party.h"
#include "sip/scan.h"

enum key_kind { KEY_CALL_ID = 'c', KEY_CHARGING_ID = 'i', KEY_SESSION_ID = 's' };

static uint64_t new_label(struct legs *legs)
{
    const uint64_t label = ++legs->count;
    legs->groups = mem_grow(legs->groups, &legs->capacity, legs->count + 1, sizeof *legs->groups);
    return legs->groups[label] = label;
}

static uint64_t label_of(struct legs *legs, enum key_kind kind, span text)
{
    buf_clear(&legs->key);
    buf_add_char(&legs->key, (char)kind);
    if (kind == KEY_SESSION_ID)
        buf_add_lower(&legs->key, text);
    else
        buf_add(&legs->key, text);
    uint64_t *label = map_obtain(&legs->keys, buf_span(&legs->key), sizeof *label);
    if (*label == 0)
        *label = new_label(legs);
    return *label;
}

uint64_t legs_group(struct legs *legs, uint64_t label)
{
    while (legs->groups[label] != label)
        label = legs->groups[label] = legs->groups[legs->groups[label]];
    return label;
}

static void join(struct legs *legs, uint64_t label, enum key_kind kind, span text)
{
    if (text.len == 0)
        return;
    const uint64_t other = legs_group(legs, label_of(legs, kind, text)),
                   own = legs_group(legs, label);
    legs->groups[own > other ? own : other] = own > other ? other : own;
}

/* RFC 7989 4: each end has a UUID of its own, and all zeros stands for one that is not yet known.
 */
static void join_by_uuid(struct legs *legs, uint64_t label, span uuid)
{
    size_t zeros = 0;
    while (zeros < uuid.len && uuid.ptr[zeros] == '0')
        zeros++;
    if (zeros < uuid.len)
        join(legs, label, KEY_SESSION_ID, uuid);
}

uint64_t legs_add(struct legs *legs, const struct sip_msg *msg)
{
    const span id = sip_value(msg, SIP_H_CALL_ID), session = sip_value(msg, SIP_H_SESSION_ID);
    const uint64_t label = id.len ? label_of(legs, KEY_CALL_ID, id) : new_label(legs);
    if (!legs->join)
        return label;
    join(legs, label, KEY_CHARGING_ID, party_charging_id(msg));
    join_by_uuid(legs, label, sip_before_params(session));
    join_by_uuid(legs, label, sip_param(sip_params_of(session), "remote"));
    SIP_EACH_HEADER (header, msg, SIP_H_OTHER)
        if (span_is_nocase(header->name, "X-CID") || span_is_nocase(header->name, "X-Call-ID"))
            join(legs, label, KEY_CALL_ID, header->value);
    return label;
}

void legs_free(struct legs *legs)
{
    map_free(&legs->keys);
    free(legs->groups);
    buf_free(&legs->key);
}
