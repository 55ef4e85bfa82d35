#include "cli/filter.h"

#include "cli/input.h"
#include "cli/output.h"

struct run {
    const struct cli_filter *filter;
    struct sip_draft draft;
    struct filter_counts counts;
};

static void filter_message(void *context, const struct record *record)
{
    struct run *run = context;
    const struct cli_filter *filter = run->filter;
    run->counts.messages++;
    if (filter->wants(filter->context, record)) {
        struct error error;
        run->counts.wanted++;
        sip_draft_start(&run->draft, record->msg->raw);
        const enum edit_result result = filter->edit(filter->context, &run->draft, &error);
        if (result == EDIT_DONE) {
            struct record edited = *record;
            edited.msg = &run->draft.msg;
            run->counts.edited++;
            cli_write_record(&edited);
            return;
        }
        if (result == EDIT_FAILED)
            cli_trouble("passed on unchanged: %s", error.text);
    }
    cli_write_record(record);
}

static void filter_note(void *context, span text)
{
    (void)context;
    cli_write_note(text);
}

static void filter_sdp(void *context, span text)
{
    const struct cli_filter *filter = ((struct run *)context)->filter;
    filter->sdp(filter->context, text);
}

struct filter_counts cli_run_filter(const struct cli_filter *filter)
{
    struct run run = {.filter = filter};
    cli_read(
        &(struct cli_handlers){&run, filter_message, filter_note, filter->sdp ? filter_sdp : NULL});
    sip_draft_free(&run.draft);
    return run.counts;
}
