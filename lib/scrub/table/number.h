/*
 * Stand-ins for telephone numbers and IMSIs. Two numbers are forms of one if the shorter has at
 * least 7 digits and the longer ends with it. Their stand-ins are related in just that way,
 * whichever came first. All zeros is an empty plan.
 */
#ifndef MMTEL_SCRUB_TABLE_NUMBER_H
#define MMTEL_SCRUB_TABLE_NUMBER_H

#include "base/buf.h"
#include "scrub/table/dictionary.h"

enum { MAX_NUMBER_DIGITS = 40 };

struct number_plan {
    struct dictionary endings; /* from the last 7 digits to a struct number_ending */
    struct number_digit *digits;
    size_t digit_count, digit_capacity;
    uint64_t ending_count, extension_count;
};

/* Whether this is a number without its "+", separators and leading zeros. */
bool number_is_significant(span digits);

/* Adds the digits that stand for such a number. Each number is assigned once. */
void number_assign(struct number_plan *plan, struct buf *out, span digits);

void number_plan_free(struct number_plan *plan);

#endif
