#include "text/envelope.h"

#include "base/escape.h"

static bool cut_time(span *text, timestamp *time)
{
    *text = span_trim_start(*text);
    *time = NO_TIME;
    if (!timestamp_cut(text, time))
        return span_is(span_cut_word(text), "-");
    return text->len == 0 || is_space(text->ptr[0]);
}

/* Takes KEY=NUMBER if it is next. */
static ALWAYS_INLINE bool cut_number(span *rest, const char *key, uint64_t max, uint64_t *number)
{
    span after = span_trim_start(*rest);
    uint64_t value;
    if (!span_starts(after, key))
        return false;
    after = span_skip(after, strlen(key));
    if (!span_cut_number(&after, max, &value) || (after.len && !is_space(after.ptr[0])))
        return false;
    *number = value;
    *rest = after;
    return true;
}

static bool parse_keys(span rest, struct envelope *envelope, size_t *exact_size)
{
    uint64_t size = 0;
    while (cut_number(&rest, "frame=", UINT64_MAX, &envelope->frame) ||
           cut_number(&rest, "bytes=", MAX_MESSAGE_SIZE, &size))
        continue;
    envelope->extra = span_trim(rest);
    for (rest = envelope->extra; rest.len;) {
        /* A frame that stands among unknown keys is read, and stays where it is. */
        if (!cut_number(&rest, "frame=", UINT64_MAX, &envelope->frame) &&
            !span_chr(span_cut_word(&rest), '='))
            return false;
    }
    *exact_size = (size_t)size;
    return true;
}

bool envelope_parse(span text, struct envelope *envelope, size_t *exact_size)
{
    envelope->present = true;
    envelope->frame = 0;
    return cut_time(&text, &envelope->time) &&
           transport_parse(span_cut_word(&text), &envelope->transport) &&
           endpoint_cut(&text, &envelope->from) && span_is(span_cut_word(&text), ">") &&
           endpoint_cut(&text, &envelope->to) && parse_keys(text, envelope, exact_size);
}

static void write_time(struct buf *out, timestamp time)
{
    buf_add_char(out, ' ');
    if (time == NO_TIME)
        buf_add_char(out, '-');
    else
        timestamp_write(out, time);
    buf_add_char(out, ' ');
}

static bool holds_frame(span extra)
{
    uint64_t frame;
    for (; extra.len; span_cut_word(&extra))
        if (cut_number(&extra, "frame=", UINT64_MAX, &frame))
            return true;
    return false;
}

void envelope_write(struct buf *out, const struct envelope *envelope, size_t exact_size)
{
    buf_add_char(out, '#');
    write_time(out, envelope->time);
    buf_add_string(out, transport_name(envelope->transport));
    buf_add_char(out, ' ');
    endpoint_write(out, &envelope->from);
    buf_add_string(out, " > ");
    endpoint_write(out, &envelope->to);
    if (envelope->frame && !holds_frame(envelope->extra)) {
        buf_add_string(out, " frame=");
        buf_add_number(out, envelope->frame);
    }
    if (exact_size) {
        buf_add_string(out, " bytes=");
        buf_add_number(out, exact_size);
    }
    if (envelope->extra.len) {
        buf_add_char(out, ' ');
        buf_add(out, envelope->extra);
    }
    buf_add_char(out, '\n');
}

void note_parse(span text, struct note *note)
{
    span rest = text;
    const bool timed = cut_time(&rest, &note->time);
    const span name = span_cut_word(&rest);
    if (timed && span_ends(name, ":") && endpoint_parse(span_head(name, name.len - 1), &note->node))
        note->text = span_trim(rest);
    else
        *note = (struct note){.time = NO_TIME, .text = span_trim(text)};
}

void note_format(struct buf *out, const struct note *note)
{
    write_time(out, note->time);
    endpoint_write(out, &note->node);
    buf_add_string(out, ": ");
    escape_visible(out, note->text);
}
