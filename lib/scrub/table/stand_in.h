/*
 * The table from an original value to its stand-in. A stand-in is made from the place of its value
 * in the order of appearance, so nothing can be worked back from it. All zeros is an empty table.
 */
#ifndef MMTEL_SCRUB_TABLE_STAND_IN_H
#define MMTEL_SCRUB_TABLE_STAND_IN_H

#include "scrub/table/number.h"

/* Each kind has its originals in one spelling, so that equal values meet in one entry. */
enum stand_in_kind {
    STAND_IN_NUMBER, /* digits that number_is_significant() accepts */
    STAND_IN_USER,   /* without escapes */
    STAND_IN_NAME,
    STAND_IN_HOST,    /* in lower case */
    STAND_IN_ADDRESS, /* as inet_ntop() writes it */
    STAND_IN_IMEI,    /* the 14 digits before the spare one */
    STAND_IN_UUID,    /* 32 digits in lower case */
    STAND_IN_CELL,    /* in lower case */
    STAND_IN_ID,
    STAND_IN_WORD,
    STAND_IN_SECRET, /* never written to a map, and never kept */
    STAND_IN_KINDS
};

struct stand_ins {
    struct dictionary values[STAND_IN_KINDS]; /* from an original to its stand-in */
    struct number_plan numbers;
    struct buf scratch;
};

/* The stand-in for a value, which gets the next one of its kind if it is new. The view lasts until
 * the next call. */
span stand_in_for(struct stand_ins *table, enum stand_in_kind kind, span original);

bool stand_in_exists(const struct stand_ins *table, enum stand_in_kind kind, span original);

/* The names of kinds in a map and in options. Parsing takes the plural too, and not "secret". */
const char *stand_in_kind_name(enum stand_in_kind kind);
bool stand_in_kind_parse(span name, enum stand_in_kind *kind);

void stand_ins_free(struct stand_ins *table);

#endif
