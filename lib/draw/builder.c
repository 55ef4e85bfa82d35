#include "draw/builder.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/table/hash.h"
#include "call/node/ends.h"
#include "draw/calls.h"
#include "draw/columns.h"
#include "draw/fit.h"
#include "draw/label.h"
#include "sip/fields.h"
#include "text/envelope.h"
#include "trace/dedup.h"

/* What is needed of a row to place it, once the whole trace is known. */
struct row_origin {
    timestamp time;
    struct message_ends ends; /* an event has its node at both */
    const struct drawn_leg *leg;
    bool is_initial_invite;
};

struct ladder_builder {
    struct ladder ladder;
    struct ladder_options options;
    struct row_origin *origins; /* one for each row */
    size_t row_capacity, origin_capacity, call_capacity;
    timestamp start;
    struct topology topology;
    struct ends_finder ends;
    struct drawn_calls calls;
    struct column_set columns;
    struct dedup dedup;
    struct seen_set seen;
    struct buf text;
};

struct ladder_builder *ladder_builder_new(struct ladder_options options)
{
    struct ladder_builder *builder = mem_alloc(sizeof *builder);
    builder->options = options;
    builder->start = NO_TIME;
    builder->ends.topology = &builder->topology;
    calls_start(&builder->calls, &builder->topology, &builder->ladder.arena);
    return builder;
}

bool ladder_builder_name(struct ladder_builder *builder, span assignment, struct error *error)
{
    struct endpoint endpoint;
    const span address = span_trim(span_cut(&assignment, '=')), name = span_trim(assignment);
    if (name.len == 0 || !endpoint_parse(address, &endpoint))
        return fail(error, "expected ADDRESS=LABEL, such as 192.0.2.1:5060=P-CSCF");
    topology_name(&builder->topology, &endpoint, name);
    return true;
}

/* Moves what has been written to `text` into the ladder. */
static span keep_text(struct ladder_builder *builder)
{
    const span kept = arena_copy(&builder->ladder.arena, buf_span(&builder->text));
    buf_clear(&builder->text);
    return kept;
}

/* Messages that get no row still take memory, for what they show of their nodes. */
static bool has_memory(const struct ladder_builder *builder, struct error *error)
{
    const size_t size = builder->ladder.arena.size + builder->ends.branches.arena.size +
                        builder->topology.by_address.arena.size;
    return size <= MAX_LADDER_BYTES ||
           fail(error, "a ladder takes at most %d MiB", MAX_LADDER_BYTES >> 20);
}

static bool add_row(struct ladder_builder *builder, const struct row *row,
                    const struct row_origin *origin, struct error *error)
{
    struct ladder *ladder = &builder->ladder;
    const size_t index = ladder->row_count;
    if (index == MAX_LADDER_ROWS)
        return fail(error, "a ladder has at most %d messages and notes", MAX_LADDER_ROWS);
    ladder->rows = mem_grow(ladder->rows, &builder->row_capacity, index + 1, sizeof *row);
    builder->origins =
        mem_grow(builder->origins, &builder->origin_capacity, index + 1, sizeof *origin);
    ladder->rows[index] = *row;
    builder->origins[index] = *origin;
    ladder->row_count++;
    return true;
}

/* This goes by bytes and ends, so it also serves for ACK and for requests of no call. */
static const char *kind_of_repeat(struct ladder_builder *builder, const struct record *record)
{
    const uint64_t ends =
        endpoint_hash(endpoint_hash(0, &record->envelope.from), &record->envelope.to);
    const bool seen = seen_add(&builder->seen, hash_keyed(ends, record->msg->raw));
    if (dedup_is_copy(&builder->dedup, record))
        return "copy";
    return seen ? "retransmission" : NULL;
}

bool ladder_builder_add_record(struct ladder_builder *builder, const struct record *record,
                               struct error *error)
{
    const struct sip_msg *msg = record->msg;
    if (!has_memory(builder, error))
        return false;
    const struct message_place place = calls_add(&builder->calls, record);
    const struct row_origin origin = {record->envelope.time, ends_add(&builder->ends, record),
                                      place.leg, sip_is_initial_invite(msg)};
    const char *repeat = kind_of_repeat(builder, record);
    if (builder->start == NO_TIME)
        builder->start = record->envelope.time;
    if (builder->options.is_brief && (msg->status == 100 || repeat || !place.leg))
        return true;

    calls_set_row(&builder->calls, builder->ladder.row_count);
    struct row row = {.kind = msg->is_request ? ROW_REQUEST : ROW_RESPONSE,
                      .frame = record->envelope.frame,
                      .is_repeat = repeat != NULL};
    row.title_length = label_write(&builder->text, msg, place.change, repeat);
    row.text = keep_text(builder);
    if (builder->options.keeps_messages) {
        if (record->envelope.present)
            envelope_write(&builder->text, &record->envelope, 0);
        row.envelope = keep_text(builder);
        row.message = arena_copy(&builder->ladder.arena, msg->raw);
    }
    return add_row(builder, &row, &origin, error);
}

static enum row_kind kind_of_note(const struct note *note)
{
    if (note->node.kind != ENDPOINT_UNKNOWN)
        return ROW_EVENT;
    if (span_starts(note->text, "error:"))
        return ROW_ERROR;
    return span_starts(note->text, "warning:") ? ROW_WARNING : ROW_COMMENT;
}

bool ladder_builder_add_note(struct ladder_builder *builder, span text, struct error *error)
{
    struct note note;
    note_parse(text, &note);
    if (note.text.len == 0)
        return true;
    if (!has_memory(builder, error))
        return false;
    fit_clipped(&builder->text, note.text, MAX_LADDER_NOTE);
    const struct row row = {.kind = kind_of_note(&note), .text = keep_text(builder)};
    struct trace_node *node =
        row.kind == ROW_EVENT ? topology_obtain(&builder->topology, &note.node) : NULL;
    return add_row(builder, &row,
                   &(struct row_origin){.time = note.time, .ends.stated = {node, node}}, error);
}

static void set_time(struct ladder_builder *builder, struct row *row, timestamp time)
{
    if (time == NO_TIME || builder->start == NO_TIME)
        return;
    const int64_t milliseconds = (time - builder->start) / (SECOND / 1000);
    row->time = arena_printf(&builder->ladder.arena, "%s%" PRId64 ".%03" PRId64,
                             milliseconds < 0 ? "-" : "", imaxabs(milliseconds) / 1000,
                             imaxabs(milliseconds) % 1000);
    builder->ladder.time_width = larger(builder->ladder.time_width, row->time.len);
}

static void set_frame(struct ladder *ladder, struct row *row)
{
    if (row->frame)
        row->frame_text = arena_printf(&ladder->arena, "#%" PRIu64, row->frame);
    ladder->frame_width = larger(ladder->frame_width, row->frame_text.len);
}

static size_t number_call(struct ladder_builder *builder, struct drawn_call *call)
{
    struct ladder *ladder = &builder->ladder;
    if (call->number == 0) {
        call->number = ++ladder->call_count;
        ladder->calls =
            mem_grow(ladder->calls, &builder->call_capacity, call->number, sizeof *ladder->calls);
        ladder->calls[call->number - 1] = (struct ladder_call){
            arena_printf(&ladder->arena, "[%zu]", call->number), call->description};
    }
    return call->number - 1;
}

/* False if there is no room for a column that the row needs. */
static bool place_row(struct ladder_builder *builder, struct row *row,
                      const struct row_origin *origin)
{
    struct column_set *columns = &builder->columns;
    size_t client, server;
    set_time(builder, row, origin->time);
    set_frame(&builder->ladder, row);
    row->call = origin->leg ? number_call(builder, origin->leg->call) : NO_CALL;
    if (!row_is_arrow(row) && row->kind != ROW_EVENT)
        return true;
    if (!columns_obtain(columns, ends_address(&origin->ends, END_CLIENT), &client))
        return false;
    const size_t known = columns->count;
    if (!columns_obtain(columns, ends_address(&origin->ends, END_SERVER), &server))
        return false;
    if (server == known)
        columns->conducts[server].first_client = client + 1;
    columns->conducts[client].calls |= origin->is_initial_invite;
    columns->conducts[server].is_called |= origin->is_initial_invite;
    row->from = row->kind == ROW_RESPONSE ? server : client;
    row->to = row->kind == ROW_RESPONSE ? client : server;
    return true;
}

static void place_periods(struct ladder *ladder, const struct drawn_calls *calls)
{
    for (size_t i = 0; i < calls->period_count; i++) {
        const struct drawn_period *period = &calls->periods[i];
        if (period->first_row >= ladder->row_count || period->last_row <= period->first_row)
            continue;
        ladder->rows[period->first_row].period_ends[period->kind] =
            smaller(period->last_row, ladder->row_count);
    }
}

bool ladder_builder_finish(struct ladder_builder *builder, struct ladder *ladder,
                           struct error *error)
{
    bool placed = true;
    calls_finish(&builder->calls);
    for (size_t i = 0; placed && i < builder->ladder.row_count; i++)
        placed = place_row(builder, &builder->ladder.rows[i], &builder->origins[i]);
    place_periods(&builder->ladder, &builder->calls);
    columns_finish(&builder->columns, &builder->topology, &builder->ladder);
    *ladder = builder->ladder;

    free(builder->origins);
    calls_free(&builder->calls);
    ends_free(&builder->ends);
    topology_free(&builder->topology);
    dedup_free(&builder->dedup);
    seen_free(&builder->seen);
    buf_free(&builder->text);
    free(builder);
    return placed || fail(error, "a ladder has at most %d columns", MAX_LADDER_COLUMNS);
}
