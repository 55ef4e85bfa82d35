#include "capture/store.h"

#include <stdlib.h>

#include "capture/decoder.h"

static const timestamp time_outs[SHELF_COUNT] = {
    [SHELF_SIGHTINGS] = 60 * SECOND,     /* RTO.Max of RFC 9260 16 */
    [SHELF_IDLE_STREAMS] = 128 * SECOND, /* at least half of it counts from the last use */
    [SHELF_GAPS] = 10 * SECOND,
    [SHELF_FRAGMENTS] = 30 * SECOND, /* as Linux has it, for identifiers are used again */
    [SHELF_BUSY_STREAMS] = 240 * SECOND,
};

enum { USUAL_OWNER_SIZE = 256 };

struct holder *store_find(const struct store *store, uint64_t hash, holder_release *release)
{
    struct table_node *node = table_first(&store->table, hash);
    prefetch_object(node,
                    USUAL_OWNER_SIZE); /* an idle connection is not cached, and is wanted whole */
    for (; node; node = table_next(node))
        if (CONTAINER_OF(node, struct holder, node)->release == release)
            return CONTAINER_OF(node, struct holder, node);
    return NULL;
}

struct holder *store_add(struct store *store, uint64_t hash, holder_release *release, size_t size)
{
    struct holder *holder = mem_alloc(size);
    holder->release = release;
    holder->shelf = SHELF_COUNT;
    table_insert(&store->table, &holder->node, hash);
    return holder;
}

static void set_cost(struct store *store, struct holder *holder, size_t cost)
{
    store->costs[holder->shelf] += cost - holder->cost;
    store->cost += cost - holder->cost;
    holder->cost = (uint32_t)cost;
}

static void take_down(struct store *store, struct holder *holder)
{
    if (holder->shelf == SHELF_COUNT)
        return;
    set_cost(store, holder, 0);
    list_remove(&store->shelves[holder->shelf], &holder->link);
}

/* A move writes to two neighbours that are not in the cache, so idle streams seldom make one. */
static bool is_time_to_renew(const struct store *store, const struct holder *holder)
{
    const timestamp age = store->clock - holder->since;
    if (holder->shelf == SHELF_IDLE_STREAMS)
        return age > time_outs[SHELF_IDLE_STREAMS] / 2;
    return age > 0 && holder->shelf != SHELF_GAPS;
}

void store_shelve(struct store *store, struct holder *holder, enum shelf shelf, size_t cost)
{
    if (holder->shelf != shelf || is_time_to_renew(store, holder)) {
        take_down(store, holder);
        holder->shelf = shelf;
        holder->since = store->clock;
        list_append(&store->shelves[shelf], &holder->link);
    }
    set_cost(store, holder, cost + STORE_OVERHEAD);
}

void store_discard(struct store *store, struct holder *holder)
{
    take_down(store, holder);
    table_remove(&store->table, &holder->node);
    free(holder);
}

static void forget_sighting(struct decoder *decoder, struct holder *holder, enum parting parting)
{
    (void)parting;
    store_discard(&decoder->store, holder);
}

bool store_has_seen(const struct store *store, uint64_t hash)
{
    return store_find(store, hash, forget_sighting) != NULL;
}

void store_note(struct store *store, uint64_t hash)
{
    struct holder *holder = store_find(store, hash, forget_sighting);
    if (!holder)
        holder = store_add(store, hash, forget_sighting, sizeof *holder);
    store_shelve(store, holder, SHELF_SIGHTINGS, sizeof *holder);
}

static struct holder *oldest(const struct store *store, enum shelf shelf)
{
    struct link *first = store->shelves[shelf].first;
    return first ? CONTAINER_OF(first, struct holder, link) : NULL;
}

/* The next on its shelf are likely to follow, and have long left the cache. */
static void release_oldest(struct decoder *decoder, struct holder *holder, enum parting parting)
{
    struct link *next = holder->link.next;
    if (next)
        table_prefetch(&decoder->store.table, CONTAINER_OF(next, struct holder, link)->node.hash);
    if (next && next->next)
        prefetch_object(CONTAINER_OF(next->next, struct holder, link), USUAL_OWNER_SIZE);
    holder->release(decoder, holder, parting);
}

void store_expire(struct store *store, struct decoder *decoder, timestamp now)
{
    if (now < store->clock + SECOND)
        return;
    store->clock = now;
    for (enum shelf shelf = 0; shelf < SHELF_COUNT; shelf++)
        for (struct holder *holder;
             (holder = oldest(store, shelf)) && now - holder->since > time_outs[shelf];)
            release_oldest(decoder, holder, PARTING_EXPIRED);
}

/* Once it comes to losing something, a flood of one kind pays for itself. */
static enum shelf shelf_to_clear(const struct store *store)
{
    const size_t *costs = store->costs;
    if (costs[SHELF_SIGHTINGS] || costs[SHELF_IDLE_STREAMS])
        return costs[SHELF_SIGHTINGS] > costs[SHELF_IDLE_STREAMS] ? SHELF_SIGHTINGS
                                                                  : SHELF_IDLE_STREAMS;
    enum shelf fullest = SHELF_GAPS;
    for (enum shelf shelf = SHELF_GAPS; shelf < SHELF_COUNT; shelf++)
        if (costs[shelf] > costs[fullest])
            fullest = shelf;
    return fullest;
}

void store_evict(struct store *store, struct decoder *decoder)
{
    while (store->cost > MAX_REASSEMBLY_BYTES) {
        struct holder *holder = oldest(store, shelf_to_clear(store));
        holder->release(decoder, holder, PARTING_EVICTED);
    }
}

void store_drain(struct store *store, struct decoder *decoder)
{
    while (store->table.count)
        for (enum shelf shelf = 0; shelf < SHELF_COUNT; shelf++)
            for (struct holder *holder; (holder = oldest(store, shelf));)
                release_oldest(decoder, holder, PARTING_END_OF_INPUT);
    table_free(&store->table);
}
