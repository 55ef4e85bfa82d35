/* What the commands that follow calls through a trace have in common. */
#ifndef MMTEL_CLI_CALLS_H
#define MMTEL_CLI_CALLS_H

#include "call/tracker.h"
#include "cli/cli.h"
#include "trace/spool.h"

/* --memory, to be included in a command's table, and its value in bytes: 0 if not given. */
extern struct poptOption cli_memory_options[];
size_t cli_memory_limit(void);

/* Warns if calls in progress were forgotten. */
void cli_report_losses(const struct tracker *tracker);

/* A spool, or the end of the command. */
struct spool *cli_spool(void);

/* A sink that writes a trace to standard output, and problems as diagnostics. */
extern const struct sink cli_trace_sink;

#endif
