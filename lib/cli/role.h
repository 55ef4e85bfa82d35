/* What the commands that play a node have in common. */
#ifndef MMTEL_CLI_ROLE_H
#define MMTEL_CLI_ROLE_H

#include "cli/cli.h"
#include "role/stage.h"

/* --name, -t, --wait, --start and --route, to be included in a command's table. */
extern struct poptOption cli_role_options[];

/*
 * Reads the input and plays it. Without --name the node is `default_name`, unless the trace does
 * not mention that: it is then stage_first_callee() for `user`, or stage_first_handset().
 * A role that `may_start_alone` needs no input, and does not wait for any from a terminal.
 */
void cli_play(struct stage *stage, struct node *node, const char *default_name, span user,
              bool may_start_alone);

/* Lets the time of --wait pass. See stage_wait(). */
void cli_wait(struct node *node, bool with_note);

/* A node's name as the value of an option. */
struct endpoint cli_node(const char *option, const char *text);

#endif
