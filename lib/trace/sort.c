#include "trace/sort.h"

#include <stdlib.h>

#include "text/envelope.h"

struct sort_key {
    timestamp time;
    uint64_t position;
};

static void add(struct sorter *sorter, timestamp time, const struct spool_item *item)
{
    if (time != NO_TIME)
        sorter->latest = time;
    sorter->keys =
        mem_grow(sorter->keys, &sorter->capacity, sorter->count + 1, sizeof *sorter->keys);
    sorter->keys[sorter->count++] =
        (struct sort_key){sorter->latest, spool_add(sorter->spool, item)};
}

void sorter_add_record(struct sorter *sorter, const struct record *record)
{
    add(sorter, record->envelope.time, &(struct spool_item){.record = record});
}

void sorter_add_note(struct sorter *sorter, span text)
{
    struct note note;
    note_parse(text, &note);
    add(sorter, note.time, &(struct spool_item){.note = text});
}

static int by_time(const void *left, const void *right)
{
    const struct sort_key *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

bool sorter_finish(struct sorter *sorter, const struct sink *sink, struct error *error)
{
    if (sorter->count)
        qsort(sorter->keys, sorter->count, sizeof *sorter->keys, by_time);
    bool intact = true;
    for (size_t i = 0; intact && i < sorter->count; i++) {
        struct spool_item item;
        intact = spool_read(sorter->spool, &sorter->keys[i].position, &item, error);
        if (intact)
            spool_deliver(&item, sink);
    }
    free(sorter->keys);
    spool_free(sorter->spool);
    *sorter = (struct sorter){0};
    return intact;
}
