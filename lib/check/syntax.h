/* The rules that one message shows by itself. Each judges the message in hand. */
#ifndef MMTEL_CHECK_SYNTAX_H
#define MMTEL_CHECK_SYNTAX_H

#include "check/judge.h"

/*
 * Keyed hashes of values that were lately found sound. Most fields recur in each message of a
 * call, and hashing is several times faster than judging. All zeros is empty.
 */
struct sound_values {
    uint64_t keys[1 << 12];
};

/* What a key is chained to: the identifier of a field, or one of these. */
enum { SOUND_CW_BODY = SIP_H_COUNT, SOUND_SDP };

static inline uint64_t *sound_slot(struct sound_values *sound, uint64_t key)
{
    return &sound->keys[key % COUNT_OF(sound->keys)];
}

void check_start_line(struct judge *judge);
void check_fields(struct judge *judge, struct sound_values *sound);
void check_alert_info(struct judge *judge);
void check_body(struct judge *judge, struct sound_values *sound);
void check_framing(struct judge *judge);

/* For check_body(). */
struct sip_part;
void check_sdp_syntax(struct judge *judge, struct sound_values *sound, span text);
void check_cw_part(struct judge *judge, struct sound_values *sound, const struct sip_part *part);

#endif
