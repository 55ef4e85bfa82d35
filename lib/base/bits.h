/* A set of small numbers, a bit for each. All zeros is empty; buf_free() on `bytes` releases it. */
#ifndef MMTEL_BASE_BITS_H
#define MMTEL_BASE_BITS_H

#include <limits.h>

#include "base/buf.h"

struct bit_set {
    struct buf bytes;
};

static inline void bits_add(struct bit_set *set, uint64_t number)
{
    while (set->bytes.len <= number / CHAR_BIT)
        buf_add_char(&set->bytes, 0);
    ((unsigned char *)set->bytes.ptr)[number / CHAR_BIT] |=
        (unsigned char)(1U << number % CHAR_BIT);
}

static inline bool bits_has(const struct bit_set *set, uint64_t number)
{
    return number / CHAR_BIT < set->bytes.len &&
           ((unsigned char)set->bytes.ptr[number / CHAR_BIT] >> number % CHAR_BIT & 1);
}

#endif
