/*
 * Texts by key, in the order in which they were added. It does the job of base/table/map.h in less
 * memory, which matters because nearly every message brings a new key. All zeros is an empty
 * dictionary. An entry may move at the next addition.
 */
#ifndef MMTEL_SCRUB_TABLE_DICTIONARY_H
#define MMTEL_SCRUB_TABLE_DICTIONARY_H

#include "base/span.h"

struct dictionary_entry {
    uint32_t key_length;
    uint16_t text_length;
    char bytes[]; /* the key, and then the text */
};

/* The index is open-addressed. With the hash in its slot, a search reads no other key's entry. */
struct dictionary {
    char *entries; /* one after another */
    size_t used, capacity;
    struct dictionary_slot {
        uint32_t hash;
        uint32_t place; /* 1 + where the entry is, in units of its alignment; 0 in an empty slot */
    } * slots;
    size_t slot_count, entry_count;
};

static inline span dictionary_key(const struct dictionary_entry *entry)
{
    return (span){entry->bytes, entry->key_length};
}

static inline span dictionary_text(const struct dictionary_entry *entry)
{
    return (span){entry->bytes + entry->key_length, entry->text_length};
}

/* Starts to fetch the slot of a key, which in a large index is seldom in the cache. */
void dictionary_prefetch(const struct dictionary *dictionary, span key);

/* The text under a key; absent if there is none. */
span dictionary_find(const struct dictionary *dictionary, span key);

/* Adds a key that is not there yet, and returns the copy of its text. */
span dictionary_add(struct dictionary *dictionary, span key, span text);

/* The entry after `entry`, or the first after NULL; NULL after the last. */
const struct dictionary_entry *dictionary_next(const struct dictionary *dictionary,
                                               const struct dictionary_entry *entry);

void dictionary_free(struct dictionary *dictionary);

#endif
