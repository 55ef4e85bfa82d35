/* Temporary files. They are in TMPDIR and have no name, so that none is ever left behind. */
#ifndef MMTEL_CLI_FILE_TEMPORARY_H
#define MMTEL_CLI_FILE_TEMPORARY_H

#include "trace/spool.h"

/* A spool in a new temporary file. Ends the command if the file cannot be made. */
struct spool *cli_spool(void);

#endif
