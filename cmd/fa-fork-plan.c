#include "cli/call/calls.h"
#include "cli/call/rows.h"
#include "cli/file/group.h"
#include "cli/input.h"
#include "cli/report.h"
#include "cli/role/role.h"
#include "cli/values.h"
#include "role/fa/fa.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

static struct {
    int explain, list, json;
} given;

static struct poptOption options[] = {
    CLI_FLAG("explain", 0, given.explain, "write who is alerted, who is not, and why"),
    CLI_FLAG("list", 0, given.list, "report each call in a trace that alerted several phones"),
    CLI_FLAG("json", 0, given.json, "write JSON Lines"),
    CLI_INCLUDE(cli_fa_options),
    CLI_INCLUDE(cli_role_options),
    CLI_INCLUDE(cli_memory_options),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "fa-fork-plan",
    .summary = "Plays the Flexible Alerting server: forks an INVITE to the pilot to the members.",
    .example = "fa-fork-plan --group group.xml --explain < pilot-invite.sip",
    .options = options,
};

static void explain_member(span member, const struct fa_decision *decision)
{
    static const char *const treatments[] = {"alerted", "diverted", "skipped", "refused"};
    struct buf clause = {0};
    buf_printf(&clause, "TS 24.239 %s", decision->clause);
    report_text("member", member);
    report_word("treatment", treatments[decision->treatment]);
    report_word("reason", decision->reason);
    report_text("clause", buf_span(&clause));
    report_text("target", decision->treatment == FA_DIVERT ? decision->diversion.target : NO_SPAN);
    report_end_row();
    buf_free(&clause);
}

/* Once for each call, whatever the number of hops. */
static struct map explained;

static void explain_call(void *context, const struct record *record)
{
    const struct fa_service *service = context;
    const struct group *group = service->group;
    const struct sip_msg *invite = record->msg;
    const span id = sip_value(invite, SIP_H_CALL_ID);
    if (!sip_is_initial_invite(invite) || !sip_same_user(invite->uri, group->pilot) ||
        map_find(&explained, id))
        return;
    map_obtain(&explained, id, 0);
    const struct fa_decision call = fa_decide_call(service, invite, record->envelope.time);
    for (size_t i = 0; i < group->member_count; i++) {
        const struct fa_decision member =
            call.treatment == FA_ALERT ? fa_decide_member(service, i, invite, record->envelope.time)
                                       : call;
        explain_member(group->members[i].uri, &member);
    }
}

static void explain(void)
{
    struct fa *fa = cli_fa_command.make().role.state;
    report_use_json(given.json);
    cli_read(&(struct cli_handlers){&fa->service, explain_call, NULL, NULL});
    if (cli_stats()->messages && !explained.table.count)
        cli_warn("the input has no initial INVITE to the pilot, %.*s",
                 SPAN_ARG(fa->service.group->pilot));
    cli_fa_command.release(fa);
}

static struct model model;
static uint64_t forks;

static void on_settled(void *context, struct call *call)
{
    (void)context;
    struct fork fork;
    if (call->is_chosen || !fork_find(&model.users, call, &fork))
        return;
    call->is_chosen = true; /* a queue may alert more phones later */
    forks++;
    report_fork(&fork);
    fork_free(&fork);
}

static void list_forks(void)
{
    struct group group = {0};
    report_use_json(given.json);
    model.on_settled = on_settled;
    model.read_signs = cw_read_signs;
    model_start(&model);
    if (cli_group(&group))
        fork_know_group(&model, &group);
    cli_follow_calls(&model, NULL, NULL);
    model_free(&model);
    group_free(&group);
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    cli_at_most_one(given.explain + given.list, "--explain and --list");
    cli_needs(given.json, "--json", given.explain || given.list, "--explain or --list");
    if (given.list)
        list_forks();
    else if (given.explain)
        explain();
    else
        cli_play(&cli_fa_command, NULL, 0);
    return cli_finish(given.list && !forks ? EXIT_NOTHING : EXIT_DONE);
}
