#include "call/model/window.h"

#include <stdlib.h>

/* Seconds pass between the uses of an entry's memory, so it is fetched this far ahead of each. */
enum { FETCH_DISTANCE = 4 << 10 };

struct window_block {
    size_t size, used, entries;
    alignas(uint64_t) char room[];
};

enum { BLOCK_SIZE = HUGE_PAGE - sizeof(struct window_block) };

static void retire(struct window *window, struct window_block *block)
{
    window->size -= block->size;
    if (window->spare || block->size != BLOCK_SIZE)
        free(block);
    else
        window->spare = block;
}

static void fetch_ahead(const struct window_entry *entry)
{
    const struct window_block *block = entry->block;
    const size_t offset = (size_t)((const char *)entry - block->room) + FETCH_DISTANCE;
    if (offset + entry->size <= block->size)
        prefetch_object(block->room + offset, entry->size);
}

static struct window_entry *make_entry(struct window *window, size_t size)
{
    struct window_block *block = window->block;
    size = round_up(sizeof(struct window_entry) + size, alignof(uint64_t));
    if (!block || block->size - block->used < size) {
        const size_t room = size > BLOCK_SIZE ? size : BLOCK_SIZE;
        if (block && !block->entries)
            retire(window, block);
        if (room == BLOCK_SIZE && window->spare) {
            block = window->spare;
            window->spare = NULL;
        } else {
            block = mem_alloc_slab(sizeof *block + room);
        }
        *block = (struct window_block){.size = room};
        window->block = block;
        window->size += room;
    }
    struct window_entry *entry = (void *)(block->room + block->used);
    block->used += size;
    block->entries++;
    entry->block = block;
    entry->size = size;
    fetch_ahead(entry);
    return entry;
}

static bool precedes(const struct window_entry *a, const struct window_entry *b)
{
    return a->time != b->time ? a->time < b->time : a->arrival < b->arrival;
}

static void push_late(struct window *window, struct window_entry *entry)
{
    window->late = mem_grow(window->late, &window->late_capacity, window->late_count + 1,
                            sizeof(struct window_entry *));
    size_t at = window->late_count++;
    for (; at && precedes(entry, window->late[(at - 1) / 2]); at = (at - 1) / 2)
        window->late[at] = window->late[(at - 1) / 2];
    window->late[at] = entry;
}

static void pop_late(struct window *window)
{
    struct window_entry **heap = window->late, *moved = heap[--window->late_count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < window->late_count; at = child) {
        child += child + 1 < window->late_count && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

void *window_add(struct window *window, timestamp time, size_t size)
{
    struct window_entry *entry = make_entry(window, size);
    entry->next = NULL;
    entry->time = window->previous = time;
    entry->arrival = ++window->arrivals;
    if (time < window->latest && !window_is_too_late(window, time)) {
        push_late(window, entry);
    } else {
        window->latest = time;
        *(window->first ? &window->last->next : &window->first) = entry;
        window->last = entry;
    }
    return entry->contents;
}

/* A trace whose clock stands still must not fill the memory. */
static bool is_full(const struct window *window)
{
    return window->size > MAX_REORDER_BYTES;
}

bool window_has_batch(const struct window *window)
{
    const timestamp batch = SECOND / 4;
    return !window->first || is_full(window) ||
           window_is_too_late(window, window->first->time + batch);
}

struct window_entry *window_next(struct window *window, bool all)
{
    const bool is_late =
        window->late_count && (!window->first || precedes(window->late[0], window->first));
    struct window_entry *entry = is_late ? window->late[0] : window->first;
    if (!entry || !(all || is_full(window) || window_is_too_late(window, entry->time)))
        return NULL;
    if (is_late)
        pop_late(window);
    else
        window->first = entry->next;
    fetch_ahead(entry);
    return entry;
}

void window_release(struct window *window, struct window_entry *entry)
{
    struct window_block *block = entry->block;
    if (--block->entries)
        return;
    if (block == window->block)
        block->used = 0;
    else
        retire(window, block);
}

void window_free(struct window *window)
{
    free(window->late);
    free(window->block);
    free(window->spare);
}
