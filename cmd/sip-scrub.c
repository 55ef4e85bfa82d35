#include "cli/cli.h"
#include "cli/file/scrub_map.h"
#include "cli/input.h"
#include "cli/output.h"
#include "scrub/scrub.h"
#include "sip/scan.h"

static struct {
    char *map, **keep;
} given;

static struct poptOption options[] = {
    CLI_VALUE("map", given.map, "FILE", "store the stand-ins here, and use those of earlier runs"),
    CLI_LIST("keep", given.keep, "KIND",
             "leave as it is a header field, or one of: number, user, name, host, address, imei, "
             "uuid, cell, id, word"),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "sip-scrub",
    .summary = "Writes a trace that names nobody, and that gives the same verdicts.",
    .example = "sip-scrub waiting.pcap | cw-detect",
    .options = options,
};

enum { MAX_KEPT_FIELDS = 64 };

struct scrub_run {
    struct scrubber *scrubber;
    span unseen[MAX_KEPT_FIELDS]; /* the fields of --keep that no message has had yet */
    size_t unseen_count;
};

static void read_keep_options(struct scrub_run *run)
{
    for (char **option = given.keep; option && *option; option++) {
        for (span rest = span_of(*option); rest.len;) {
            enum stand_in_kind kind;
            const span name = span_trim(span_cut(&rest, ','));
            if (stand_in_kind_parse(name, &kind)) {
                scrubber_keep_kind(run->scrubber, kind);
                continue;
            }
            if (!sip_is_token(name))
                cli_usage_error("--keep: '%.*s' is neither a kind nor the name of a header field",
                                SPAN_ARG(name));
            if (run->unseen_count == MAX_KEPT_FIELDS)
                cli_usage_error("--keep: more than %d header fields", MAX_KEPT_FIELDS);
            scrubber_keep_field(run->scrubber, name);
            run->unseen[run->unseen_count++] = name;
        }
    }
}

static void strike_seen_fields(struct scrub_run *run, const struct sip_msg *msg)
{
    for (size_t field = 0; run->unseen_count && field < msg->header_count; field++)
        for (size_t i = run->unseen_count; i > 0; i--)
            if (scrub_field_is_named(&msg->headers[field], run->unseen[i - 1]))
                run->unseen[i - 1] = run->unseen[--run->unseen_count];
}

static void write_message(void *context, const struct record *record)
{
    struct scrub_run *run = context;
    const struct record *scrubbed = scrub_record(run->scrubber, record);
    strike_seen_fields(run, record->msg);
    if (!scrubbed) {
        cli_trouble("dropped: with its stand-ins the message is over %d MiB",
                    MAX_MESSAGE_SIZE >> 20);
        return;
    }
    if (record->msg->flaws & SIP_FLAW_STRAY_LINE)
        cli_warn("dropped the text of a line that is no header field");
    cli_write_record(scrubbed);
}

static void write_note(void *context, span text)
{
    cli_write_note(scrub_note(((struct scrub_run *)context)->scrubber, text));
}

static void write_sdp(void *context, span text)
{
    cli_write_text(scrub_bare_sdp(((struct scrub_run *)context)->scrubber, text));
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    struct stand_ins stand_ins = {0};
    struct scrub_map_file map;
    struct scrub_run run = {.scrubber = scrubber_new(&stand_ins)};
    read_keep_options(&run);
    if (given.map)
        scrub_map_open(&map, given.map, &stand_ins);
    cli_read_ahead(&(struct cli_handlers){&run, write_message, write_note, write_sdp}, NULL);
    if (given.map)
        scrub_map_close(&map, &stand_ins);
    for (size_t i = 0; i < run.unseen_count; i++)
        cli_warn("--keep: '%.*s' is no kind of value, and no message has such a header field",
                 SPAN_ARG(run.unseen[i]));
    scrubber_free(run.scrubber);
    stand_ins_free(&stand_ins);
    return cli_finish(EXIT_DONE);
}
