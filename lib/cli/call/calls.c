#include "cli/call/calls.h"

#include <inttypes.h>

#include "cli/input.h"
#include "cli/output.h"
#include "cli/values.h"
#include "sip/body/body.h"

static char *memory;

struct poptOption cli_memory_options[] = {
    CLI_VALUE("memory", memory, "MIB", "the most to keep about calls in progress (default: 1024)"),
    POPT_TABLEEND,
};

struct call_input {
    struct model *model;
    struct digester *digester; /* the model's: the reader keeps out of its busy cache lines */
    struct extraction *extraction;
    void (*also)(const struct record *record);
};

static bool make_digest(const struct call_input *input, const struct record *record,
                        struct digest *digest)
{
    struct error ignored;
    const bool wants_record =
        input->extraction || input->also || !sip_body_is_readable(record->msg, &ignored);
    return digest_make(input->digester, record, wants_record, digest);
}

static void on_digest(void *context, const void *packed)
{
    const struct call_input *input = context;
    const struct digest *digest = packed;
    const struct record *record = digest->record;
    const bool was_in_order = !input->model->latecomers;
    struct error error;
    cli_set_position(record ? record->envelope.frame : digest->message.at.frame,
                     record ? record->line : digest->message.at.line);
    if (record && !sip_body_is_readable(record->msg, &error))
        cli_trouble("%s", error.text);
    model_add_digest(input->model, digest);
    if (was_in_order && input->model->latecomers)
        cli_warn("this message is over %d s earlier than one before it, so results may be wrong; "
                 "put the input in order with sip-cat --sort",
                 REORDER_SECONDS);
    if (record && input->extraction)
        extraction_add_record(input->extraction, call_message_leg(record->msg), record);
    if (record && input->also)
        input->also(record);
}

static void on_message(void *context, const struct record *record)
{
    struct digest digest;
    if (make_digest(context, record, &digest))
        on_digest(context, &digest);
}

/* It runs on the thread that reads ahead. */
static void pack_digest(void *context, const struct record *record, struct queue *queue)
{
    struct digest digest;
    if (make_digest(context, record, &digest))
        digest_copy(queue_add(queue, digest_copy_size(&digest, true)), &digest, true);
}

static void on_note(void *context, span text)
{
    const struct call_input *input = context;
    if (input->extraction)
        extraction_add_note(input->extraction, text);
    if (input->model->on_note)
        model_add_note(input->model, text);
}

static void drain(void *model)
{
    model_drain(model);
}

static void report_losses(const struct model *model)
{
    if (model->evicted)
        cli_trouble("evicted %" PRIu64 " calls in progress to stay within %zu MiB, so results may "
                    "be wrong; raise --memory",
                    model->evicted, model->memory_limit >> 20);
    if (model->expired)
        cli_warn("calls evicted after they fell silent without ending: %" PRIu64, model->expired);
    if (model->overflows)
        cli_warn("left out %" PRIu64 " messages of calls that had too many", model->overflows);
}

void cli_follow_calls(struct model *model, struct extraction *extraction,
                      void (*also)(const struct record *record))
{
    struct call_input input = {model, model->digester, extraction, also};
    if (memory)
        model->memory_limit = (size_t)cli_number("--memory", memory, 1, SIZE_MAX >> 20) << 20;
    /* An extraction is written at the end, and gains nothing from early verdicts. */
    cli_on_pause(extraction ? NULL : drain, model);
    cli_read_ahead(&(struct cli_handlers){&input, on_message, on_note, NULL},
                   &(struct packer){&input, pack_digest, on_digest});
    cli_on_pause(NULL, NULL);
    model_finish(model);
    report_losses(model);
}

void cli_extract_call(struct extraction *extraction, const struct call *call)
{
    for (const struct leg *leg = call->legs; leg; leg = leg->next)
        extraction_choose(extraction, leg->node.hash);
}

void cli_write_extraction(struct extraction *extraction)
{
    struct error error;
    if (!extraction_finish(extraction, &cli_trace_sink, &error))
        cli_trouble("%s", error.text);
}

struct identity cli_user(const char *text)
{
    const struct identity identity = identity_typed(span_of(text));
    if (!identity.name || !span_trim(span_of(text)).len)
        cli_usage_error("--user: '%s' names nobody; give a URI, a number or a user part", text);
    return identity;
}

static void write_record(void *context, const struct record *record)
{
    (void)context;
    cli_write_record(record);
}

static void write_note(void *context, span text)
{
    (void)context;
    cli_write_note(text);
}

const struct sink cli_trace_sink = {NULL, write_record, write_note, cli_report_problem};
