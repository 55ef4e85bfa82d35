#include "cli/call/calls.h"
#include "cli/call/findings.h"
#include "cli/file/group.h"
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

static bool found_error;

static void on_finding(void *context, const struct finding *finding)
{
    (void)context;
    found_error |= finding->severity == SEVERITY_ERROR;
    if (given.annotate)
        annotation_add_finding(finding);
    else
        report_finding(finding);
}

int main(int argc, char **argv)
{
    static struct checker checker = {.report = on_finding};
    struct group group = {0};
    cli_start(&command, argc, argv);
    cli_at_most_one(given.annotate + (given.json || given.rules),
                    "--annotate and --json or --rules");
    report_use_json(given.json);
    for (const char **name = given.ignored; name && *name; name++) {
        enum rule_id id;
        if (!rule_named(span_of(*name), &id))
            cli_usage_error("--ignore: '%s' is not a rule; --rules lists them", *name);
        checker.ignored[id] = true;
    }
    if (given.rules) {
        for (enum rule_id id = 0; id < RULE_COUNT; id++)
            report_rule(&check_rules[id]);
        return cli_finish(EXIT_DONE);
    }

    checker.group = cli_group(&group) ? &group : NULL;
    checker.on_message = given.annotate ? annotation_add_message : NULL;
    checker.model.on_note = given.annotate ? annotation_add_note : NULL;
    checker_start(&checker);
    cli_follow_calls(&checker.model, NULL, NULL);
    if (given.annotate)
        annotation_write();
    else
        report_finding_counts();
    checker_free(&checker);
    group_free(&group);
    return cli_finish(found_error ? EXIT_NOTHING : EXIT_DONE);
}
