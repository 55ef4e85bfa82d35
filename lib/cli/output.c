#include "cli/output.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/escape.h"
#include "cli/cli.h"
#include "trace/write.h"

enum { FLUSH_SIZE = 60 << 10 };

static struct buf pending;
static struct trace_writer writer;
static void (*before_flush)(void);

static void write_pending(void)
{
    span rest = buf_span(&pending);
    buf_clear(&pending);
    if (rest.len && cli_out_is_terminal())
        cli_progress(0, 0);
    while (rest.len) {
        const ssize_t count = write(STDOUT_FILENO, rest.ptr, rest.len);
        if (count < 0 && errno != EINTR) {
            before_flush = NULL;
            cli_set_file(NULL);
            cli_fatal("cannot write to standard output: %s", strerror(errno));
        }
        rest = span_skip(rest, count < 0 ? 0 : (size_t)count);
    }
}

struct buf *cli_out(void)
{
    if (pending.len >= FLUSH_SIZE)
        write_pending();
    return &pending;
}

void cli_before_flush(void (*hook)(void))
{
    before_flush = hook;
}

void cli_flush(void)
{
    if (before_flush)
        before_flush();
    write_pending();
}

/* The next filter gets exact bytes, but a terminal must not be driven by what a message holds. */
static void make_visible(size_t start)
{
    struct buf exact = {0};
    buf_add(&exact, span_skip(buf_span(&pending), start));
    pending.len = start;
    for (span rest = buf_span(&exact); rest.len;) {
        for (span line = span_cut_line(&rest); line.len;) {
            const bool tab = span_chr(line, '\t') != NULL;
            escape_visible(&pending, span_cut(&line, '\t'));
            buf_add_string(&pending, tab ? "\t" : "");
        }
        buf_add_char(&pending, '\n');
    }
    buf_free(&exact);
    writer.inside_line = false;
}

void cli_write_record(const struct record *record)
{
    const size_t start = cli_out()->len;
    trace_write_record(&writer, &pending, record);
    if (cli_out_is_terminal())
        make_visible(start);
}

void cli_write_note(span text)
{
    const size_t start = cli_out()->len;
    trace_write_note(&writer, &pending, text);
    if (cli_out_is_terminal())
        make_visible(start);
}

void cli_write_text(span text)
{
    const size_t start = cli_out()->len;
    buf_add(&pending, text);
    if (cli_out_is_terminal())
        make_visible(start);
}

bool cli_out_is_terminal(void)
{
    static bool asked, answer;
    if (!asked)
        answer = isatty(STDOUT_FILENO);
    asked = true;
    return answer;
}

bool cli_out_has_colour(void)
{
    return cli_out_is_terminal() && span_of(getenv("NO_COLOR")).len == 0 &&
           !span_is(span_of(getenv("TERM")), "dumb");
}

size_t cli_out_width(void)
{
    uint64_t columns;
    struct winsize size;
    if (span_to_number(span_of(getenv("COLUMNS")), UINT16_MAX, &columns))
        return (size_t)columns;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}
