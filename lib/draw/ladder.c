#include "draw/ladder.h"

#include <stdlib.h>

size_t ladder_tag_width(const struct ladder *ladder)
{
    return ladder_has_legend(ladder) ? ladder->calls[ladder->call_count - 1].tag.len + 1 : 0;
}

void ladder_write_tagged(struct buf *out, const struct ladder *ladder, const struct row *row)
{
    if (row_is_arrow(row) && ladder_has_legend(ladder)) {
        buf_add(out, ladder->calls[row->call].tag);
        buf_add_char(out, ' ');
    }
    buf_add(out, row->text);
}

void ladder_free(struct ladder *ladder)
{
    free(ladder->rows);
    free(ladder->calls);
    arena_free(&ladder->arena);
    *ladder = (struct ladder){0};
}
