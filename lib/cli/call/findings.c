#include "cli/call/findings.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/escape.h"
#include "cli/call/calls.h"
#include "cli/call/rows.h"
#include "cli/file/temporary.h"
#include "cli/output.h"
#include "cli/report.h"

enum { MANY_FINDINGS = 10 };

static struct buf text;

void report_rule(const struct rule *rule)
{
    report_word("rule", rule->name);
    report_word("severity", severity_name(rule->severity));
    report_word("clause", rule->clause);
    report_word("description", rule->description);
    if (report_is_json())
        report_word("effect", rule->effect);
    report_end_row();
}

static struct {
    struct map indexes; /* 1 + a place in `rows`, by its label */
    struct count_row {
        span label;
        uint64_t count, first;
    } * rows;
    size_t row_count, capacity;
    uint64_t total;
} counts;

static void count_finding(const struct finding *finding)
{
    const struct endpoint node = address_endpoint(&finding->sender);
    buf_clear(&text);
    buf_printf(&text, "%-8s %-24s ", severity_name(finding->severity), finding->rule->name);
    endpoint_write(&text, &node);
    size_t *index = map_obtain(&counts.indexes, buf_span(&text), sizeof *index);
    if (!*index) {
        counts.rows =
            mem_grow(counts.rows, &counts.capacity, counts.row_count + 1, sizeof *counts.rows);
        counts.rows[counts.row_count] =
            (struct count_row){arena_copy(&counts.indexes.arena, buf_span(&text)), 0, counts.total};
        *index = ++counts.row_count;
    }
    counts.rows[*index - 1].count++;
    counts.total++;
}

static int compare_counts(const void *a, const void *b)
{
    const struct count_row *one = a, *other = b;
    if (one->count != other->count)
        return one->count > other->count ? -1 : 1;
    return one->first < other->first ? -1 : 1;
}

void report_finding_counts(void)
{
    if (counts.total >= MANY_FINDINGS) {
        cli_flush();
        qsort(counts.rows, counts.row_count, sizeof *counts.rows, compare_counts);
        buf_printf(cli_out(), "\n%" PRIu64 " findings, by rule and node:\n", counts.total);
        for (size_t i = 0; i < counts.row_count; i++) {
            struct buf *out = cli_out();
            buf_printf(out, "%7" PRIu64 "  ", counts.rows[i].count);
            escape_visible(out, counts.rows[i].label);
            buf_add_char(out, '\n');
        }
    }
    free(counts.rows);
    map_free(&counts.indexes);
}

static void report_place(const struct moment *at)
{
    if (report_is_json()) {
        report_frame(at->frame);
        if (at->line)
            report_number("line", at->line);
        else
            report_unknown("line");
        report_time("time", at->time);
        return;
    }
    buf_clear(&text);
    buf_add_string(&text, at->frame ? "frame " : "line ");
    buf_add_number(&text, at->frame ? at->frame : at->line);
    report_text("place", buf_span(&text));
}

void report_finding(const struct finding *finding)
{
    report_place(&finding->at);
    report_node("sender", &finding->sender);
    report_word("severity", severity_name(finding->severity));
    report_word("rule", finding->rule->name);
    report_word("clause", finding->rule->clause);
    if (report_is_json())
        report_text("call_id", finding->call_id);
    report_text("text", finding->text);
    report_end_row();
    if (!report_is_json() && cli_out_is_terminal())
        count_finding(finding);
}

static struct {
    struct spool *spool;
    uint64_t order; /* of the latest message */
    struct annotation {
        uint64_t order, serial;
        span text;
    } * notes;
    size_t count, capacity;
    struct arena arena;
    struct seen_set written; /* the findings that stand after each message */
} annotated;

static void put_aside(const struct spool_item *item)
{
    if (!annotated.spool)
        annotated.spool = cli_spool();
    spool_add(annotated.spool, item);
}

void annotation_add_message(void *context, const struct message_event *event)
{
    (void)context;
    annotated.order = event->message->at.order;
    put_aside(&(struct spool_item){.label = annotated.order, .record = event->record});
}

void annotation_add_note(void *context, span note)
{
    (void)context;
    put_aside(&(struct spool_item){.label = annotated.order, .note = note});
}

void annotation_add_finding(const struct finding *finding)
{
    buf_clear(&text);
    buf_printf(&text, " %s: %s: ", severity_name(finding->severity), finding->rule->name);
    escape_visible(&text, finding->text);
    buf_printf(&text, " (%s)", finding->rule->clause);
    annotated.notes = mem_grow(annotated.notes, &annotated.capacity, annotated.count + 1,
                               sizeof *annotated.notes);
    annotated.notes[annotated.count] = (struct annotation){
        finding->at.order, annotated.count, arena_copy(&annotated.arena, buf_span(&text))};
    annotated.count++;
}

static int compare_annotations(const void *a, const void *b)
{
    const struct annotation *one = a, *other = b;
    if (one->order != other->order)
        return one->order < other->order ? -1 : 1;
    return one->serial < other->serial ? -1 : 1;
}

bool annotation_is_finding(span note)
{
    return span_starts(note, " error: ") || span_starts(note, " warning: ");
}

/* A trace that is annotated already has our notes, and we find them again. */
static void write_note(uint64_t order, span note)
{
    if (!annotation_is_finding(note) || !seen_add(&annotated.written, hash_keyed(order, note)))
        cli_write_note(note);
}

void annotation_write(void)
{
    struct spool_item item;
    struct error error;
    size_t next = 0;
    if (annotated.count)
        qsort(annotated.notes, annotated.count, sizeof *annotated.notes, compare_annotations);
    for (uint64_t position = 0; annotated.spool && position < spool_end(annotated.spool);) {
        if (!spool_read(annotated.spool, &position, &item, &error))
            cli_fatal("%s", error.text);
        if (!item.record) {
            write_note(item.label, item.note);
            continue;
        }
        cli_write_record(item.record);
        for (; next < annotated.count && annotated.notes[next].order <= item.label; next++)
            write_note(item.label, annotated.notes[next].text);
    }
    if (annotated.spool)
        spool_free(annotated.spool);
    free(annotated.notes);
    arena_free(&annotated.arena);
    seen_free(&annotated.written);
}
