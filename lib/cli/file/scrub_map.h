/* The map file of sip-scrub, locked from opening to closing. A failure ends the command. */
#ifndef MMTEL_CLI_FILE_SCRUB_MAP_H
#define MMTEL_CLI_FILE_SCRUB_MAP_H

#include "cli/file/locked.h"
#include "scrub/table/stand_in.h"

struct scrub_map_file {
    const char *path;
    struct locked_file file;
};

/* Fills the table from the file, which is made if it is missing. */
void scrub_map_open(struct scrub_map_file *map, const char *path, struct stand_ins *table);

/* Replaces the file with the table. */
void scrub_map_close(struct scrub_map_file *map, const struct stand_ins *table);

#endif
