#include "base/patch.h"

#include <assert.h>
#include <stdlib.h>

struct patch_change {
    span old;
    size_t order;
    size_t start, end; /* of the new bytes in the patch's text */
};

static void close_last_change(struct patch *patch)
{
    if (patch->count)
        patch->changes[patch->count - 1].end = patch->text.len;
}

struct buf *patch_at(struct patch *patch, span old)
{
    close_last_change(patch);
    patch->changes =
        mem_grow(patch->changes, &patch->capacity, patch->count + 1, sizeof *patch->changes);
    patch->changes[patch->count] =
        (struct patch_change){.old = old, .order = patch->count, .start = patch->text.len};
    patch->count++;
    return &patch->text;
}

void patch_replace(struct patch *patch, span old, span replacement)
{
    buf_add(patch_at(patch, old), replacement);
}

void patch_insert(struct patch *patch, const char *at, span bytes)
{
    patch_replace(patch, (span){at, 0}, bytes);
}

void patch_remove(struct patch *patch, span old)
{
    patch_at(patch, old);
}

static int by_place(const void *left, const void *right)
{
    const struct patch_change *a = left, *b = right;
    if (a->old.ptr != b->old.ptr)
        return a->old.ptr < b->old.ptr ? -1 : 1;
    if (a->old.len != b->old.len)
        return a->old.len < b->old.len ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

void patch_apply(struct patch *patch, span original, struct buf *out)
{
    close_last_change(patch);
    if (patch->count > 1)
        qsort(patch->changes, patch->count, sizeof *patch->changes, by_place);
    const char *copied = original.ptr;
    for (size_t i = 0; i < patch->count; i++) {
        const struct patch_change *change = &patch->changes[i];
        assert(change->old.ptr >= copied && span_end(change->old) <= span_end(original));
        buf_add(out, span_between(copied, change->old.ptr));
        buf_add(out, span_skip(span_head(buf_span(&patch->text), change->end), change->start));
        copied = span_end(change->old);
    }
    buf_add(out, span_between(copied, span_end(original)));
    patch->count = 0;
    buf_clear(&patch->text);
}

void patch_free(struct patch *patch)
{
    free(patch->changes);
    buf_free(&patch->text);
    *patch = (struct patch){0};
}
