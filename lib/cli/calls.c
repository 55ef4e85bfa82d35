#include "cli/calls.h"

#include "cli/input.h"
#include "cli/output.h"
#include "cli/values.h"

static char *memory;

struct poptOption cli_memory_options[] = {
    CLI_VALUE("memory", memory, "MIB", "the most to keep about calls in progress (default: 13)"),
    POPT_TABLEEND,
};

size_t cli_memory_limit(void)
{
    return memory ? (size_t)cli_number("--memory", memory, 1, SIZE_MAX >> 20) << 20 : 0;
}

void cli_report_losses(const struct tracker *tracker)
{
    struct error losses;
    if (tracker_explain_losses(tracker, &losses))
        cli_warn("%s", losses.text);
}

struct spool *cli_spool(void)
{
    struct error error;
    struct spool *spool = spool_new(&error);
    if (!spool)
        cli_fatal("%s", error.text);
    return spool;
}

static void write_record(void *context, const struct record *record)
{
    (void)context;
    cli_write_record(record);
}

static void write_note(void *context, span text)
{
    (void)context;
    cli_write_note(text);
}

const struct sink cli_trace_sink = {NULL, write_record, write_note, cli_report_problem};
