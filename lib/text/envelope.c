#include "text/envelope.h"

#include "base/escape.h"

/* Each of these takes the next word, and leaves `text` of no use if it fails. */

static ALWAYS_INLINE void skip_space(span *text)
{
    if (USUALLY(text->len > 1 && text->ptr[0] == ' ' && text->ptr[1] > ' '))
        *text = (span){text->ptr + 1, text->len - 1};
    else
        *text = span_trim_start(*text);
}

static ALWAYS_INLINE bool cut_time(span *text, timestamp *time)
{
    skip_space(text);
    *time = NO_TIME;
    if (!timestamp_cut(text, time))
        return span_is(span_cut_word(text), "-");
    return text->len == 0 || is_space(text->ptr[0]);
}

static ALWAYS_INLINE bool cut_transport(span *text, enum transport *transport)
{
    const bool is_udp = span_starts(*text, " udp ");
    if (!is_udp && !span_starts(*text, " tcp "))
        return transport_parse(span_cut_word(text), transport);
    *transport = is_udp ? TRANSPORT_UDP : TRANSPORT_TCP;
    *text = span_skip(*text, sizeof " udp" - 1);
    return true;
}

static ALWAYS_INLINE bool cut_end(span *text, struct endpoint *end)
{
    skip_space(text);
    const size_t length = endpoint_read(*text, end);
    *text = span_skip(*text, length);
    return length > 0;
}

static ALWAYS_INLINE bool cut_arrow(span *text)
{
    skip_space(text);
    const bool is_arrow = text->len > 1 && text->ptr[0] == '>' && is_space(text->ptr[1]);
    *text = span_skip(*text, 1);
    return is_arrow;
}

/* Takes KEY=NUMBER if it is next. */
static ALWAYS_INLINE bool cut_number(span *rest, const char *key, uint64_t max, uint64_t *number)
{
    span after = *rest;
    uint64_t value;
    skip_space(&after);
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
    while (rest.len && (cut_number(&rest, "frame=", UINT64_MAX, &envelope->frame) ||
                        cut_number(&rest, "bytes=", MAX_MESSAGE_SIZE, &size)))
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
    return cut_time(&text, &envelope->time) && cut_transport(&text, &envelope->transport) &&
           cut_end(&text, &envelope->from) && cut_arrow(&text) && cut_end(&text, &envelope->to) &&
           parse_keys(text, envelope, exact_size);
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
