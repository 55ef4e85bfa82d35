#include "trace/dedup.h"

#include <stdlib.h>

#include "base/table/hash.h"

/* Half of T1, the earliest that RFC 3261 17.1.1.1 sends a message again by default. */
static const timestamp copy_window = SECOND / 4;

enum { MAX_REMEMBERED = 100000 };

struct first_copy {
    struct table_node node;
    struct link link;
    timestamp time;
};

static void forget_oldest(struct dedup *dedup)
{
    struct first_copy *oldest = CONTAINER_OF(dedup->by_age.first, struct first_copy, link);
    list_remove(&dedup->by_age, &oldest->link);
    table_remove(&dedup->table, &oldest->node);
    free(oldest);
}

/*
 * Sightings are filed by content and by the window of time that they fall in. They outlast that
 * window, since the files of two taps may come one after the other.
 */
static bool was_seen(const struct dedup *dedup, uint64_t content, timestamp time)
{
    for (timestamp window = time / copy_window - 1; window <= time / copy_window + 1; window++) {
        struct table_node *node = table_first(&dedup->table, content + (uint64_t)window);
        if (node && llabs(time - CONTAINER_OF(node, struct first_copy, node)->time) < copy_window)
            return true;
    }
    return false;
}

bool dedup_is_copy(struct dedup *dedup, const struct record *record)
{
    const struct envelope *envelope = &record->envelope;
    if (envelope->time == NO_TIME)
        return false;
    const uint64_t ends = endpoint_hash(endpoint_hash(0, &envelope->from), &envelope->to);
    const uint64_t content = hash_keyed(ends, record->msg->raw);
    if (was_seen(dedup, content, envelope->time))
        return true;
    if (dedup->table.count == MAX_REMEMBERED)
        forget_oldest(dedup);
    struct first_copy *first_copy = mem_alloc(sizeof *first_copy);
    first_copy->time = envelope->time;
    table_insert(&dedup->table, &first_copy->node,
                 content + (uint64_t)(envelope->time / copy_window));
    list_append(&dedup->by_age, &first_copy->link);
    return false;
}

void dedup_free(struct dedup *dedup)
{
    while (dedup->by_age.first)
        forget_oldest(dedup);
    table_free(&dedup->table);
}
