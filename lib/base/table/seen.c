#include "base/table/seen.h"

#include <stdlib.h>

#include "base/mem.h"

enum { SLOTS = 1 << 17 };

static size_t home_of(uint64_t key)
{
    return (size_t)(key >> 32) % SLOTS;
}

/* The slot that holds the key, or the empty one where it would go. No key is 0. */
static uint64_t *slot_for(uint64_t *slots, uint64_t key)
{
    size_t index = home_of(key);
    while (slots[index] && slots[index] != (key | 1))
        index = (index + 1) % SLOTS;
    return &slots[index];
}

void seen_prefetch(const struct seen_set *set, uint64_t key)
{
    if (set->generations[0])
        PREFETCH(&set->generations[0][home_of(key)]);
}

bool seen_has(const struct seen_set *set, uint64_t key)
{
    for (size_t i = 0; i < COUNT_OF(set->generations); i++)
        if (set->generations[i] && *slot_for(set->generations[i], key))
            return true;
    return false;
}

bool seen_add(struct seen_set *set, uint64_t key)
{
    if (seen_has(set, key))
        return true;
    if (!set->generations[0] || set->count == SEEN_CAPACITY) {
        free(set->generations[1]);
        set->generations[1] = set->generations[0];
        set->generations[0] = mem_alloc_table(SLOTS * sizeof(uint64_t));
        set->count = 0;
    }
    *slot_for(set->generations[0], key) = key | 1;
    set->count++;
    return false;
}

void seen_free(struct seen_set *set)
{
    free(set->generations[0]);
    free(set->generations[1]);
    *set = (struct seen_set){0};
}
