/*
 * A user's file, read and replaced so that no update is lost and no reader sees half of one.
 * The lock is flock(2) on its directory, since the file itself may be missing, and is another
 * file after each update. It owns its bytes and descriptor until locked_file_close().
 */
#ifndef MMTEL_CLI_FILE_LOCKED_H
#define MMTEL_CLI_FILE_LOCKED_H

#include <sys/stat.h>

#include "base/buf.h"
#include "base/error.h"

struct locked_file {
    int directory;
    struct buf name; /* in that directory, once symbolic links are followed */
    bool exists;
    struct stat status;
    struct buf bytes;
};

/* Waits for the lock, and reads. A missing file is no error. Closing is due in any case. */
bool locked_file_open(struct locked_file *file, const char *path, size_t limit,
                      struct error *error);

/* After a failure the file is as it was. A replacement keeps the mode, and the owner if it may. */
bool locked_file_replace(struct locked_file *file, span bytes, struct error *error);
bool locked_file_remove(struct locked_file *file, struct error *error);

void locked_file_close(struct locked_file *file);

#endif
