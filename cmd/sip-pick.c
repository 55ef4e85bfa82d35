#include <inttypes.h>

#include "call/legs.h"
#include "cli/calls.h"
#include "cli/files.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/values.h"
#include "service/pick.h"
#include "sip/scan.h"
#include "trace/extract.h"

static struct {
    const char **call_ids, **users, **methods, **statuses, **headers;
    char *since, *until, *ifc, *session_case;
    int invert, count, quiet, calls, legs;
} given;

static struct poptOption options[] = {
    CLI_LIST("call-id", given.call_ids, "ID", "messages with this Call-ID"),
    CLI_LIST("user", given.users, "URI", "messages from or to this user"),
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
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "sip-pick",
    .summary = "Selects SIP messages, as grep does lines. Exits 1 if there is none.",
    .example = "sip-pick --calls --header Alert-Info=call-waiting waiting.pcap",
    .options = options,
};

static struct pick pick;
static struct legs legs;
static struct extraction extraction;
static struct bit_set matched;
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
    if (pick_matches(&pick, record) != (bool)given.invert)
        write_message(context, record);
}

static void hold_message(void *context, const struct record *record)
{
    (void)context;
    const uint64_t label = legs_add(&legs, record->msg);
    extraction_add_record(&extraction, label, record);
    if (pick_matches(&pick, record))
        bits_add(&matched, label);
}

static void hold_note(void *context, span text)
{
    (void)context;
    extraction_add_note(&extraction, text);
}

static void pick_calls(void)
{
    struct error error;
    legs.join = given.legs;
    extraction.spool = cli_spool();
    cli_read(&(struct cli_handlers){NULL, hold_message, hold_note, NULL});
    for (uint64_t label = 1; label <= legs.count; label++)
        if (bits_has(&matched, label))
            bits_add(&matched, legs_group(&legs, label));
    for (uint64_t label = 1; label <= legs.count; label++)
        if (bits_has(&matched, legs_group(&legs, label)) != (bool)given.invert)
            extraction_choose(&extraction, label);
    if (!extraction_finish(&extraction, &(struct sink){NULL, write_message, write_note, NULL},
                           &error))
        cli_trouble("%s", error.text);
    legs_free(&legs);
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
        .users = given.users,
        .methods = given.methods,
        .statuses = given.statuses,
        .since = time_of("--since", given.since),
        .until = time_of("--until", given.until),
        .session_case = given.session_case
                            ? (enum session_case)cli_number("--session-case", given.session_case, 0,
                                                            SESSION_ANY - 1)
                            : SESSION_ANY,
    };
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
    read_conditions();
    if (given.calls || given.legs)
        pick_calls();
    else
        cli_read(&(struct cli_handlers){NULL, pick_message, write_note, NULL});
    if (given.count && !given.quiet)
        buf_printf(cli_out(), "%" PRIu64 "\n", selected);
    pick_free(&pick);
    return cli_finish(selected ? EXIT_DONE : EXIT_NOTHING);
}
