/* The files that options name. Each function ends the command if it cannot use its file. */
#ifndef MMTEL_CLI_FILES_H
#define MMTEL_CLI_FILES_H

#include "base/buf.h"
#include "config/group.h"
#include "config/ifc.h"
#include "config/simservs.h"
#include "sip/sdp/sdp.h"

/* Lets a name stand for a copy of these bytes, in place of any file that has it. */
void cli_provide_file(const char *name, span bytes);

/* Plain text as UTF-8. It is added to `text`, and diagnostics go on naming the file. */
span cli_load_text(const char *path, struct buf *text);

/* A bare description, or the last one in any SIP input. Its views are of `text`. */
void cli_load_sdp(const char *path, struct buf *text, struct sdp *sdp);

struct simservs *cli_load_simservs(const char *path);
void cli_load_group(const char *path, struct group *group);
struct ifc *cli_load_ifc(const char *path);

#endif
