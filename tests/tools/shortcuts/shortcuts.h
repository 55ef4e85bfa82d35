/*
 * Holds the vector code and the fast paths to the plain code that they stand in for, or to the C
 * library, on seeded random text.
 */
#ifndef MMTEL_TESTS_SHORTCUTS_H
#define MMTEL_TESTS_SHORTCUTS_H

#include "base/buf.h"

size_t below(size_t bound);

#define ONE_OF(choices) ((choices)[below(COUNT_OF(choices))])

/* Adds fewer than `most` of the pieces. */
void add_random(struct buf *text, const char *const *pieces, size_t kinds, size_t most);

/* Empties `text` into a block of exactly its size, so that a sanitizer sees any read past its end.
 * The view lasts until the next call. */
span take_exactly(struct buf *text);

void compare(bool agree, const char *what, span text);
bool is_same_view(span a, span b);

/* Each makes up one case. */
void try_lines(void);
void try_name(void);
void try_directions(void);
void try_status_line(void);
void try_params(void);
void try_body(void);
void try_user(void);
void try_number(void);
void try_address(void);
void try_pattern(void);
void try_table(void);

#endif
