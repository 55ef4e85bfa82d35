/* For message.c: the request line and the status line (RFC 3261 7.1, 7.2). */
#ifndef MMTEL_SIP_START_LINE_H
#define MMTEL_SIP_START_LINE_H

#include "sip/message.h"

/* Sets the members from `start_line` to `phrase`. The line comes without its end. */
bool sip_parse_start_line(struct sip_msg *msg, span line);

#endif
