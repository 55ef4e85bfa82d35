/* The cause of a failure, in words for the user. The caller owns it and adds the place. */
#ifndef MMTEL_BASE_ERROR_H
#define MMTEL_BASE_ERROR_H

#include <stdbool.h>

#include "base/mem.h"

struct error {
    char text[320];
};

/* Sets the text and returns false, so that a function can `return fail(error, ...)`. */
bool fail(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
