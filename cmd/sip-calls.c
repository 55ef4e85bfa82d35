#include <inttypes.h>

#include "cli/call/calls.h"
#include "cli/call/page.h"
#include "cli/call/rows.h"
#include "cli/file/temporary.h"
#include "cli/output.h"
#include "cli/report.h"
#include "cli/values.h"
#include "select/calls.h"

static struct {
    const char **users, **outcomes, **services, **call_ids;
    int count, quiet, extract, explain, html, json;
} given;

static struct poptOption options[] = {
    CLI_LIST("user", given.users, "URI|NUMBER", "calls that this user made or was offered"),
    CLI_LIST("outcome", given.outcomes, "NAME", "calls that came out so, such as busy"),
    CLI_LIST("service", given.services, "NAME", "calls that met this service, such as hold"),
    CLI_LIST("call-id", given.call_ids, "ID", "the call that has a leg with this Call-ID"),
    CLI_FLAG("explain", 0, given.explain, "tell what happened in each call"),
    CLI_FLAG("html", 0, given.html, "write one page with each call's story, findings and ladder"),
    CLI_FLAG("extract", 0, given.extract, "write the calls as a trace"),
    CLI_FLAG("count", 'c', given.count, "write only the number of calls"),
    CLI_FLAG("quiet", 'q', given.quiet, "write nothing; the exit status tells"),
    CLI_FLAG("json", 0, given.json, "write JSON Lines"),
    CLI_INCLUDE(cli_memory_options),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "sip-calls",
    .summary = "Lists the calls in a trace, one line each. Exits 1 if there is none.",
    .example = "sip-calls --user b --explain waiting.pcap",
    .options = options,
};

static struct model plain_model, *model = &plain_model;
static struct call_filter filter;
static struct extraction extraction;
static uint64_t found;

static bool choose(const struct call *call, enum outcome outcome, unsigned services)
{
    const bool passes = call_filter_passes(&filter, &model->users, call, outcome, services);
    found += passes;
    return passes;
}

static void on_finished(void *context, struct call *call)
{
    (void)context;
    if (!call->roots)
        return;
    const struct call_summary summary = call_summarise(call);
    const unsigned services = call_services(&model->users, call);
    if (!choose(call, summary.ending.outcome, services))
        return;
    if (given.extract)
        cli_extract_call(&extraction, call);
    else if (given.explain)
        report_story(&model->users, call, summary.ending.outcome);
    else if (!given.count && !given.quiet)
        report_call(call, &summary, services);
}

/* The set of the choices that a repeatable option names. */
static unsigned choices_of(const char *option, const char **values, const char *const *names)
{
    unsigned set = 0;
    for (; values && *values; values++)
        set |= 1U << cli_choice(option, *values, names);
    return set;
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    cli_at_most_one(given.extract + given.explain + given.html +
                        (given.count || given.quiet || given.json),
                    "--explain, --extract, --html and -c, -q or --json");
    report_use_json(given.json);
    if (given.html) {
        model = call_page_start(choose);
    } else {
        *model = (struct model){.on_finished = on_finished, .read_signs = cw_read_signs};
        model_start(model);
    }
    filter.call_ids = given.call_ids;
    filter.outcomes = choices_of("--outcome", given.outcomes, outcome_names);
    filter.services = choices_of("--service", given.services, service_names);
    for (const char **user = given.users; user && *user; user++)
        sought_users_add(&filter.users, &model->users, cli_user(*user));

    extraction.spool = given.extract ? cli_spool() : NULL;
    cli_follow_calls(model, given.extract ? &extraction : NULL, NULL);
    sought_users_free(&filter.users, &model->users);
    if (given.html)
        call_page_finish();
    else
        model_free(model);
    if (given.extract)
        cli_write_extraction(&extraction);
    if (given.count && !given.quiet)
        buf_printf(cli_out(), "%" PRIu64 "\n", found);
    return cli_finish(found ? EXIT_DONE : EXIT_NOTHING);
}
