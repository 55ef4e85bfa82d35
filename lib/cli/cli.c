#include "cli/cli.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/fatal.h"
#include "cli/file/keys.h"
#include "cli/output.h"

static struct {
    const struct command *command;
    poptContext options;
    const char *const *files;
    const char *origin, *file;
    uint64_t frame, line;
    bool had_trouble, showing_progress;
} cli;

static void diagnose(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

static void diagnose(const char *format, va_list arguments)
{
    struct buf raw = {0}, shown = {0};
    if (cli.origin)
        buf_printf(&raw, "%s: ", cli.origin);
    if (cli.file)
        buf_printf(&raw, "%s: ", cli.file);
    if (cli.frame)
        buf_printf(&raw, "frame %" PRIu64 ": ", cli.frame);
    else if (cli.line)
        buf_printf(&raw, "line %" PRIu64 ": ", cli.line);
    buf_vprintf(&raw, format, arguments);
    escape_visible(&shown, buf_span(&raw));
    cli_progress(0, 0);
    fprintf(stderr, "%s: %s\n", cli.command->name, buf_string(&shown));
    buf_free(&raw);
    buf_free(&shown);
}

void cli_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose(format, arguments);
    va_end(arguments);
}

void cli_trouble(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose(format, arguments);
    va_end(arguments);
    cli.had_trouble = true;
}

_Noreturn void cli_fatal(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose(format, arguments);
    va_end(arguments);
    cli_flush();
    /* Another thread may be reading ahead, so nothing that it uses may be released. */
    _exit(EXIT_TROUBLE);
}

_Noreturn void cli_usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cli_set_file(NULL);
    diagnose(format, arguments);
    va_end(arguments);
    if (!cli.origin)
        fprintf(stderr, "Try '%s --help'.\n", cli.command->name);
    exit(EXIT_TROUBLE);
}

void cli_set_origin(const char *origin)
{
    cli.origin = origin;
}

void cli_set_file(const char *name)
{
    cli.file = name;
    cli_set_position(0, 0);
}

void cli_set_position(uint64_t frame, uint64_t line)
{
    cli.frame = frame;
    cli.line = line;
}

void cli_prompt(void)
{
    fprintf(stderr, "%s: waiting for %s on standard input; end it with Ctrl-D, or name a file\n",
            cli.command->name,
            cli.command->reads ? cli.command->reads : "SIP messages, a log or a capture");
}

void cli_progress(uint64_t done, uint64_t total)
{
    if (total)
        fprintf(stderr, "\r%s: read %" PRIu64 " of %" PRIu64 " MB (%" PRIu64 "%%)\033[K",
                cli.command->name, done / 1000000, total / 1000000, done * 100 / total);
    else if (cli.showing_progress)
        fputs("\r\033[K", stderr);
    cli.showing_progress = total != 0;
}

/* It must not allocate. */
static void report_fatal(const char *cause)
{
    fprintf(stderr, "%s: %s\n", cli.command->name, cause);
    _exit(EXIT_TROUBLE);
}

static _Noreturn void exit_after_printing(void)
{
    if (fflush(stdout) != 0)
        cli_fatal("cannot write to standard output");
    exit(EXIT_DONE);
}

static _Noreturn void show_help(void)
{
    poptPrintHelp(cli.options, stdout, 0);
    printf(
        "\n%s\nWith no FILE, or when FILE is -, it reads standard input.\n\nExample:\n  %s\n\nSee %s(1) and mmtel(7).\n",
        cli.command->summary, cli.command->example, cli.command->name);
    exit_after_printing();
}

void cli_start(const struct command *command, int argc, char **argv)
{
    static const char *const standard_input[] = {"-", NULL};
    static int help, version;
    static struct poptOption common[] = {
        CLI_FLAG("help", 'h', help, "show this help"),
        CLI_FLAG("version", 0, version, "show the version"),
        POPT_TABLEEND,
    };
    static struct poptOption none[] = {POPT_TABLEEND};
    static struct poptOption all[] = {CLI_INCLUDE(NULL), CLI_INCLUDE(NULL), CLI_INCLUDE(common),
                                      POPT_TABLEEND};

    cli.command = command;
    fatal_set_handler(report_fatal);
    /* A closed pipe ends us quietly even where the parent ignores it; a file size limit is an
     * error. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_IGN);

    all[0].arg = command->options;
    all[1].arg = command->reads_no_capture ? none : cli_key_options;
    cli.options =
        poptGetContext(command->name, argc, (const char **)(void *)argv, all, POPT_CONTEXT_NO_EXEC);
    poptSetOtherOptionHelp(cli.options, "[OPTION]... [FILE]...");
    const int result = poptGetNextOpt(cli.options);
    if (result < -1)
        cli_usage_error("%s: %s", poptBadOption(cli.options, POPT_BADOPTION_NOALIAS),
                        poptStrerror(result));
    if (help)
        show_help();
    if (version) {
        printf("%s (mmtel-tools) %s\n", command->name, MMTEL_VERSION);
        exit_after_printing();
    }
    cli.files = poptGetArgs(cli.options);
    if (!cli.files)
        cli.files = standard_input;
    cli_load_keys();
}

const char *const *cli_files(void)
{
    return cli.files;
}

int cli_finish(enum exit_status status)
{
    cli_progress(0, 0);
    cli_flush();
    capture_keys_free(cli_keys());
    return cli.had_trouble ? EXIT_TROUBLE : (int)status;
}
