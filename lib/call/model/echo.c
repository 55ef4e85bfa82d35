#include "call/model/echo.h"

#include "base/table/hash.h"

enum { EXPECTED = 1 };

/* What a message has in common with the one that goes back on its hop. */
static uint64_t key_of(uint64_t leg, const struct sip_msg *msg, const struct endpoint *far_end,
                       unsigned kind)
{
    const uint64_t rest = (uint64_t)msg->cseq << 32 | (uint64_t)far_end->port << 8 | kind;
    return hash_keyed(leg ^ rest, endpoint_bytes(far_end)) | EXPECTED;
}

/* The slot that has the key, or the empty one where it would go. */
static uint64_t *slot_for(struct echoes *echoes, uint64_t key)
{
    size_t at = (size_t)(key >> 32) % ECHO_SLOTS;
    while (echoes->slots[at] && (echoes->slots[at] | EXPECTED) != key)
        at = (at + 1) % ECHO_SLOTS;
    return &echoes->slots[at];
}

bool echoes_confirm(struct echoes *echoes, const struct record *record, uint64_t leg)
{
    enum { BY_TRYING, BY_ACK, BY_OK };
    const struct sip_msg *msg = record->msg;
    const bool is_invite = msg->method == SIP_INVITE,
               is_release = msg->method == SIP_BYE || msg->method == SIP_CANCEL;
    if ((!is_invite && !is_release && msg->method != SIP_ACK) ||
        (is_invite && msg->status > 100 && msg->status < 200) ||
        record->envelope.to.kind == ENDPOINT_UNKNOWN)
        return false;
    const bool is_echo = is_invite    ? msg->status == 100
                         : is_release ? msg->status == 200
                                      : !msg->body.len;
    const unsigned kind = is_release                                  ? BY_OK + msg->method
                          : is_invite && (msg->is_request || is_echo) ? BY_TRYING
                                                                      : BY_ACK;
    const uint64_t key =
        key_of(leg, msg, is_echo ? &record->envelope.from : &record->envelope.to, kind);
    uint64_t *slot = slot_for(echoes, key);
    const bool was_expected = *slot & EXPECTED;
    if (is_echo) {
        /* One echo uses it up, as the next may be of another branch on the same hop. */
        *slot &= ~(uint64_t)EXPECTED;
        return was_expected;
    }
    *slot = key;
    if (++echoes->count == ECHO_SLOTS / 2)
        memset(echoes, 0, sizeof *echoes);
    return false;
}
