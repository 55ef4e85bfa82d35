#include "sip/header.h"

#include "base/mem.h"
#include "sip/scan.h"

#define KNOWN_HEADER(id, name, compact) [SIP_H_##id] = {{name, sizeof(name) - 1}, compact},

static const struct {
    span name;
    char compact;
} known[SIP_H_COUNT] = {SIP_KNOWN_HEADERS(KNOWN_HEADER)};

/* An open-addressed index of the long and compact names, filled on first use. */
static uint8_t slots[256];
static bool slots_filled;

static uint8_t first_slot(span name)
{
    return (uint8_t)(name.len * 37 + (size_t)(name.ptr[0] | 0x20) * 11 +
                     (size_t)(name.ptr[name.len - 1] | 0x20));
}

static void add_to_slots(span name, size_t id)
{
    uint8_t slot = first_slot(name);
    while (slots[slot])
        slot++;
    slots[slot] = (uint8_t)id;
}

static void fill_slots(void)
{
    for (size_t id = SIP_H_STRAY + 1; id < SIP_H_COUNT; id++) {
        add_to_slots(known[id].name, id);
        if (known[id].compact)
            add_to_slots((span){&known[id].compact, 1}, id);
    }
    slots_filled = true;
}

enum sip_header_id sip_header_id(span name)
{
    if (!slots_filled)
        fill_slots();
    if (name.len == 0)
        return SIP_H_OTHER;
    for (uint8_t slot = first_slot(name); slots[slot]; slot++) {
        const uint8_t id = slots[slot];
        if (name.len == 1 ? known[id].compact && to_lower(name.ptr[0]) == known[id].compact
                          : span_equal_nocase(name, known[id].name))
            return (enum sip_header_id)id;
    }
    return SIP_H_OTHER;
}

const char *sip_header_name(enum sip_header_id id)
{
    return known[id].name.ptr;
}

bool sip_describes_body(enum sip_header_id id)
{
    return id == SIP_H_CONTENT_TYPE || id == SIP_H_CONTENT_DISPOSITION ||
           id == SIP_H_CONTENT_ENCODING || id == SIP_H_CONTENT_LANGUAGE || id == SIP_H_CONTENT_ID;
}

void sip_write_field(struct buf *out, enum sip_header_id id, span value)
{
    buf_add_string(out, sip_header_name(id));
    buf_add_string(out, ": ");
    buf_add(out, value);
    buf_add_string(out, "\r\n");
}

/* message-header = token *WSP ":" value CRLF, where a line that starts with WSP continues it. */
bool sip_cut_header(span *rest, struct sip_header *header)
{
    if (rest->len == 0 || rest->ptr[0] == '\n' || span_starts(*rest, "\r\n"))
        return false;
    const char *const start = rest->ptr, *const end = span_end(*rest);
    const char *line_end = start;
    header->bare_lf = false;
    do {
        const char *newline = memchr(line_end, '\n', (size_t)(end - line_end));
        header->bare_lf |= newline && newline[-1] != '\r';
        line_end = newline ? newline + 1 : end;
    } while (line_end < end && is_blank(*line_end));

    const char *at = start;
    while (at < line_end && sip_is_token_char(*at))
        at++;
    header->name = span_between(start, at);
    while (at < line_end && is_blank(*at))
        at++;
    header->line = span_between(start, line_end);
    if (header->name.len && at < line_end && *at == ':') {
        header->id = sip_header_id(header->name);
        header->value = span_trim(span_between(at + 1, line_end));
    } else {
        header->id = SIP_H_STRAY;
        header->name.len = 0;
        header->value = span_trim(header->line);
    }
    *rest = span_between(line_end, end);
    return true;
}
