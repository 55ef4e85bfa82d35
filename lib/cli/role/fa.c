/* The options of fa-fork-plan that describe the server. */
#include "role/fa/fa.h"

#include <stdlib.h>

#include "cli/file/group.h"
#include "cli/files.h"
#include "cli/role/command.h"
#include "cli/values.h"
#include "sip/uri/uri.h"

static struct {
    const char **simservs;
    char *decline, *timer;
} given;

struct poptOption cli_fa_options[] = {
    CLI_LIST("simservs", given.simservs, "URI=FILE",
             "the settings of the pilot or a member; repeatable"),
    CLI_VALUE("decline", given.decline, "rfc|all|leg",
              "what a member's refusal ends (default: rfc)"),
    CLI_VALUE("timer", given.timer, "SECONDS", "how long the group is alerted (default: 180)"),
    CLI_INCLUDE(cli_group_options),
    POPT_TABLEEND,
};

/* The server, and the documents that it points to. */
struct loaded_fa {
    struct fa fa;
    struct group group;
    struct simservs *settings[MAX_GROUP_MEMBERS + 1]; /* each member's, and last the pilot's */
};

static void load_settings(struct loaded_fa *loaded, const char *assignment)
{
    const struct group *group = &loaded->group;
    const char *equals = strrchr(assignment, '=');
    const span user = equals ? span_between(assignment, equals) : NO_SPAN;
    bool is_used = false;
    for (size_t i = 0; equals && i <= group->member_count; i++) {
        if (sip_same_user(user, i < group->member_count ? group->members[i].uri : group->pilot)) {
            simservs_free(loaded->settings[i]);
            loaded->settings[i] = cli_load_simservs(equals + 1);
            is_used = true;
        }
    }
    if (!is_used)
        cli_usage_error("--simservs: '%s' is not URI=FILE with the URI of the pilot or a member",
                        assignment);
}

static struct role_setup make(void)
{
    static const char *const declines[] = {"rfc", "all", "leg", NULL};
    struct loaded_fa *loaded = mem_alloc(sizeof *loaded);
    struct group *group = &loaded->group;
    if (!cli_group(group))
        cli_usage_error("name the group with --pilot URI --member URI..., or --group FILE");
    for (const char **assignment = given.simservs; assignment && *assignment; assignment++)
        load_settings(loaded, *assignment);
    loaded->fa = (struct fa){
        .service = {group, loaded->settings[group->member_count], loaded->settings},
        .decline = cli_choice("--decline", given.decline, declines),
        .timer =
            (timestamp)cli_number("--timer", given.timer ? given.timer : "180", 1, 3600) * SECOND,
    };
    return (struct role_setup){.role = fa_role(&loaded->fa), .user = group->pilot};
}

static void release(void *fa)
{
    struct loaded_fa *loaded = CONTAINER_OF(fa, struct loaded_fa, fa);
    fa_free(fa);
    for (size_t i = 0; i <= loaded->group.member_count; i++)
        simservs_free(loaded->settings[i]);
    group_free(&loaded->group);
    free(loaded);
}

const struct role_command cli_fa_command = {"fa-fork-plan", "AS", cli_fa_options, make, release};
