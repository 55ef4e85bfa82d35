/*
 * A ladder drawn as SVG from the top down. It is written as one picture, or as strips that join
 * when they are stacked. The ladder must outlast the canvas.
 */
#ifndef MMTEL_DRAW_SVG_H
#define MMTEL_DRAW_SVG_H

#include "draw/ladder.h"

/* Lengths are in pixels. */
struct canvas {
    const struct ladder *ladder;
    size_t width;
    size_t margin;                    /* on the left, for times */
    size_t x[MAX_LADDER_COLUMNS + 1]; /* of each lifeline, and of the right edge */
    size_t y;                         /* how far down this picture is drawn */
    size_t lifelines_top, lifelines_bottom;
    struct buf marks, text;
};

void svg_open(struct canvas *canvas, const struct ladder *ladder);

void svg_draw_headings(struct canvas *canvas);

/* `row` is one of the ladder's own. */
void svg_draw_row(struct canvas *canvas, const struct row *row);

/* The ends of the lifelines, and the legend if there is one. */
void svg_draw_foot(struct canvas *canvas);

/* Adds what has been drawn as an svg element, and starts a new picture. */
void svg_write(struct canvas *canvas, struct buf *out);

void svg_close(struct canvas *canvas);

#endif
