#include "base/escape.h"
#include "check/checker.h"
#include "cli/calls.h"
#include "cli/group.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/report.h"
#include "cli/values.h"

static struct {
    const char **ignored;
    int rules, annotate, json;
} given;

static struct poptOption options[] = {
    CLI_FLAG("rules", 0, given.rules, "list the rules, and read nothing"),
    CLI_LIST("ignore", given.ignored, "RULE", "leave out this rule's findings; repeatable"),
    CLI_FLAG("annotate", 0, given.annotate, "write the trace, with the findings as notes"),
    CLI_FLAG("json", 0, given.json, "write JSON Lines"),
    CLI_INCLUDE(cli_group_options),
    CLI_INCLUDE(cli_memory_options),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "mmtel-check",
    .summary = "Says where a trace breaks the specifications. Exits 1 if it finds an error.",
    .example = "mmtel-check faulty.sip",
    .options = options,
};

struct run {
    struct checker checker;
    struct buf text;
    uint64_t messages;
    struct seen_set notes; /* the findings that stand after each message */
    bool failed;
};

static void list_rules(void)
{
    for (enum rule_id id = 0; id < RULE_COUNT; id++) {
        report_word("rule", check_rules[id].name);
        report_word("severity", severity_name(check_rules[id].severity));
        report_word("clause", check_rules[id].clause);
        report_word("description", check_rules[id].description);
        report_end_row();
    }
}

static void write_place(struct buf *text, struct moment at)
{
    if (report_is_json()) {
        report_frame(at.frame);
        if (at.line)
            report_number("line", at.line);
        else
            report_unknown("line");
        report_time("time", at.time);
        return;
    }
    buf_clear(text);
    buf_add_string(text, at.frame ? "frame " : "line ");
    buf_add_number(text, at.frame ? at.frame : at.line);
    report_text("place", buf_span(text));
}

static void write_row(struct buf *text, const struct finding *finding)
{
    write_place(text, finding->at);
    buf_clear(text);
    endpoint_write(text, finding->sender);
    report_text("sender", finding->sender->kind == ENDPOINT_UNKNOWN ? NO_SPAN : buf_span(text));
    report_word("severity", severity_name(finding->rule->severity));
    report_word("rule", finding->rule->name);
    report_word("clause", finding->rule->clause);
    if (report_is_json())
        report_text("call_id", finding->call_id);
    report_text("text", finding->text);
    report_end_row();
}

/* A trace that is annotated already has our notes, and we find them again. */
static void on_note(void *context, span text)
{
    struct run *run = context;
    const bool is_finding = span_starts(text, " error: ") || span_starts(text, " warning: ");
    if (!is_finding || !seen_add(&run->notes, hash_keyed(run->messages, text)))
        cli_write_note(text);
}

static void on_finding(void *context, const struct finding *finding)
{
    struct run *run = context;
    const struct rule *rule = finding->rule;
    run->failed |= rule->severity == SEVERITY_ERROR;
    if (!given.annotate) {
        write_row(&run->text, finding);
        return;
    }
    buf_clear(&run->text);
    buf_printf(&run->text, " %s: %s: ", severity_name(rule->severity), rule->name);
    escape_visible(&run->text, finding->text);
    buf_printf(&run->text, " (%s)", rule->clause);
    on_note(run, buf_span(&run->text));
}

static void on_message(void *context, const struct record *record)
{
    struct run *run = context;
    run->messages++;
    if (given.annotate)
        cli_write_record(record);
    checker_add(&run->checker, record);
}

int main(int argc, char **argv)
{
    static struct run run;
    struct group group = {0};
    cli_start(&command, argc, argv);
    cli_at_most_one(given.annotate + (given.json || given.rules),
                    "--annotate and --json or --rules");
    report_use_json(given.json);
    for (const char **name = given.ignored; name && *name; name++) {
        enum rule_id id;
        if (!rule_named(span_of(*name), &id))
            cli_usage_error("--ignore: '%s' is not a rule; --rules lists them", *name);
        run.checker.judge.ignored[id] = true;
    }
    if (given.rules) {
        list_rules();
        return cli_finish(EXIT_DONE);
    }

    run.checker.judge.report = on_finding;
    run.checker.judge.context = &run;
    run.checker.tracker.memory_limit = cli_memory_limit();
    checker_start(&run.checker, cli_group(&group) ? &group : NULL);
    cli_read(&(struct cli_handlers){&run, on_message, given.annotate ? on_note : NULL, NULL});
    checker_finish(&run.checker);
    cli_report_losses(&run.checker.tracker);
    group_free(&group);
    seen_free(&run.notes);
    buf_free(&run.text);
    return cli_finish(run.failed ? EXIT_NOTHING : EXIT_DONE);
}
