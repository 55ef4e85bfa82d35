#include "trace/extract.h"

void extraction_add_record(struct extraction *extraction, uint64_t label,
                           const struct record *record)
{
    extraction->last_label = label;
    if (label)
        spool_add(extraction->spool, &(struct spool_item){.label = label, .record = record});
}

void extraction_add_note(struct extraction *extraction, span text)
{
    spool_add(extraction->spool,
              &(struct spool_item){.label = extraction->last_label, .note = text});
}

void extraction_choose(struct extraction *extraction, uint64_t label)
{
    if (label)
        bits_add(&extraction->chosen, label);
}

bool extraction_finish(struct extraction *extraction, const struct sink *sink, struct error *error)
{
    bool intact = true;
    struct spool_item item;
    for (uint64_t position = 0; intact && position < spool_end(extraction->spool);) {
        intact = spool_read(extraction->spool, &position, &item, error);
        if (intact && bits_has(&extraction->chosen, item.label))
            spool_deliver(&item, sink);
    }
    spool_free(extraction->spool);
    buf_free(&extraction->chosen.bytes);
    *extraction = (struct extraction){0};
    return intact;
}
