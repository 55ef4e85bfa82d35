#include <inttypes.h>

#include "cli/call/calls.h"
#include "cli/call/rows.h"
#include "cli/file/temporary.h"
#include "cli/output.h"
#include "cli/report.h"
#include "cli/values.h"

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

static struct model model;
static struct extraction extraction;
static struct cw_search search;
static uint64_t found, overlapped;

static void on_waiting(void *context, const struct waiting *waiting)
{
    (void)context;
    if (given.extract) {
        invite_call(waiting->invite)->is_chosen = true;
        if (waiting->active) {
            waiting->active->call->is_chosen = true;
            cli_extract_call(&extraction, waiting->active->call); /* it may be finished already */
        }
    } else if (!given.count && !given.quiet) {
        report_waiting(waiting);
    }
}

static void on_settled(void *context, struct call *call)
{
    static const struct cw_search any_overlap = {.busy_at = 1, .skips_settled = true};
    (void)context;
    found += cw_find_waiting(&search, &model.users, call);
    if (!found && !given.busy_at)
        overlapped += cw_find_waiting(&any_overlap, &model.users, call);
}

static void on_finished(void *context, struct call *call)
{
    (void)context;
    if (call->is_chosen)
        cli_extract_call(&extraction, call);
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    cli_at_most_one(given.extract + (given.count || given.quiet || given.json),
                    "--extract and -c, -q or --json");
    report_use_json(given.json);
    search = (struct cw_search){.skips_settled = true, .found = on_waiting};
    if (given.busy_at)
        search.busy_at = (size_t)cli_number("--busy-at", given.busy_at, 1, UINT32_MAX);
    model = (struct model){
        .on_settled = on_settled, .on_finished = on_finished, .read_signs = cw_read_signs};
    model_start(&model);

    extraction.spool = given.extract ? cli_spool() : NULL;
    cli_follow_calls(&model, given.extract ? &extraction : NULL, NULL);
    model_free(&model);
    if (given.extract)
        cli_write_extraction(&extraction);
    if (!found && overlapped && !given.quiet)
        cli_warn("no call is signalled as waiting, but %" PRIu64
                 " came to a user who was in another call; --busy-at 1 shows them",
                 overlapped);
    if (given.count && !given.quiet)
        buf_printf(cli_out(), "%" PRIu64 "\n", found);
    return cli_finish(found ? EXIT_DONE : EXIT_NOTHING);
}
