/* A ladder in the making. It takes a trace item by item, and keeps no views of what it is given. */
#ifndef MMTEL_DRAW_SKETCH_H
#define MMTEL_DRAW_SKETCH_H

#include "draw/ladder.h"
#include "sip/record.h"

struct sketch;

/* `keep_messages` is for a format that shows them whole. */
struct sketch *sketch_new(bool keep_messages);

/* Takes ADDRESS=LABEL, before any message. Columns with equal labels become one. */
bool sketch_name(struct sketch *sketch, span assignment, struct error *error);

/* False if the ladder would be too large. */
bool sketch_add_record(struct sketch *sketch, const struct record *record, struct error *error);
bool sketch_add_note(struct sketch *sketch, span text, struct error *error);

/* Releases the sketch. The ladder is the caller's to free, even if it has too many columns. */
bool sketch_finish(struct sketch *sketch, struct ladder *ladder, struct error *error);

#endif
