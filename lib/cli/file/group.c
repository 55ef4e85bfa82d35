#include "cli/file/group.h"

#include "cli/files.h"
#include "cli/values.h"

static struct {
    char *pilot, *type, *file;
    const char **members;
} given;

struct poptOption cli_group_options[] = {
    CLI_VALUE("pilot", given.pilot, "URI", "the group's pilot identity"),
    CLI_LIST("member", given.members, "URI", "a member of the group; repeatable"),
    CLI_VALUE("type", given.type, "single-user|multiple-users",
              "when the group is busy (default: multiple-users)"),
    CLI_VALUE("group", given.file, "FILE", "the group, in the operator XML of TS 29.364"),
    POPT_TABLEEND,
};

bool cli_group(struct group *group)
{
    struct error error;
    cli_at_most_one((given.file != NULL) + (given.pilot || given.members || given.type),
                    "--group and --pilot, --member or --type");
    cli_needs(given.members || given.type, "--member or --type", given.pilot, "--pilot");
    cli_needs(given.pilot, "--pilot", given.members, "at least one --member");
    if (given.file)
        cli_load_group(given.file, group);
    if (given.pilot && !group_set_pilot(group, cli_uri("--pilot", given.pilot), &error))
        cli_usage_error("--pilot: %s", error.text);
    if (given.type && !group_type_parse(span_of(given.type), &group->type))
        cli_usage_error("--type: '%s' is not one of single-user, multiple-users", given.type);
    for (const char **member = given.members; member && *member; member++)
        if (!group_add_member(group, cli_uri("--member", *member), true, &error))
            cli_usage_error("--member: %s", error.text);
    return given.file || given.pilot;
}
