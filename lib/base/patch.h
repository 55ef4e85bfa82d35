/*
 * Changes to a run of bytes, listed against the original and written in one pass, so that all
 * other bytes stay exact. All zeros is an empty patch. It copies the new bytes; the places are
 * views of the original, which must last until patch_apply().
 */
#ifndef MMTEL_BASE_PATCH_H
#define MMTEL_BASE_PATCH_H

#include "base/buf.h"

/* What a rule made of its input. */
enum edit_result { EDIT_NOT_DUE, EDIT_DONE, EDIT_FAILED };

struct patch {
    struct patch_change *changes;
    size_t count, capacity;
    struct buf text;
};

/*
 * Starts a change that replaces `old`, and returns the buffer to which the caller adds the new
 * bytes, until the next change starts. An empty `old` is an insertion; those at one place keep
 * their order.
 */
struct buf *patch_at(struct patch *patch, span old);

void patch_replace(struct patch *patch, span old, span replacement);
void patch_insert(struct patch *patch, const char *at, span bytes);
void patch_remove(struct patch *patch, span old);

/*
 * Adds the changed original to `out` and empties the patch. Changes that overlap or lie outside
 * the original are a fault of the caller, and an assertion stops them.
 */
void patch_apply(struct patch *patch, span original, struct buf *out);

void patch_free(struct patch *patch);

#endif
