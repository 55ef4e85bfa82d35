/* The options that name a Flexible Alerting group. */
#ifndef MMTEL_CLI_FILE_GROUP_H
#define MMTEL_CLI_FILE_GROUP_H

#include "cli/cli.h"
#include "config/group.h"

/* --pilot, --member, --type and --group, to be included in a command's table. */
extern struct poptOption cli_group_options[];

/* Fills in an empty group from those options. False if none of them was given. */
bool cli_group(struct group *group);

#endif
