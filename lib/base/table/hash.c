#include "base/table/hash.h"

#include <time.h>
#include <unistd.h>

#include "base/mem.h"

/* The finaliser of SplitMix64: every input bit reaches every output bit. */
static uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

uint64_t hash_stable(uint64_t chain, span bytes)
{
    uint64_t hash = chain ^ 0xcbf29ce484222325; /* FNV-1a */
    for (size_t i = 0; i < bytes.len; i++)
        hash = (hash ^ (unsigned char)bytes.ptr[i]) * 0x100000001b3;
    return scramble(hash);
}

static uint64_t key[2];

static NEVER_INLINE void choose_key(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    key[0] = scramble((uint64_t)now.tv_nsec ^ (uintptr_t)&now) | 1;
    key[1] = scramble(key[0] + (uint64_t)now.tv_sec + (uint64_t)getpid()) | 1;
}

void hash_prepare(void)
{
    if (SELDOM(key[0] == 0))
        choose_key();
}

/* Both halves of the 128-bit product, folded together. */
static uint64_t fold(uint64_t a, uint64_t b)
{
#if defined(__SIZEOF_INT128__)
    const __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
#else
    return scramble(scramble(a) + b);
#endif
}

static uint64_t load_word(const char *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static uint64_t finish(uint64_t hash, uint64_t first, uint64_t last)
{
    return fold(fold(first ^ key[0], last ^ hash), key[1]);
}

uint64_t hash_pair(uint64_t first, uint64_t second)
{
    hash_prepare();
    return finish(key[1], first, second);
}

uint64_t hash_keyed(uint64_t chain, span bytes)
{
    hash_prepare();
    uint64_t hash = (chain ^ key[1]) * key[0] + bytes.len * key[1];
    uint64_t first = 0, last = 0;
    if (bytes.len >= 8) {
        const char *at = bytes.ptr, *end = span_end(bytes);
        for (; end - at > 16; at += 16)
            hash = fold(load_word(at) ^ key[0], load_word(at + 8) ^ hash);
        first = load_word(end - at >= 8 ? at : end - 8);
        last = load_word(end - 8);
    } else {
        for (size_t i = 0; i < bytes.len; i++)
            first = first << 8 | (unsigned char)bytes.ptr[i];
    }
    return finish(hash, first, last);
}
