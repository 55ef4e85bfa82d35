#include "scrub/table/stand_in.h"

#include <inttypes.h>

#include "base/endpoint.h"

static const struct {
    const char *name, *plural;
    const char *prefix; /* of a stand-in that is only this and a serial number */
} kinds[STAND_IN_KINDS] = {
    [STAND_IN_NUMBER] = {"number", "numbers", NULL},
    [STAND_IN_USER] = {"user", "users", "user-"},
    [STAND_IN_NAME] = {"name", "names", "Name-"},
    [STAND_IN_HOST] = {"host", "hosts", NULL},
    [STAND_IN_ADDRESS] = {"address", "addresses", NULL},
    [STAND_IN_IMEI] = {"imei", "imeis", NULL},
    [STAND_IN_UUID] = {"uuid", "uuids", NULL},
    [STAND_IN_CELL] = {"cell", "cells", NULL},
    [STAND_IN_ID] = {"id", "ids", "id-"},
    [STAND_IN_WORD] = {"word", "words", "word-"},
    [STAND_IN_SECRET] = {"secret", "secrets", "removed-"},
};

const char *stand_in_kind_name(enum stand_in_kind kind)
{
    return kinds[kind].name;
}

bool stand_in_kind_parse(span name, enum stand_in_kind *kind)
{
    for (size_t i = 0; i < STAND_IN_SECRET; i++) {
        if (span_is_nocase(name, kinds[i].name) || span_is_nocase(name, kinds[i].plural)) {
            *kind = (enum stand_in_kind)i;
            return true;
        }
    }
    return false;
}

/* The IMS function that a domain name starts with, which tells a reader what the node is. */
static const char *ims_function_of(span host)
{
    static const char *const functions[] = {"pcscf",  "icscf",  "scscf",  "ecscf",
                                            "p-cscf", "i-cscf", "s-cscf", "e-cscf",
                                            "bgcf",   "ibcf",   "mgcf",   "mmtel"};
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (span_starts(host, functions[i]))
            return functions[i];
    return "host";
}

/* RFC 2606 2 reserves both domains. A name in .invalid marks an anonymous party, and stays there.
 */
static void write_host(struct buf *out, span original, uint64_t serial)
{
    if (span_chr(original, '.'))
        buf_printf(out, "%s-%" PRIu64 ".%s", ims_function_of(original), serial,
                   span_ends(original, ".invalid") ? "invalid" : "example");
    else
        buf_printf(out, "host-%" PRIu64, serial);
}

/*
 * IPv6 comes from the range for documentation (RFC 3849), and IPv4 from the one for benchmarks
 * (RFC 2544) until that is used up, then from 240.0.0.0/4. A loopback address stays in 127.0.0.0/8.
 */
static void write_address(struct buf *out, span original, uint64_t serial)
{
    const uint32_t benchmarks = 0xc6128000, benchmark_count = 0x8000, future_use = 0xf0000000,
                   loopback = 0x7f800000, loopback_count = 0x800000;
    if (span_chr(original, ':')) {
        buf_printf(out, "2001:db8:5c::%" PRIx64 ":%" PRIx64, 1 + (serial >> 16), serial & 0xffff);
        return;
    }
    const uint64_t address =
        serial + (span_starts(original, "127.") && serial < loopback_count ? loopback
                  : serial < benchmark_count                               ? benchmarks
                                                                           : future_use);
    const char octets[] = {(char)(address >> 24), (char)(address >> 16), (char)(address >> 8),
                           (char)address};
    struct endpoint endpoint;
    endpoint_set_address(&endpoint, (span){octets, sizeof octets}, 0);
    endpoint_write(out, &endpoint);
}

/* A cell's identity starts with its network's (TS 24.229 7.2A.4.3); E.212 gives 999 to nobody. */
static void write_cell(struct buf *out, span original, uint64_t serial)
{
    enum { NETWORK_DIGITS = 5, LONGEST = 40 };
    const int width = (int)span_skip(span_head(original, LONGEST), NETWORK_DIGITS).len;
    buf_printf(out, "99999%0*" PRIu64, width, serial);
}

static void write_stand_in(struct stand_ins *table, enum stand_in_kind kind, span original)
{
    enum { FIRST_NUMERIC_ID = 70000000 };
    struct buf *out = &table->scratch;
    const uint64_t serial = table->values[kind].entry_count + 1;
    if (kind == STAND_IN_ID && span_is_digits(original)) {
        buf_add_number(out, FIRST_NUMERIC_ID + serial);
    } else if (kinds[kind].prefix) {
        buf_add_string(out, kinds[kind].prefix);
        buf_add_number(out, serial);
    } else if (kind == STAND_IN_NUMBER) {
        number_assign(&table->numbers, out, original);
    } else if (kind == STAND_IN_HOST) {
        write_host(out, original, serial);
    } else if (kind == STAND_IN_ADDRESS) {
        write_address(out, original, serial);
    } else if (kind == STAND_IN_CELL) {
        write_cell(out, original, serial);
    } else if (kind == STAND_IN_IMEI) {
        buf_printf(out, "%014" PRIu64, serial); /* type codes that start with 00 are for tests */
    } else {
        buf_printf(out, "00000000000040008000%012" PRIu64, serial); /* RFC 4122 4.4 */
    }
}

span stand_in_for(struct stand_ins *table, enum stand_in_kind kind, span original)
{
    const span known = dictionary_find(&table->values[kind], original);
    if (known.ptr)
        return known;
    buf_clear(&table->scratch);
    write_stand_in(table, kind, original);
    return dictionary_add(&table->values[kind], original, buf_span(&table->scratch));
}

bool stand_in_exists(const struct stand_ins *table, enum stand_in_kind kind, span original)
{
    return dictionary_find(&table->values[kind], original).ptr != NULL;
}

void stand_ins_free(struct stand_ins *table)
{
    for (size_t kind = 0; kind < STAND_IN_KINDS; kind++)
        dictionary_free(&table->values[kind]);
    number_plan_free(&table->numbers);
    buf_free(&table->scratch);
}
