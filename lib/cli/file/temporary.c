#include "cli/file/temporary.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buf.h"
#include "cli/cli.h"

struct spool *cli_spool(void)
{
    const char *directory = getenv("TMPDIR");
    struct buf path = {0};
    buf_printf(&path, "%s/mmtel-XXXXXX", directory && *directory ? directory : "/tmp");
    const int descriptor = mkstemp(path.ptr);
    if (descriptor < 0)
        cli_fatal("cannot make a temporary file like %s: %s", path.ptr, strerror(errno));
    unlink(path.ptr);
    buf_free(&path);
    FILE *file = fdopen(descriptor, "w+");
    if (!file)
        mem_exhausted();
    return spool_new(file);
}
