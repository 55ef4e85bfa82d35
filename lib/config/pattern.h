/*
 * POSIX extended regular expressions, on bytes, with GNU's \w, \s and word anchors. The C
 * library's matcher can take quadratic time and any amount of memory; this one reads a text once,
 * in memory that the expression alone decides. So it has no back-references. A pattern holds no
 * views.
 */
#ifndef MMTEL_CONFIG_PATTERN_H
#define MMTEL_CONFIG_PATTERN_H

#include "base/error.h"
#include "base/span.h"

enum pattern_flag { PATTERN_WHOLE = 1 << 0, PATTERN_ANY_CASE = 1 << 1 };

struct pattern;

/* `flags` is a set of enum pattern_flag. Without PATTERN_WHOLE it matches anywhere in a text. */
struct pattern *pattern_compile(span expression, unsigned flags, struct error *error);

bool pattern_matches(const struct pattern *pattern, span text);
void pattern_free(struct pattern *pattern);

#endif
