/* The values of options. Each function names `option` in a usage error if its text will not do. */
#ifndef MMTEL_CLI_VALUES_H
#define MMTEL_CLI_VALUES_H

#include "cli/cli.h"

uint64_t cli_number(const char *option, const char *text, uint64_t min, uint64_t max);
timestamp cli_seconds(const char *option, const char *text);

/* A URI that is safe in a header field. Angle brackets around it are dropped. NULL gives absent. */
span cli_uri(const char *option, const char *text);

/* The index of `text` in the NULL-ended `choices`. NULL gives 0, so the default goes first. */
unsigned cli_choice(const char *option, const char *text, const char *const *choices);

/* A usage error if one thing is given without another that it needs. */
void cli_needs(bool given, const char *option, bool has_other, const char *other);

/* A usage error unless at most one is given; `options` names them all. */
void cli_at_most_one(int given, const char *options);

#endif
