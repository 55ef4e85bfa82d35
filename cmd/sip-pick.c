#include <inttypes.h>

#include "cli/call/calls.h"
#include "cli/file/temporary.h"
#include "cli/files.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/values.h"
#include "select/pick.h"
#include "sip/scan.h"

static struct {
    const char **call_ids, **users, **methods, **statuses, **headers;
    char *since, *until, *ifc, *session_case;
    int invert, count, quiet, calls, legs;
} given;

static struct poptOption options[] = {
    CLI_LIST("call-id", given.call_ids, "ID", "messages with this Call-ID"),
    CLI_LIST("user", given.users, "URI|NUMBER", "messages from or to this user"),
    CLI_LIST("method", given.methods, "METHOD", "such requests; with --status, responses to them"),
    CLI_LIST("status", given.statuses, "CODE", "responses such as 486 or 4xx"),
    CLI_LIST("header", given.headers, "NAME=REGEX", "messages with a field that matches"),
    CLI_VALUE("since", given.since, "TIME", "messages from this time on"),
    CLI_VALUE("until", given.until, "TIME", "messages up to this time"),
    CLI_VALUE("ifc", given.ifc, "FILE", "requests that these filter criteria send to an AS"),
    CLI_VALUE("session-case", given.session_case, "N", "the session case for --ifc, from 0 to 4"),
    CLI_FLAG("calls", 0, given.calls, "whole calls in which any message matches"),
    CLI_FLAG("legs", 0, given.legs, "as --calls, with their other legs"),
    CLI_FLAG("invert", 'v', given.invert, "select what would be left out"),
    CLI_FLAG("count", 'c', given.count, "write only the number of messages selected"),
    CLI_FLAG("quiet", 'q', given.quiet, "write nothing; the exit status tells"),
    CLI_INCLUDE(cli_memory_options),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "sip-pick",
    .summary = "Selects SIP messages, as grep does lines. Exits 1 if there is none.",
    .example = "sip-pick --calls --header Alert-Info=call-waiting waiting.pcap",
    .options = options,
};

static struct pick pick;
static struct model model;
static struct extraction extraction;
static uint64_t selected;

static void write_message(void *context, const struct record *record)
{
    (void)context;
    selected++;
    if (!given.count && !given.quiet)
        cli_write_record(record);
}

static void write_note(void *context, span text)
{
    (void)context;
    if (!given.count && !given.quiet)
        cli_write_note(text);
}

static void pick_message(void *context, const struct record *record)
{
    if (given.users)
        users_learn(&model.users, record);
    if (pick_matches(&pick, record) != (bool)given.invert)
        write_message(context, record);
}

static void pick_call_id(const struct record *record)
{
    if (pick_matches(&pick, record))
        extraction_choose(&extraction, call_message_leg(record->msg));
}

static void hold_message(void *context, const struct record *record)
{
    (void)context;
    if (given.users)
        users_learn(&model.users, record);
    extraction_add_record(&extraction, call_message_leg(record->msg), record);
    pick_call_id(record);
}

static void hold_note(void *context, span text)
{
    (void)context;
    extraction_add_note(&extraction, text);
}

static void pick_other_legs(void *context, struct call *call)
{
    (void)context;
    for (const struct leg *leg = call->legs; leg && !call->is_chosen; leg = leg->next)
        call->is_chosen = extraction_has_chosen(&extraction, leg->node.hash);
    if (call->is_chosen)
        cli_extract_call(&extraction, call);
}

static void pick_calls(void)
{
    struct error error;
    extraction = (struct extraction){.spool = cli_spool(), .inverts = given.invert};
    model.on_finished = pick_other_legs;
    if (given.legs)
        cli_follow_calls(&model, &extraction, pick_call_id);
    else
        cli_read(&(struct cli_handlers){NULL, hold_message, hold_note, NULL});
    if (!extraction_finish(&extraction, &(struct sink){NULL, write_message, write_note, NULL},
                           &error))
        cli_trouble("%s", error.text);
}

static struct pick_time time_of(const char *option, const char *text)
{
    struct pick_time time = {.value = NO_TIME};
    if (text && !pick_parse_time(span_of(text), &time))
        cli_usage_error("%s: '%s' is not a time such as 2026-09-21T14:13:20Z or 14:13:20", option,
                        text);
    return time;
}

static void read_conditions(void)
{
    struct error error;
    cli_needs(given.session_case, "--session-case", given.ifc, "--ifc");
    pick = (struct pick){
        .call_ids = given.call_ids,
        .known = &model.users,
        .methods = given.methods,
        .statuses = given.statuses,
        .since = time_of("--since", given.since),
        .until = time_of("--until", given.until),
        .session_case = given.session_case
                            ? (enum session_case)cli_number("--session-case", given.session_case, 0,
                                                            SESSION_ANY - 1)
                            : SESSION_ANY,
    };
    for (const char **user = given.users; user && *user; user++)
        sought_users_add(&pick.users, &model.users, cli_user(*user));
    for (const char **method = given.methods; method && *method; method++)
        if (!sip_is_token(span_of(*method)))
            cli_usage_error("--method: '%s' is not one method; repeat the option for several",
                            *method);
    for (const char **status = given.statuses; status && *status; status++)
        if (!pick_is_status(span_of(*status)))
            cli_usage_error("--status: '%s' is not a code such as 486 or 4xx", *status);
    for (const char **header = given.headers; header && *header; header++)
        if (!pick_add_header(&pick, span_of(*header), &error))
            cli_usage_error("--header: %s", error.text);
    pick.ifc = given.ifc ? cli_load_ifc(given.ifc) : NULL;
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    model_start(&model);
    read_conditions();
    if (given.calls || given.legs)
        pick_calls();
    else
        cli_read(&(struct cli_handlers){NULL, pick_message, write_note, NULL});
    if (given.count && !given.quiet)
        buf_printf(cli_out(), "%" PRIu64 "\n", selected);
    sought_users_free(&pick.users, &model.users);
    pick_free(&pick);
    model_free(&model);
    return cli_finish(selected ? EXIT_DONE : EXIT_NOTHING);
}
