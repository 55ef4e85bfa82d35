#include "cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/file/keys.h"
#include "cli/output.h"

struct input_file {
    int descriptor;
    bool may_stall;
    bool is_read_ahead;    /* so that read_file() runs on a thread that must not print */
    _Atomic uint64_t done; /* bytes so far */
    uint64_t size;         /* 0 unless progress is to be shown */
    timestamp next_progress;
};

/* Files are read one at a time. */
static struct input_file file;
static struct trace_stats stats;

static timestamp monotonic_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static void show_progress(void)
{
    if (!file.size)
        return;
    const timestamp now = monotonic_now();
    if (now < file.next_progress)
        return;
    file.next_progress = now + SECOND / 5;
    cli_progress(file.done, file.size);
}

/* Other packets may keep coming, so a pause is measured in the waiting since the last message. */
static struct {
    void (*handler)(void *context);
    void *context;
    uint64_t messages;
    timestamp left;
} pause_timer;

void cli_on_pause(void (*handler)(void *context), void *context)
{
    pause_timer.handler = handler;
    pause_timer.context = context;
}

static void await_input(void)
{
    struct pollfd input = {.fd = file.descriptor, .events = POLLIN};
    if (poll(&input, 1, 0) != 0)
        return;
    cli_flush();
    if (pause_timer.messages != stats.messages) {
        pause_timer.messages = stats.messages;
        pause_timer.left = SECOND / 2;
    }
    if (pause_timer.handler && pause_timer.left > 0) {
        const timestamp start = monotonic_now();
        const bool has_input = poll(&input, 1, (int)(pause_timer.left / (SECOND / 1000))) != 0;
        pause_timer.left = has_input ? pause_timer.left - (monotonic_now() - start) : 0;
        if (pause_timer.left <= 0) {
            pause_timer.handler(pause_timer.context);
            cli_flush();
        }
    }
    poll(&input, 1, -1);
}

static ptrdiff_t read_file(void *context, char *into, size_t size, struct error *error)
{
    (void)context;
    if (file.may_stall)
        await_input();
    ssize_t count;
    do
        count = read(file.descriptor, into, size);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        fail(error, "%s", strerror(errno));
    else
        file.done += (uint64_t)count;
    if (!file.is_read_ahead)
        show_progress();
    return count;
}

bool cli_input_is_terminal(void)
{
    return strcmp(cli_files()[0], "-") == 0 && isatty(STDIN_FILENO);
}

bool cli_open(const char *path, struct source *source)
{
    const bool standard = strcmp(path, "-") == 0;
    struct stat status;
    cli_set_file(standard ? "(standard input)" : path);
    file = (struct input_file){.descriptor =
                                   standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC)};
    if (file.descriptor < 0 || fstat(file.descriptor, &status) != 0) {
        cli_trouble("%s", strerror(errno));
        return false;
    }
    file.may_stall = !S_ISREG(status.st_mode);
    if (!file.may_stall && isatty(STDERR_FILENO)) {
        file.size = (uint64_t)status.st_size;
        file.next_progress = monotonic_now() + SECOND / 2;
    }
    if (standard && isatty(STDIN_FILENO))
        cli_prompt();
    source_open(source, read_file, NULL);
    return true;
}

void cli_close(struct source *source)
{
    cli_progress(0, 0);
    cli_set_position(0, 0);
    if (source->failed)
        cli_trouble("%s", source->error.text);
    source_close(source);
    if (file.descriptor != STDIN_FILENO)
        close(file.descriptor);
}

bool cli_load(const char *path, size_t limit, struct buf *out)
{
    struct source source;
    if (!cli_open(path, &source))
        return false;
    const bool too_large = source_need(&source, limit + 1);
    const bool loaded = !too_large && !source.failed;
    if (too_large)
        cli_trouble("refused: it is over the limit of %zu MiB", limit >> 20);
    if (loaded)
        buf_add(out, source_window(&source));
    cli_close(&source);
    return loaded;
}

static void hand_over_message(void *context, const struct record *record)
{
    const struct cli_handlers *handlers = context;
    cli_set_position(record->envelope.frame, record->line);
    handlers->message(handlers->context, record);
}

static void hand_over_note(void *context, span text)
{
    const struct cli_handlers *handlers = context;
    if (handlers->note)
        handlers->note(handlers->context, text);
}

void cli_report_problem(void *context, const struct problem *problem)
{
    (void)context;
    cli_set_position(problem->frame, problem->line);
    if (problem->is_trouble)
        cli_trouble("%s", problem->text);
    else
        cli_warn("%s", problem->text);
}

static void read_trace(const char *path, const struct cli_handlers *handlers, bool may_read_ahead,
                       const struct packer *packer)
{
    struct cli_handlers own = *handlers;
    const struct sink sink = {&own, hand_over_message, hand_over_note, cli_report_problem};
    struct source source;
    struct buf sdp = {0};
    if (!cli_open(path, &source))
        return;
    file.is_read_ahead = may_read_ahead && !file.may_stall;
    struct buf *wanted_sdp = own.sdp ? &sdp : NULL;
    if (file.is_read_ahead)
        trace_read_ahead(&(struct read_ahead){&source, &sink, cli_keys(), &stats, wanted_sdp,
                                              packer, show_progress});
    else
        trace_read(&source, &sink, cli_keys(), &stats, wanted_sdp);
    cli_close(&source);
    if (own.sdp && sdp.len)
        own.sdp(own.context, buf_span(&sdp));
    buf_free(&sdp);
}

void cli_read_file(const char *path, const struct cli_handlers *handlers)
{
    read_trace(path, handlers, false, NULL);
}

void cli_read(const struct cli_handlers *handlers)
{
    for (const char *const *path = cli_files(); *path; path++)
        cli_read_file(*path, handlers);
    cli_set_file(NULL);
}

/* A container or taskset may allow fewer than the machine has. */
static bool has_second_processor(void)
{
#if defined(CPU_COUNT)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed) > 1;
#endif
    return sysconf(_SC_NPROCESSORS_ONLN) > 1;
}

void cli_read_ahead(const struct cli_handlers *handlers, const struct packer *packer)
{
    const bool may_read_ahead = has_second_processor();
    for (const char *const *path = cli_files(); *path; path++)
        read_trace(*path, handlers, may_read_ahead, packer);
    cli_set_file(NULL);
}

const struct trace_stats *cli_stats(void)
{
    return &stats;
}
