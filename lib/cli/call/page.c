#include "cli/call/page.h"

#include <stdlib.h>

#include "cli/call/findings.h"
#include "cli/cli.h"
#include "cli/file/temporary.h"
#include "cli/output.h"
#include "page/html.h"
#include "report/services.h"
#include "trace/extract.h"

/* Where some messages and notes are in the spool. */
struct spool_positions {
    uint64_t *items;
    size_t count, capacity;
};

static struct web_page page;
static struct checker checker;
static struct extraction extraction; /* whose labels are the orders of the messages */
static call_chooser *choose;

static void on_message(void *context, const struct message_event *event)
{
    (void)context;
    web_page_add_message(&page, event);
    if (!web_page_has_only_table(&page))
        extraction_add_record(&extraction, event->message->at.order, event->record);
}

static void on_note(void *context, span text)
{
    (void)context;
    /* The findings of an annotated trace are about to be found again. */
    if (!web_page_has_only_table(&page) && !annotation_is_finding(text))
        extraction_add_note(&extraction, text);
}

static void on_finding(void *context, const struct finding *finding)
{
    (void)context;
    web_page_add_finding(&page, finding);
}

static void on_finished(void *context, struct call *call)
{
    (void)context;
    if (!call->roots)
        return;
    const struct users *users = &checker.model.users;
    const enum outcome outcome = call_summarise(call).ending.outcome;
    web_page_add_call(&page, users, call, choose(call, outcome, call_services(users, call)));
}

struct model *call_page_start(call_chooser *chooser)
{
    choose = chooser;
    extraction.spool = cli_spool();
    checker.report = on_finding;
    checker.on_message = on_message;
    checker.on_finished = on_finished;
    checker.model.on_note = on_note;
    checker_start(&checker);
    return &checker.model;
}

static struct spool_item read_item(uint64_t *position)
{
    struct spool_item item;
    struct error error;
    if (!spool_read(extraction.spool, position, &item, &error))
        cli_fatal("%s", error.text);
    return item;
}

static void add_position(struct spool_positions *positions, uint64_t position)
{
    positions->items =
        mem_grow(positions->items, &positions->capacity, positions->count + 1, sizeof position);
    positions->items[positions->count++] = position;
}

/* Returns the positions of each call's messages and notes, by the call's number. */
static struct spool_positions *index_spool(void)
{
    struct spool_positions *by_call = mem_alloc((page.call_count + 1) * sizeof *by_call);
    for (span rest = buf_span(&extraction.notes); rest.len;) /* those after the last message */
        spool_add(extraction.spool, &(struct spool_item){.label = extraction.last_label,
                                                         .note = span_cut(&rest, '\n')});
    for (uint64_t next = 0; next < spool_end(extraction.spool);) {
        const uint64_t position = next;
        const struct page_call *call = web_page_call_of(&page, read_item(&next).label);
        if (call)
            add_position(&by_call[call->number], position);
    }
    return by_call;
}

static void add_positions(struct spool_positions *positions, const struct spool_positions *more)
{
    for (size_t i = 0; i < more->count; i++)
        add_position(positions, more->items[i]);
}

static int compare_positions(const void *a, const void *b)
{
    return *(const uint64_t *)a < *(const uint64_t *)b ? -1 : 1;
}

/* Gives a ladder the items of a call and of those that it waited on, in their order. */
static void fill_ladder(struct page_ladder *ladder, const struct page_call *call,
                        const struct spool_positions *by_call)
{
    struct spool_positions positions = {0};
    add_positions(&positions, &by_call[call->number]);
    for (const struct page_wait *wait = call->waits; wait; wait = wait->next)
        if (wait->active)
            add_positions(&positions, &by_call[wait->active->number]);
    if (positions.count)
        qsort(positions.items, positions.count, sizeof *positions.items, compare_positions);
    for (size_t i = 0; ladder->fits && i < positions.count; i++) {
        const struct spool_item item = read_item(&positions.items[i]);
        page_ladder_add(ladder, &item);
    }
    free(positions.items);
}

static void write_sections(void)
{
    struct spool_positions *by_call = index_spool();
    size_t drawn = 0;
    for (size_t i = 0; i < page.call_count; i++) {
        struct page_ladder ladder;
        page_ladder_start(&ladder, &page, drawn);
        if (ladder.fits)
            fill_ladder(&ladder, page.calls[i], by_call);
        page_ladder_finish(&ladder);
        page_write_section(cli_out(), &page, page.calls[i], &ladder);
        drawn += ladder.message_count;
        page_ladder_free(&ladder);
    }
    for (size_t number = 1; number <= page.call_count; number++)
        free(by_call[number].items);
    free(by_call);
}

/* The names of the input files. Their folders are left out, since the page is sent to others. */
static void write_source(struct buf *source)
{
    for (const char *const *path = cli_files(); *path; path++) {
        const char *slash = strrchr(*path, '/');
        if (strcmp(*path, "-") != 0)
            buf_printf(source, "%s%s", source->len ? ", " : "", slash ? slash + 1 : *path);
    }
}

void call_page_finish(void)
{
    struct buf source = {0};
    checker_free(&checker);
    web_page_finish(&page);
    write_source(&source);
    page_write_start(cli_out(), &page, buf_span(&source));
    for (size_t i = 0; i < page.call_count; i++)
        page_write_row(cli_out(), &page, page.calls[i]);
    page_write_table_end(cli_out());
    if (!web_page_has_only_table(&page))
        write_sections();
    page_write_end(cli_out());
    if (web_page_has_only_table(&page))
        cli_warn("a page of more than %d calls has only its table; choose fewer with --user, "
                 "--outcome, --service or --call-id",
                 MAX_PAGE_CALLS);
    buf_free(&source);
    spool_free(extraction.spool);
    buf_free(&extraction.notes);
    web_page_free(&page);
}
