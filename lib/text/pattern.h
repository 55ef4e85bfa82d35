/*
 * The patterns in which banners are written. A pattern matches from the start of any word.
 *
 *   ^ $     the start and the end of the line     a space  one or more blanks
 *   *       anything, as little as will do        %t       a transport
 *   %n %f   a count of bytes, a frame number      %i       a number that is of no use
 *   %s %d   source, destination: HOST:PORT        %S %D    the same as HOST.PORT
 *   %a %b   their addresses alone                 %p %q    their ports alone
 */
#ifndef MMTEL_TEXT_PATTERN_H
#define MMTEL_TEXT_PATTERN_H

#include "sip/record.h"

struct facts {
    struct envelope envelope;
    uint64_t size; /* 0 if it is not known */
};

/* Adds what the line tells to `facts`, which are left alone if it does not match. */
bool pattern_match(const char *pattern, span line, struct facts *facts);

#endif
