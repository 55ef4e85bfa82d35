/* The input loop, and the files that options name. */
#ifndef MMTEL_CLI_INPUT_H
#define MMTEL_CLI_INPUT_H

#include "trace/read_ahead.h"

/* What a command does with its input. What they are given lasts only until they return. */
struct cli_handlers {
    void *context;
    void (*message)(void *context, const struct record *record);
    void (*note)(void *context, span text); /* optional */
    void (*sdp)(void *context, span text);  /* optional: a file that is a bare description */
};

/* Reads every FILE argument and reports its problems. Diagnostics name the message in hand. */
void cli_read(const struct cli_handlers *handlers);
void cli_read_file(const char *path, const struct cli_handlers *handlers);

/*
 * As cli_read(), for handlers that cost more than the reading: a second processor reads while they
 * work. They must open no other file, and must not use cli_stats() or cli_keys(). A pipe is
 * not read ahead, and `packer`, which may be NULL, is not used for it.
 */
void cli_read_ahead(const struct cli_handlers *handlers, const struct packer *packer);

/* Has `handler` called when a pipe has brought no message for half a second. NULL for none. */
void cli_on_pause(void (*handler)(void *context), void *context);

/* The `problem` of a sink that makes a diagnostic of it. */
void cli_report_problem(void *context, const struct problem *problem);

/* The totals of all that has been read. */
const struct trace_stats *cli_stats(void);

/* Whether there is nothing to read but a terminal, for commands that can do without input. */
bool cli_input_is_terminal(void);

/* Opens a file, or "-", as a source, and makes it the one that diagnostics name. */
bool cli_open(const char *path, struct source *source);

/* Reports a failure of the source, and closes it. */
void cli_close(struct source *source);

/* Adds all of a file of at most `limit` bytes to `out`. False, with trouble reported, if it cannot.
 */
bool cli_load(const char *path, size_t limit, struct buf *out);

#endif
