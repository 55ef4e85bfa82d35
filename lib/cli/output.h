/* Standard output. It is buffered, and flushed when it fills, when input stalls and at the end. */
#ifndef MMTEL_CLI_OUTPUT_H
#define MMTEL_CLI_OUTPUT_H

#include "sip/record.h"

/* The buffer to add to. It may be flushed on each call, so ask again for each item written. */
struct buf *cli_out(void);

/* A message with its envelope, and a note, as parts of a trace. */
void cli_write_record(const struct record *record);
void cli_write_note(span text);

/* Exact bytes for a pipe or a file. Like the two above, it makes controls visible on a terminal. */
void cli_write_text(span text);

/* Lets output that was held back be added before each flush. */
void cli_before_flush(void (*hook)(void));

/* A failed write ends the command with EXIT_TROUBLE. */
void cli_flush(void);

bool cli_out_is_terminal(void);

/* On a terminal, and never under NO_COLOR. */
bool cli_out_has_colour(void);

/* COLUMNS, or the terminal's width; 0 if neither says. */
size_t cli_out_width(void);

#endif
