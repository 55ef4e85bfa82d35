/* The options that name key files, which commands that read captures share, and the keys that they
 * give. */
#ifndef MMTEL_CLI_FILE_KEYS_H
#define MMTEL_CLI_FILE_KEYS_H

#include <popt.h>

#include "capture/keys.h"

extern struct poptOption cli_key_options[];

/* Reads the files that the options named. It exits if one is missing, or is no key file at all. */
void cli_load_keys(void);

/* What they held, and what the captures that were read since have added. */
struct capture_keys *cli_keys(void);

#endif
