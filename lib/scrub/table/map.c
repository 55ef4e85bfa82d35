#include "scrub/table/map.h"

#include "base/escape.h"

#define MAP_HEADING "# sip-scrub map, version "
#define MAP_VERSION "1"

/*
 * Assigns the original anew, in its turn. That restores all that later numbers depend on, and
 * shows whether lines were changed or removed, after which two values could share a stand-in.
 */
static const char *read_entry(struct stand_ins *table, span line, struct buf *original)
{
    enum stand_in_kind kind;
    const span name = span_cut(&line, '\t'), text = span_cut(&line, '\t');
    buf_clear(original);
    if (!stand_in_kind_parse(name, &kind) || !percent_decode(original, line) || line.len == 0 ||
        (kind == STAND_IN_NUMBER && !number_is_significant(buf_span(original))))
        return "expected a kind, a stand-in and an original, with tabs between them";
    if (!span_equal(stand_in_for(table, kind, buf_span(original)), text))
        return "the stand-in is out of turn; the map has been edited";
    return NULL;
}

bool scrub_map_read(struct stand_ins *table, span text, struct error *error)
{
    if (text.len == 0)
        return true;
    const span heading = span_cut_line(&text);
    if (!span_starts(heading, MAP_HEADING))
        return fail(error, "this is not a map that sip-scrub wrote");
    if (!span_is(heading, MAP_HEADING MAP_VERSION))
        return fail(error, "the map is of another version than " MAP_VERSION);

    struct buf original = {0};
    const char *fault = NULL;
    size_t line_number = 1;
    for (; text.len && !fault; line_number++) {
        const span line = span_cut_line(&text);
        fault = line.len ? read_entry(table, line, &original) : NULL;
    }
    buf_free(&original);
    return !fault || fail(error, "line %zu: %s", line_number, fault);
}

static void write_entries(const struct dictionary *values, const char *kind, struct buf *out)
{
    for (const struct dictionary_entry *entry = NULL; (entry = dictionary_next(values, entry));) {
        buf_add_string(out, kind);
        buf_add_char(out, '\t');
        buf_add(out, dictionary_text(entry));
        buf_add_char(out, '\t');
        percent_encode(out, dictionary_key(entry), " !\"#$&'()*+,-./:;<=>?@[\\]^_`{|}~");
        buf_add_char(out, '\n');
    }
}

void scrub_map_write(const struct stand_ins *table, struct buf *out)
{
    buf_add_string(out, MAP_HEADING MAP_VERSION "\n");
    for (enum stand_in_kind kind = 0; kind < STAND_IN_SECRET; kind++)
        write_entries(&table->values[kind], stand_in_kind_name(kind), out);
}
