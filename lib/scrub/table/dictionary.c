#include "scrub/table/dictionary.h"

#include <stdalign.h>
#include <stdlib.h>

#include "base/mem.h"
#include "base/table/hash.h"

enum { ALIGNMENT = alignof(struct dictionary_entry), FIRST_SLOT_COUNT = 1024, GROWTH = 2 };

static struct dictionary_entry *entry_at(const struct dictionary *dictionary, size_t offset)
{
    return (void *)(dictionary->entries + offset);
}

static const struct dictionary_entry *entry_in(const struct dictionary *dictionary,
                                               const struct dictionary_slot *slot)
{
    return entry_at(dictionary, (size_t)(slot->place - 1) * ALIGNMENT);
}

static size_t entry_size(size_t key_length, size_t text_length)
{
    const size_t size = offsetof(struct dictionary_entry, bytes) + key_length + text_length;
    return round_up(size, ALIGNMENT);
}

static struct dictionary_slot *slot_at(const struct dictionary *dictionary, size_t index)
{
    return &dictionary->slots[index & (dictionary->slot_count - 1)];
}

void dictionary_prefetch(const struct dictionary *dictionary, span key)
{
    if (dictionary->entry_count)
        PREFETCH(slot_at(dictionary, (uint32_t)hash_keyed(0, key)));
}

span dictionary_find(const struct dictionary *dictionary, span key)
{
    if (dictionary->entry_count == 0)
        return NO_SPAN;
    const uint32_t hash = (uint32_t)hash_keyed(0, key);
    const struct dictionary_slot *slot;
    for (size_t index = hash; (slot = slot_at(dictionary, index))->place; index++) {
        const struct dictionary_entry *entry = entry_in(dictionary, slot);
        if (slot->hash == hash && span_equal(dictionary_key(entry), key))
            return dictionary_text(entry);
    }
    return NO_SPAN;
}

static void fill_slot(struct dictionary *dictionary, struct dictionary_slot slot)
{
    size_t index = slot.hash;
    while (slot_at(dictionary, index)->place)
        index++;
    *slot_at(dictionary, index) = slot;
}

static void grow_index(struct dictionary *dictionary)
{
    const struct dictionary old = *dictionary;
    dictionary->slot_count = old.slot_count ? old.slot_count * GROWTH : FIRST_SLOT_COUNT;
    dictionary->slots = mem_alloc_table(dictionary->slot_count * sizeof *dictionary->slots);
    for (size_t i = 0; i < old.slot_count; i++)
        if (old.slots[i].place)
            fill_slot(dictionary, old.slots[i]);
    free(old.slots);
}

/* Entries are read at random, so they need the huge pages that realloc() would not give. */
static void grow_entries(struct dictionary *dictionary, size_t needed)
{
    if (needed / ALIGNMENT >= UINT32_MAX / GROWTH)
        mem_exhausted();
    char *old = dictionary->entries;
    dictionary->capacity = needed * GROWTH;
    dictionary->entries = mem_alloc_slab(dictionary->capacity);
    if (old)
        memcpy(dictionary->entries, old, dictionary->used);
    free(old);
}

span dictionary_add(struct dictionary *dictionary, span key, span text)
{
    const size_t offset = dictionary->used, size = entry_size(key.len, text.len);
    if (offset + size > dictionary->capacity)
        grow_entries(dictionary, offset + size);
    if (dictionary->entry_count >= dictionary->slot_count / 4 * 3)
        grow_index(dictionary);
    struct dictionary_entry *entry = entry_at(dictionary, offset);
    entry->key_length = (uint32_t)key.len;
    entry->text_length = (uint16_t)text.len;
    memcpy(entry->bytes, key.ptr, key.len);
    memcpy(entry->bytes + key.len, text.ptr, text.len);
    dictionary->used += size;
    dictionary->entry_count++;
    fill_slot(dictionary, (struct dictionary_slot){(uint32_t)hash_keyed(0, key),
                                                   (uint32_t)(offset / ALIGNMENT + 1)});
    return dictionary_text(entry);
}

const struct dictionary_entry *dictionary_next(const struct dictionary *dictionary,
                                               const struct dictionary_entry *entry)
{
    const size_t offset = entry ? (size_t)((const char *)entry - dictionary->entries) +
                                      entry_size(entry->key_length, entry->text_length)
                                : 0;
    return offset < dictionary->used ? entry_at(dictionary, offset) : NULL;
}

void dictionary_free(struct dictionary *dictionary)
{
    free(dictionary->entries);
    free(dictionary->slots);
    *dictionary = (struct dictionary){0};
}
