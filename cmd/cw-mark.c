#include "call/party.h"
#include "cli/filter.h"
#include "cli/values.h"
#include "service/cw/cw.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

static struct {
    char *user, *gruu, *expires;
    int no_body, release8, remove;
} given;

static struct poptOption options[] = {
    CLI_VALUE("user", given.user, "URI", "only calls to this user"),
    CLI_VALUE("gruu", given.gruu, "URI", "send the call to this GRUU, with History-Info"),
    CLI_VALUE("expires", given.expires, "SECONDS", "set Expires to the value of T(AS-CW)"),
    CLI_FLAG("no-body", 0, given.no_body, "leave out the XML body"),
    CLI_FLAG("release8", 0, given.release8, "use the application/3gpp-ims+xml body of Release 8"),
    CLI_FLAG("remove", 0, given.remove, "take the indication out and restore the body"),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "cw-mark",
    .summary = "Puts the network's Communication Waiting indication into each initial INVITE.",
    .example = "cw-mark --expires 60 < invite.sip",
    .options = options,
};

struct task {
    span user;
    struct cw_marking marking;
};

static bool wants(void *context, const struct record *record)
{
    const struct task *task = context;
    return sip_is_initial_invite(record->msg) &&
           (!task->user.ptr || party_is_called(record->msg, task->user));
}

static enum edit_result edit(void *context, struct sip_draft *draft, struct error *error)
{
    const struct task *task = context;
    return given.remove ? cw_unmark(draft, error) : cw_mark(draft, &task->marking, error);
}

static struct cw_marking marking_from_options(void)
{
    cli_at_most_one(given.no_body + given.release8, "--no-body and --release8");
    if (given.remove && (given.gruu || given.expires || given.no_body))
        cli_usage_error("--remove cannot be given with --gruu, --expires or --no-body");
    const struct cw_marking marking = {
        .form = given.no_body    ? CW_UNMARKED
                : given.release8 ? CW_BODY_RELEASE8
                                 : CW_BODY,
        .gruu = cli_uri("--gruu", given.gruu),
        .expires =
            given.expires ? (uint32_t)cli_number("--expires", given.expires, 1, UINT32_MAX) : 0,
    };
    if (given.gruu && !sip_uri_is_gruu(marking.gruu))
        cli_usage_error("--gruu: '%s' is not a SIP URI with the gr parameter", given.gruu);
    if (given.no_body && !given.gruu && !given.expires)
        cli_warn("--no-body leaves nothing to put in without --gruu or --expires");
    if (given.expires && (marking.expires < CW_TIMER_MIN || marking.expires > CW_TIMER_MAX))
        cli_warn("--expires: TS 24.615 4.7 keeps T(AS-CW) from %d to %d seconds", CW_TIMER_MIN,
                 CW_TIMER_MAX);
    return marking;
}

int main(int argc, char **argv)
{
    cli_start(&command, argc, argv);
    struct task task = {cli_uri("--user", given.user), marking_from_options()};
    const struct filter_counts counts =
        cli_run_filter(&(struct cli_filter){&task, wants, edit, NULL});
    if (counts.messages && !counts.wanted && given.user)
        cli_warn("nothing changed: the input has no initial INVITE to %s", given.user);
    else if (counts.messages && !counts.wanted)
        cli_warn(
            "nothing changed: the input has no initial INVITE; to mark a 180, use alertinfo --add call-waiting");
    return cli_finish(EXIT_DONE);
}
