#include "cli/file/locked.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

/* The lock makes one name enough, so what a killed process leaves is cleared by the next. */
#define TEMPORARY ".xcap-cw.new"

enum { MAX_LINKS = 40, READ_SIZE = 64 << 10 };

static bool fail_to(struct error *error, const char *action)
{
    return fail(error, "cannot %s the document: %s", action, strerror(errno));
}

/* Moves to the directory of `path`, which is relative to the one in hand. */
static bool move_to(struct locked_file *file, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    struct buf parent = {0};
    buf_add(&parent, slash ? span_between(path, name) : SPAN("."));
    const int directory =
        openat(file->directory, buf_string(&parent), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    buf_free(&parent);
    if (directory < 0)
        return false;
    if (file->directory >= 0)
        close(file->directory);
    file->directory = directory;
    buf_clear(&file->name);
    buf_add_string(&file->name, *name ? name : ".");
    return true;
}

/* realpath() will not do, since the last link may point to a file that is yet to be made. */
static bool follow_links(struct locked_file *file, const char *path)
{
    char target[PATH_MAX];
    for (int links = 0; links < MAX_LINKS; links++) {
        if (!move_to(file, path))
            return false;
        const ssize_t length =
            readlinkat(file->directory, buf_string(&file->name), target, sizeof target - 1);
        if (length < 0)
            return true;
        target[length] = '\0';
        path = target;
    }
    errno = ELOOP;
    return false;
}

static bool read_all(struct locked_file *file, int descriptor, size_t limit, struct error *error)
{
    if (fstat(descriptor, &file->status) != 0)
        return fail_to(error, "read");
    if (!S_ISREG(file->status.st_mode))
        return fail(error, "the document is not a regular file");
    while (file->bytes.len <= limit) {
        const ssize_t count = read(descriptor, buf_reserve(&file->bytes, READ_SIZE), READ_SIZE);
        if (count <= 0)
            return count == 0 || fail_to(error, "read");
        file->bytes.len += (size_t)count;
    }
    return fail(error, "the document is over the limit of %zu MiB", limit >> 20);
}

bool locked_file_open(struct locked_file *file, const char *path, size_t limit, struct error *error)
{
    *file = (struct locked_file){.directory = AT_FDCWD};
    if (!follow_links(file, path))
        return fail_to(error, "reach");
    if (flock(file->directory, LOCK_EX) != 0)
        return fail_to(error, "lock");
    const int descriptor =
        openat(file->directory, buf_string(&file->name), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return errno == ENOENT || fail_to(error, "read");
    file->exists = true;
    const bool ok = read_all(file, descriptor, limit, error);
    close(descriptor);
    return ok;
}

/* Renaming needs no permission on the file, but a file made read-only is meant to stay. */
static bool may_change(struct locked_file *file)
{
    return !file->exists ||
           faccessat(file->directory, buf_string(&file->name), W_OK, AT_EACCESS) == 0;
}

static bool copy_permissions(int descriptor, const struct stat *old)
{
    /* Only root may give a file away, and only a member may give it to a group. */
    const bool owned = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                       fchown(descriptor, (uid_t)-1, old->st_gid) == 0 || errno == EPERM ||
                       errno == EINVAL;
    return owned && fchmod(descriptor, old->st_mode & ALLPERMS) == 0;
}

static bool fill(const struct locked_file *file, int descriptor, span bytes)
{
    while (bytes.len) {
        const ssize_t count = write(descriptor, bytes.ptr, bytes.len);
        if (count < 0)
            return false;
        bytes = span_skip(bytes, (size_t)count);
    }
    return (!file->exists || copy_permissions(descriptor, &file->status)) && fsync(descriptor) == 0;
}

bool locked_file_replace(struct locked_file *file, span bytes, struct error *error)
{
    if (!may_change(file))
        return fail_to(error, "store");
    unlinkat(file->directory, TEMPORARY, 0);
    const int descriptor =
        openat(file->directory, TEMPORARY, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
               file->exists ? S_IRUSR | S_IWUSR : DEFFILEMODE);
    if (descriptor < 0)
        return fail_to(error, "store");
    const bool stored =
        fill(file, descriptor, bytes) &&
        renameat(file->directory, TEMPORARY, file->directory, buf_string(&file->name)) == 0;
    if (stored) {
        fsync(file->directory); /* if this fails, the change is made all the same */
    } else {
        fail_to(error, "store");
        unlinkat(file->directory, TEMPORARY, 0);
    }
    close(descriptor);
    return stored;
}

bool locked_file_remove(struct locked_file *file, struct error *error)
{
    if (!may_change(file) || unlinkat(file->directory, buf_string(&file->name), 0) != 0)
        return fail_to(error, "remove");
    fsync(file->directory);
    return true;
}

void locked_file_close(struct locked_file *file)
{
    if (file->directory >= 0)
        close(file->directory);
    buf_free(&file->name);
    buf_free(&file->bytes);
}
