/* Messages that were put on one line: in JSON or source code, by syslog, or with CR alone. */
#ifndef MMTEL_TEXT_UNESCAPE_H
#define MMTEL_TEXT_UNESCAPE_H

#include "base/buf.h"

/* If `line` holds a message or an SDP with its line ends escaped, sets `out` to the lines. */
bool unescape_lines(span line, struct buf *out);

#endif
