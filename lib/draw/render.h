/* The formats of a ladder. Each adds a whole document to `out`, and keeps nothing. */
#ifndef MMTEL_DRAW_RENDER_H
#define MMTEL_DRAW_RENDER_H

#include "draw/ladder.h"

enum { NARROWEST_TEXT = 40 };

struct text_style {
    size_t
        width; /* that no line exceeds, taken as at least NARROWEST_TEXT; 0 if there is no limit */
    bool colour;
};

void render_text(struct buf *out, const struct ladder *ladder, struct text_style style);
void render_svg(struct buf *out, const struct ladder *ladder);

/* The ladder must have kept its messages. */
void render_html(struct buf *out, const struct ladder *ladder);

void render_mermaid(struct buf *out, const struct ladder *ladder);
void render_plantuml(struct buf *out, const struct ladder *ladder);

#endif
