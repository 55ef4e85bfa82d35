#include "capture/file/writer.h"
#include "cli/describe.h"
#include "cli/file/temporary.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/report.h"
#include "cli/sipp.h"
#include "cli/values.h"
#include "trace/dedup.h"
#include "trace/sort.h"

enum format { TO_TRACE, TO_RAW, TO_JSON, TO_PCAP, TO_SIPP };

static const char *const format_names[] = {"trace", "raw", "json", "pcap", "sipp", NULL};

static struct {
    char *to, *node;
    int json, sort, dedup, stats;
} given;

static struct poptOption options[] = {
    CLI_VALUE("to", given.to, "trace|raw|json|pcap|sipp", "the form to write (default: trace)"),
    CLI_VALUE("node", given.node, "NAME", "the node or address whose part SIPp is to play"),
    CLI_FLAG("json", 0, given.json, "the same as --to json"),
    CLI_FLAG("sort", 0, given.sort, "order the messages of all files by time"),
    CLI_FLAG("dedup", 0, given.dedup, "drop the copies that several taps make"),
    CLI_FLAG("stats", 0, given.stats, "write only what was read and what was skipped"),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "sip-cat",
    .summary = "Writes the SIP messages of any capture, log or text in one form.",
    .example = "sip-cat --to json waiting.pcap",
    .options = options,
};

struct output {
    enum format format;
    struct capture_writer *pcap;
    struct sipp_steps sipp;
    struct dedup dedup;
    uint64_t copies;
};

static void write_message(void *context, const struct record *record)
{
    struct output *output = context;
    if (given.dedup && dedup_is_copy(&output->dedup, record))
        output->copies++;
    else if (given.stats)
        return;
    else if (output->format == TO_TRACE)
        cli_write_record(record);
    else if (output->format == TO_RAW)
        cli_write_text(record->msg->raw);
    else if (output->format == TO_JSON)
        describe_record(record);
    else if (output->format == TO_SIPP)
        sipp_steps_add(&output->sipp, record);
    else
        capture_writer_add(output->pcap, cli_out(), record);
}

static void write_note(void *context, span text)
{
    if (((struct output *)context)->format == TO_TRACE && !given.stats)
        cli_write_note(text);
}

static void hold_message(void *sorter, const struct record *record)
{
    sorter_add_record(sorter, record);
}

static void hold_note(void *sorter, span text)
{
    sorter_add_note(sorter, text);
}

static void read_sorted(struct output *output)
{
    struct error error;
    struct sorter sorter = {.spool = cli_spool()};
    cli_read(&(struct cli_handlers){&sorter, hold_message, hold_note, NULL});
    if (!sorter_finish(&sorter, &(struct sink){output, write_message, write_note, NULL}, &error))
        cli_trouble("%s", error.text);
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    cli_at_most_one(given.json + (given.to != NULL), "--json and --to");
    struct output output = {.format =
                                given.json ? TO_JSON : cli_choice("--to", given.to, format_names)};
    report_use_json(output.format == TO_JSON);
    cli_needs(output.format == TO_SIPP, "--to sipp", given.node, "--node");
    cli_needs(given.node, "--node", output.format == TO_SIPP, "--to sipp");
    if (given.node && !endpoint_parse(span_of(given.node), &output.sipp.node))
        cli_usage_error("--node: '%s' is neither the name of a node nor an address", given.node);
    if (output.format == TO_PCAP && !given.stats) {
        if (cli_out_is_terminal())
            cli_usage_error("a capture is not written to a terminal; add '> FILE.pcap'");
        output.pcap = capture_writer_new(cli_out());
    }

    if (given.sort)
        read_sorted(&output);
    else
        cli_read(&(struct cli_handlers){&output, write_message, write_note, NULL});
    if (given.stats)
        describe_stats(cli_stats(), output.copies);
    else if (given.node && cli_stats()->messages)
        cli_write_scenario(&output.sipp, given.node);
    sipp_steps_free(&output.sipp);
    if (output.pcap)
        capture_writer_free(output.pcap);
    dedup_free(&output.dedup);
    return cli_finish(EXIT_DONE);
}
