/*
 * Looks at many bytes at once, which is most of the work of reading SIP and SDP. A search answers
 * with a mask: bit n is set if byte n is the one sought. Views are of the text given.
 */
#ifndef MMTEL_BASE_SEEK_H
#define MMTEL_BASE_SEEK_H

#include <stdalign.h>

#include "base/mem.h"
#include "base/span.h"

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

/* For any processor, and for up to 64 bytes. The tests hold the others to its answers. */
static inline uint64_t seek_portably(const char *bytes, size_t count, char sought)
{
    uint64_t mask = 0;
    for (const char *at = bytes; (at = memchr(at, sought, (size_t)(bytes + count - at))); at++)
        mask |= (uint64_t)1 << (at - bytes);
    return mask;
}

static inline uint64_t seek_in_16(const char *bytes, char sought)
{
#if defined(__SSE2__)
    const __m128i block = _mm_loadu_si128((const __m128i *)(const void *)bytes);
    return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(block, _mm_set1_epi8(sought)));
#else
    return seek_portably(bytes, 16, sought);
#endif
}

static inline uint64_t seek_in_32(const char *bytes, char sought)
{
    return seek_in_16(bytes, sought) | seek_in_16(bytes + 16, sought) << 16;
}

static inline uint64_t seek_in_64(const char *bytes, char sought)
{
    return seek_in_32(bytes, sought) | seek_in_32(bytes + 32, sought) << 32;
}

/* Sixteen bytes that others match if, with `ignored` set in them, they equal `expected`. */
struct stencil {
    alignas(16) unsigned char ignored[16], expected[16];
};

static inline bool fits_portably(const char *bytes, const struct stencil *stencil)
{
    unsigned differences = 0;
    for (size_t i = 0; i < 16; i++)
        differences |= ((unsigned char)bytes[i] | stencil->ignored[i]) ^ stencil->expected[i];
    return differences == 0;
}

static inline bool fits_stencil(const char *bytes, const struct stencil *stencil)
{
#if defined(__SSE2__)
    const __m128i block = _mm_loadu_si128((const __m128i *)(const void *)bytes),
                  *ignored = (const void *)stencil->ignored,
                  *expected = (const void *)stencil->expected;
    return _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_or_si128(block, *ignored), *expected)) == 0xffff;
#else
    return fits_portably(bytes, stencil);
#endif
}

/* How often a byte occurs. */
static inline size_t seek_count(span text, char sought)
{
    size_t count = 0, at = 0;
#if defined(__SSE2__)
    const __m128i wanted = _mm_set1_epi8(sought), zero = _mm_setzero_si128();
    __m128i sums = zero;
    for (; at + 64 <= text.len; at += 64) {
        const __m128i *block = (const __m128i *)(const void *)(text.ptr + at);
        const __m128i first = _mm_add_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(block), wanted),
                                           _mm_cmpeq_epi8(_mm_loadu_si128(block + 1), wanted));
        const __m128i last = _mm_add_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(block + 2), wanted),
                                          _mm_cmpeq_epi8(_mm_loadu_si128(block + 3), wanted));
        sums =
            _mm_add_epi64(sums, _mm_sad_epu8(_mm_sub_epi8(zero, _mm_add_epi8(first, last)), zero));
    }
    count = (size_t)_mm_cvtsi128_si32(sums) + (size_t)_mm_cvtsi128_si32(_mm_srli_si128(sums, 8));
    if (at > 0 && at < text.len) {
        for (uint64_t mask = seek_in_64(text.ptr + text.len - 64, sought) >> (at + 64 - text.len);
             mask; mask &= mask - 1)
            count++;
        return count;
    }
#endif
    for (; at < text.len; at++)
        count += text.ptr[at] == sought;
    return count;
}

/* The index of the lowest bit of a mask that is not 0. */
static inline size_t lowest_bit(uint64_t mask)
{
#if defined(__GNUC__)
    return (unsigned)__builtin_ctzll(mask);
#else
    size_t index = 0;
    for (; !(mask & 1); mask >>= 1)
        index++;
    return index;
#endif
}

static inline size_t highest_bit(uint64_t mask)
{
#if defined(__GNUC__)
    return 63 - (size_t)__builtin_clzll(mask);
#else
    size_t index = 0;
    while (mask >>= 1)
        index++;
    return index;
#endif
}

/* Walks the LFs of a text, a block of 64 bytes at a time. */
struct line_ends {
    const char *block;
    size_t left;   /* from the block's start to the text's end */
    uint64_t mask; /* of the block's LFs that are still to come */
};

static ALWAYS_INLINE struct line_ends line_ends_of(span text)
{
    const uint64_t mask = text.len >= 64 ? seek_in_64(text.ptr, '\n')
                          : text.len     ? seek_portably(text.ptr, text.len, '\n')
                                         : 0;
    return (struct line_ends){text.ptr, text.len, mask};
}

/* False if there is no other LF. */
static ALWAYS_INLINE bool next_line_end(struct line_ends *ends, const char **newline)
{
    while (ends->mask == 0) {
        if (SELDOM(ends->left <= 64))
            return false;
        ends->block += 64;
        ends->left -= 64;
        /* The last block overlaps the one before, so that nothing is read past the end. */
        ends->mask = SELDOM(ends->left < 64)
                         ? seek_in_64(ends->block + ends->left - 64, '\n') >> (64 - ends->left)
                         : seek_in_64(ends->block, '\n');
    }
    *newline = ends->block + lowest_bit(ends->mask);
    ends->mask &= ends->mask - 1;
    return true;
}

#endif
