#include "sip/sdp/precondition.h"

#include "sip/sdp/edit.h"

/* The tags of RFC 3312 4, in the order of their enums. */
static const char *const status_type_tags[] = {"local", "remote", "e2e", NULL};
static const char *const direction_tags[] = {"none", "send", "recv", "sendrecv", NULL};

/* The index of a word in one of those lists, or -1. */
static int tag_index(span word, const char *const *tags)
{
    for (int i = 0; tags[i]; i++)
        if (span_is_nocase(word, tags[i]))
            return i;
    return -1;
}

static bool is_qos(const struct precondition *row)
{
    return span_is_nocase(row->type, "qos");
}

static struct precondition *obtain_row(struct precondition_table *table, span type,
                                       enum precondition_status_type status_type)
{
    for (struct precondition *row = table->rows; row < table->rows + table->count; row++)
        if (row->status_type == status_type && span_equal_nocase(row->type, type))
            return row;
    if (table->count == MAX_PRECONDITIONS)
        return NULL;
    table->rows[table->count] = (struct precondition){.type = type, .status_type = status_type};
    return &table->rows[table->count++];
}

struct precondition *precondition_qos_row(struct precondition_table *table,
                                          enum precondition_status_type status_type)
{
    return obtain_row(table, SPAN("qos"), status_type);
}

/* Reads "a=NAME:TYPE [STRENGTH] STATUS-TYPE DIRECTION". Returns whether it was an a=curr line. */
static bool read_line(struct precondition_table *table, span line)
{
    const span name = span_cut(&line, ':');
    const bool is_current = span_is(name, "a=curr"), is_desired = span_is(name, "a=des");
    if (!is_current && !is_desired && !span_is(name, "a=conf"))
        return false;
    const span type = span_cut_word(&line);
    const span strength = is_desired ? span_cut_word(&line) : NO_SPAN;
    const int status_type = tag_index(span_cut_word(&line), status_type_tags);
    const int direction = tag_index(span_cut_word(&line), direction_tags);
    if (status_type < 0 || direction < 0)
        return false;
    struct precondition *row = obtain_row(table, type, (enum precondition_status_type)status_type);
    if (!row)
        return false;
    if (is_current)
        row->current |= (enum sdp_direction)direction;
    else if (!is_desired)
        row->confirm |= (enum sdp_direction)direction;
    else if (span_is_nocase(strength, "mandatory"))
        row->mandatory |= (enum sdp_direction)direction;
    else if (span_is_nocase(strength, "optional"))
        row->optional |= (enum sdp_direction)direction;
    return is_current;
}

void precondition_read(struct precondition_table *table, const struct sdp_section *stream)
{
    bool has_status = false;
    table->count = 0;
    for (span rest = stream->text; rest.len && !stream->rejected;)
        has_status |= read_line(table, span_cut_line(&rest));
    if (!has_status)
        table->count = 0;
}

/* Table 4 of 5.2: a row as the other side sees it. */
static struct precondition inverted(const struct precondition *row)
{
    static const enum precondition_status_type opposite[] = {
        [PRECONDITION_LOCAL] = PRECONDITION_REMOTE,
        [PRECONDITION_REMOTE] = PRECONDITION_LOCAL,
        [PRECONDITION_E2E] = PRECONDITION_E2E};
    return (struct precondition){.type = row->type,
                                 .status_type = opposite[row->status_type],
                                 .current = sdp_mirror(row->current),
                                 .optional = sdp_mirror(row->optional),
                                 .mandatory = sdp_mirror(row->mandatory),
                                 .confirm = sdp_mirror(row->confirm)};
}

/* What an agent can reserve alone: its own access network, and end to end what it sends. */
static enum sdp_direction own_share(const struct precondition *row)
{
    if (!is_qos(row) || row->status_type == PRECONDITION_REMOTE)
        return SDP_INACTIVE;
    return row->status_type == PRECONDITION_LOCAL ? SDP_SENDRECV : SDP_SENDONLY;
}

void precondition_reply(struct precondition_table *table, const struct sdp_section *peer)
{
    struct precondition_table received;
    precondition_read(&received, peer);
    table->count = 0;
    for (size_t i = 0; i < received.count; i++) {
        const struct precondition row = inverted(&received.rows[i]);
        /* 5.1.1: the two segments always appear together. */
        if (row.status_type != PRECONDITION_E2E) {
            obtain_row(table, row.type, PRECONDITION_LOCAL);
            obtain_row(table, row.type, PRECONDITION_REMOTE);
        }
        struct precondition *own = obtain_row(table, row.type, row.status_type);
        if (own)
            *own = row;
    }
    for (struct precondition *row = table->rows; row < table->rows + table->count; row++) {
        row->current |= own_share(row);
        row->confirm = SDP_INACTIVE;
        /* An answer may raise a strength. The annex tables do so for the agent's own segment. */
        if (row->status_type == PRECONDITION_LOCAL)
            row->mandatory |= own_share(row);
    }
}

static enum sdp_direction unmet(const struct precondition *row)
{
    return (enum sdp_direction)(row->mandatory & ~row->current);
}

void precondition_ask_confirmation(struct precondition_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        table->rows[i].confirm = unmet(&table->rows[i]);
}

/* `strength` is empty, or ends with a space. */
static void write_line(struct buf *out, const char *name, const struct precondition *row,
                       const char *strength, enum sdp_direction direction)
{
    buf_printf(out, "a=%s:%.*s %s%s %s\r\n", name, SPAN_ARG(row->type), strength,
               status_type_tags[row->status_type], direction_tags[direction]);
}

/* 5.1.1: one line if both directions have the same strength, and else one for each. */
static void write_desired(struct buf *out, const struct precondition *row)
{
    const enum sdp_direction optional = (enum sdp_direction)(row->optional & ~row->mandatory);
    const enum sdp_direction none =
        (enum sdp_direction)(SDP_SENDRECV & ~optional & ~row->mandatory);
    if (row->mandatory)
        write_line(out, "des", row, "mandatory ", row->mandatory);
    if (optional)
        write_line(out, "des", row, "optional ", optional);
    if (none)
        write_line(out, "des", row, "none ", none);
}

void precondition_write(struct buf *out, const struct precondition_table *table)
{
    const struct precondition *const end = table->rows + table->count;
    for (const struct precondition *row = table->rows; row < end; row++)
        write_line(out, "curr", row, "", row->current);
    for (const struct precondition *row = table->rows; row < end; row++)
        write_desired(out, row);
    for (const struct precondition *row = table->rows; row < end; row++)
        if (row->confirm)
            write_line(out, "conf", row, "", row->confirm);
}

void precondition_set(struct patch *patch, const struct sdp *sdp, const struct sdp_section *stream,
                      const struct precondition_table *table)
{
    static const char *const prefixes[] = {"a=curr:", "a=des:", "a=conf:", NULL};
    struct precondition_table old;
    struct buf old_lines = {0}, new_lines = {0};
    precondition_read(&old, stream);
    precondition_write(&old_lines, &old);
    precondition_write(&new_lines, table);
    if (!span_equal(buf_span(&old_lines), buf_span(&new_lines)))
        sdp_replace_lines(patch, sdp, stream, prefixes, buf_span(&new_lines));
    buf_free(&old_lines);
    buf_free(&new_lines);
}

bool preconditions_are_met(const struct sdp *own, const struct sdp *peer)
{
    for (size_t i = 0; i < own->stream_count && i < peer->stream_count; i++) {
        struct precondition_table table;
        precondition_reply(&table, &peer->streams[i]);
        for (size_t j = 0; j < table.count && !own->streams[i].rejected; j++)
            if (unmet(&table.rows[j]))
                return false;
    }
    return true;
}

bool preconditions_need_confirmation(const struct sdp *own, const struct sdp *peer,
                                     bool or_mandatory)
{
    for (size_t i = 0; i < own->stream_count && i < peer->stream_count; i++) {
        struct precondition_table reported, received;
        precondition_read(&reported, &own->streams[i]);
        precondition_read(&received, &peer->streams[i]);
        for (size_t j = 0; j < received.count && reported.count; j++) {
            const struct precondition asked = inverted(&received.rows[j]);
            const struct precondition *row = obtain_row(&reported, asked.type, asked.status_type);
            const unsigned awaited = asked.confirm | (or_mandatory ? asked.mandatory : 0);
            if (row && (awaited & own_share(row) & ~row->current))
                return true;
        }
    }
    return false;
}

bool preconditions_write_unknown(struct buf *out, const struct sdp *offer)
{
    const size_t start = out->len;
    bool is_refused = false;
    for (size_t i = 0; i < offer->stream_count; i++) {
        const struct sdp_section *stream = &offer->streams[i];
        struct precondition_table table;
        precondition_read(&table, stream);
        buf_printf(out, "m=%.*s 0 %.*s\r\n", SPAN_ARG(stream->media),
                   SPAN_ARG(span_trim(stream->after_port)));
        for (size_t j = 0; j < table.count; j++) {
            const struct precondition row = inverted(&table.rows[j]);
            if (is_qos(&row) || !row.mandatory || row.status_type == PRECONDITION_REMOTE)
                continue;
            write_line(out, "des", &row, "unknown ", row.mandatory);
            is_refused = true;
        }
    }
    if (!is_refused)
        out->len = start;
    return is_refused;
}
