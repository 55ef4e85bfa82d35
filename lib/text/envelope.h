/* The two kinds of "#" line in a trace: envelopes and notes. See mmtel-trace(5). Views are of the
 * line. */
#ifndef MMTEL_TEXT_ENVELOPE_H
#define MMTEL_TEXT_ENVELOPE_H

#include "sip/record.h"

/*
 * Reads an envelope from what follows the "#". `exact_size` is its bytes= key, or 0: the size of a
 * message that is not in wire form, and is to be kept as it is.
 */
bool envelope_parse(span text, struct envelope *envelope, size_t *exact_size);

/* Adds the whole line. */
void envelope_write(struct buf *out, const struct envelope *envelope, size_t exact_size);

/* A note in the form "TIME NODE: TEXT" belongs to a node; any other has only `text`. */
struct note {
    timestamp time;
    struct endpoint node;
    span text;
};

/* Both deal in what follows the "#". The text is written as one line of visible characters. */
void note_parse(span text, struct note *note);
void note_format(struct buf *out, const struct note *note);

#endif
