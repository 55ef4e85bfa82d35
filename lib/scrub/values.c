/* Identifiers, device and cell identities, and secrets. */
#include "base/escape.h"
#include "scrub/rules.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

bool scrub_replace(struct scrubber *scrubber, struct buf *out, enum stand_in_kind kind, span value,
                   span key)
{
    const bool replaced = value.len && !scrubber->keeps[kind];
    buf_add(out, replaced ? stand_in_for(scrubber->stand_ins, kind, key) : value);
    return replaced;
}

void scrub_add_marks(struct buf *out, span value, const char *marks)
{
    const size_t start = out->len;
    for (const char *mark = marks; *mark; mark++)
        if (span_chr(value, *mark))
            buf_add_char(out, *mark);
    if (!utf8_is_ascii(value))
        buf_add_string(out, !utf8_is_valid(value) ? "\xff" : *marks ? "\xc3\xa9" : "");
    /* A letter comes last, so that no mark is trimmed or taken for the next delimiter. */
    if (out->len > start)
        buf_add_char(out, 'x');
}

void scrub_id(struct scrubber *scrubber, struct buf *out, span value)
{
    if (scrub_replace(scrubber, out, STAND_IN_ID, value, value) && !sip_is_token(value))
        scrub_add_marks(out, value, " #$&(),/:;=?@[]^{|}");
}

/* callid = word ["@" word], of which the second is mostly the sender's host. */
void scrub_call_id(struct scrubber *scrubber, struct buf *out, span value)
{
    span host = value;
    const span local = span_cut(&host, '@');
    scrub_id(scrubber, out, local);
    if (local.len == value.len)
        return;
    buf_add_char(out, '@');
    (sip_host_is_valid(host) || span_chr(host, ':') ? scrub_host_port : scrub_id)(scrubber, out,
                                                                                  host);
}

/* RFC 3261 8.1.1.7: the cookie says how transactions are matched. */
span scrub_skip_cookie(span branch)
{
    return span_skip(branch, span_starts_nocase(branch, "z9hG4bK") ? strlen("z9hG4bK") : 0);
}

void scrub_branch(struct scrubber *scrubber, struct buf *out, span value)
{
    const span id = scrub_skip_cookie(value);
    buf_add(out, span_between(value.ptr, id.ptr));
    scrub_id(scrubber, out, id);
}

/* RFC 2046 5.1.1 limits the characters and the length of a boundary. */
void scrub_boundary(struct scrubber *scrubber, struct buf *out, span value)
{
    enum { MAX_BOUNDARY = 70 };
    const struct sip_header type = {.id = SIP_H_CONTENT_TYPE};
    const size_t start = out->len;
    if (scrub_keeps_field(scrubber, &type)) {
        buf_add(out, value);
    } else if (scrub_replace(scrubber, out, STAND_IN_ID, value, value)) {
        scrub_add_marks(out, value, " !#$%&*/:=?@[]^`{|}~");
        while (value.len > MAX_BOUNDARY && out->len - start <= MAX_BOUNDARY)
            buf_add_char(out, 'x');
    }
}

/* Puts the digits of `value` in the key, in lower case. False if it has more than them and dashes.
 */
static bool read_hex_digits(struct scrubber *scrubber, span value)
{
    buf_clear(&scrubber->key);
    for (size_t i = 0; i < value.len; i++) {
        if (hex_digit_value(value.ptr[i]) >= 0)
            buf_add_char(&scrubber->key, to_lower(value.ptr[i]));
        else if (value.ptr[i] != '-')
            return false;
    }
    return true;
}

/* Adds `value` with its digits replaced by those of the stand-in for `key`, and then by zeros. */
static void replace_digits(struct scrubber *scrubber, struct buf *out, enum stand_in_kind kind,
                           span value, span key)
{
    if (scrubber->keeps[kind]) {
        buf_add(out, value);
        return;
    }
    const span digits = stand_in_for(scrubber->stand_ins, kind, key);
    for (size_t i = 0, used = 0; i < value.len; i++)
        buf_add_char(out, (char)(value.ptr[i] == '-' ? '-'
                                 : used < digits.len ? digits.ptr[used++]
                                                     : '0'));
}

/* RFC 7989 4: all zeros is a UUID that is not known yet. */
void scrub_uuid(struct scrubber *scrubber, struct buf *out, span value)
{
    enum { UUID_DIGITS = 32 };
    uint64_t zero;
    if (span_to_number(value, 0, &zero))
        buf_add(out, value);
    else if (read_hex_digits(scrubber, value) && scrubber->key.len == UUID_DIGITS)
        replace_digits(scrubber, out, STAND_IN_UUID, value, buf_span(&scrubber->key));
    else
        scrub_id(scrubber, out, value);
}

/* RFC 7254 4.2: a type code of 8 digits, a serial number of 6, and a spare digit. */
void scrub_imei(struct scrubber *scrubber, struct buf *out, span value)
{
    enum { IMEI_DIGITS = 14 };
    if (read_hex_digits(scrubber, value) && scrubber->key.len >= IMEI_DIGITS)
        replace_digits(scrubber, out, STAND_IN_IMEI, value,
                       span_head(buf_span(&scrubber->key), IMEI_DIGITS));
    else
        scrub_id(scrubber, out, value);
}

void scrub_cell(struct scrubber *scrubber, struct buf *out, span value)
{
    buf_clear(&scrubber->key);
    buf_add_lower(&scrubber->key, value);
    scrub_replace(scrubber, out, STAND_IN_CELL, value, buf_span(&scrubber->key));
}

void scrub_word(struct scrubber *scrubber, struct buf *out, span value)
{
    if (scrub_replace(scrubber, out, STAND_IN_WORD, value, value))
        scrub_add_marks(out, value, "");
}

/* A secret whose changes matter: a new key in SDP needs a new version (RFC 3264 8). */
void scrub_secret(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_replace(scrubber, out, STAND_IN_SECRET, value, value);
}

void scrub_remove(struct scrubber *scrubber, struct buf *out, span value)
{
    (void)scrubber;
    buf_add_string(out, value.len ? SCRUB_REMOVED : "");
    scrub_add_marks(out, value, "");
}
