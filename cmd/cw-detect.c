#include <inttypes.h>

#include "cli/calls.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/report.h"
#include "cli/values.h"
#include "service/cw_watch.h"
#include "trace/extract.h"

static struct {
    char *busy_at;
    int count, quiet, extract, json;
} given;

static struct poptOption options[] = {
    CLI_VALUE("busy-at", given.busy_at, "N", "also report any INVITE to a user who is in N calls"),
    CLI_FLAG("count", 'c', given.count, "write only the number of waiting calls"),
    CLI_FLAG("quiet", 'q', given.quiet, "write nothing; the exit status tells"),
    CLI_FLAG("extract", 0, given.extract, "write the waiting and active calls as a trace"),
    CLI_FLAG("json", 0, given.json, "write JSON Lines"),
    CLI_INCLUDE(cli_memory_options),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "cw-detect",
    .summary = "Lists the waiting calls in a trace, one line each. Exits 1 if there is none.",
    .example = "cw-detect --busy-at 1 waiting.pcap",
    .options = options,
};

struct search {
    struct cw_watch watch;
    struct extraction extraction;
    uint64_t found;
};

static void write_row(const struct cw_report *call)
{
    static const char *const evidence[] = {"body", "body-release8", "alert-info", "warning-370",
                                           "overlap"};
    static const char *const outcomes[] = {"open",    "answered",  "rejected",
                                           "timeout", "cancelled", "diverted"};
    static const char *const actions[] = {NULL, "held", "released"};
    report_text("call_id", call->call_id);
    report_text("user", call->user);
    report_text("caller", call->caller);
    report_time("time", call->time);
    report_frame(call->frame);
    report_list_start("evidence");
    for (enum cw_evidence kind = 0; kind < EVIDENCE_COUNT; kind++)
        if (call->evidence & 1U << kind)
            report_word(NULL, evidence[kind]);
    report_list_end();
    report_word("outcome", outcomes[call->outcome]);
    report_duration("waited", call->waited);
    report_text("active_call_id", call->active_call_id);
    report_word("active_action", actions[call->active_action]);
    report_end_row();
}

static void on_waiting_call(void *context, const struct cw_report *call)
{
    struct search *search = context;
    search->found++;
    if (given.extract) {
        extraction_choose(&search->extraction, call->label);
        extraction_choose(&search->extraction, call->active_label);
    } else if (!given.count && !given.quiet) {
        write_row(call);
    }
}

static void on_message(void *context, const struct record *record)
{
    struct search *search = context;
    cw_watch_add(&search->watch, record);
    if (given.extract)
        extraction_add_record(&search->extraction, cw_watch_label(&search->watch, record->msg),
                              record);
}

static void on_note(void *context, span text)
{
    extraction_add_note(&((struct search *)context)->extraction, text);
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    cli_at_most_one(given.extract + (given.count || given.quiet || given.json),
                    "--extract and -c, -q or --json");
    report_use_json(given.json);
    struct search search = {
        .watch = {.busy_at = given.busy_at
                                 ? (size_t)cli_number("--busy-at", given.busy_at, 1, UINT32_MAX)
                                 : 0,
                  .report = on_waiting_call,
                  .context = &search,
                  .tracker.memory_limit = cli_memory_limit()},
        .extraction.spool = given.extract ? cli_spool() : NULL,
    };

    cw_watch_start(&search.watch);
    cli_read(&(struct cli_handlers){&search, on_message, given.extract ? on_note : NULL, NULL});
    cw_watch_finish(&search.watch);
    cli_report_losses(&search.watch.tracker);

    struct error error;
    if (given.extract && !extraction_finish(&search.extraction, &cli_trace_sink, &error))
        cli_trouble("%s", error.text);
    if (given.count && !given.quiet)
        buf_printf(cli_out(), "%" PRIu64 "\n", search.found);
    return cli_finish(search.found ? EXIT_DONE : EXIT_NOTHING);
}
