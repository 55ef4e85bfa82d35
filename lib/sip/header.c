#include "sip/header.h"

#include "base/mem.h"
#include "base/seek.h"
#include "sip/scan.h"

#define KNOWN_HEADER(id, name, compact) [SIP_H_##id] = {{name, sizeof(name) - 1}, compact},

static const struct {
    span name;
    char compact;
} known[SIP_H_COUNT] = {SIP_KNOWN_HEADERS(KNOWN_HEADER)};

/* A name is compared a word at a time: its bytes, with `fold` set in them, must equal `lower`. */
enum { NAME_WORDS = 3, NAME_ROOM = NAME_WORDS * sizeof(uint64_t) };

/* An open-addressed index of the long and compact names, filled on first use. */
static struct slot {
    uint64_t fold[NAME_WORDS], lower[NAME_WORDS];
    size_t length;
    enum sip_header_id id;
} slots[256];

static bool slots_filled;

static inline uint8_t first_slot(span name)
{
    return (uint8_t)(name.len * 37 + (size_t)(name.ptr[0] | 0x20) * 11 +
                     (size_t)(name.ptr[name.len - 1] | 0x20));
}

static void add_to_slots(span name, size_t id)
{
    unsigned char fold[NAME_ROOM], lower[NAME_ROOM];
    for (size_t i = 0; i < NAME_ROOM; i++) {
        fold[i] = i >= name.len ? 0xff : is_alpha(name.ptr[i]) ? 0x20 : 0;
        lower[i] = i >= name.len ? 0xff : (unsigned char)to_lower(name.ptr[i]);
    }
    uint8_t index = first_slot(name);
    while (slots[index].id)
        index++;
    slots[index] = (struct slot){.length = name.len, .id = (enum sip_header_id)id};
    memcpy(slots[index].fold, fold, sizeof fold);
    memcpy(slots[index].lower, lower, sizeof lower);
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

static inline uint64_t difference(const char *name, const struct slot *slot, size_t word)
{
    uint64_t bytes;
    memcpy(&bytes, name + word * sizeof bytes, sizeof bytes);
    return (bytes | slot->fold[word]) ^ slot->lower[word];
}

/* The name is not empty, and whole words can be read from its start: two, or all if it needs them.
 */
static ALWAYS_INLINE enum sip_header_id look_up(span name)
{
    for (uint8_t index = first_slot(name);; index++) {
        const struct slot *slot = &slots[index];
        if (slot->length == name.len &&
            !(difference(name.ptr, slot, 0) | difference(name.ptr, slot, 1)) &&
            (name.len <= 2 * sizeof(uint64_t) || !difference(name.ptr, slot, 2)))
            return slot->id;
        if (slot->length == 0)
            return SIP_H_OTHER;
    }
}

enum sip_header_id sip_header_id(span name)
{
    char padded[NAME_ROOM] = "";
    if (!slots_filled)
        fill_slots();
    if (name.len == 0 || name.len > sizeof padded)
        return SIP_H_OTHER;
    return look_up((span){memcpy(padded, name.ptr, name.len), name.len});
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

/*
 * Reads a line in the form that nearly all have: a known name, a colon, a value, and CRLF with no
 * continuation. False leaves it to sip_cut_header(), which gives the same for such a line.
 */
static ALWAYS_INLINE bool read_usual(const char *start, const char *newline, const char *end,
                                     struct sip_header *header)
{
    if (end - start < 16)
        return false;
    uint64_t colons = seek_in_16(start, ':');
    if (!colons && (end - start < 32 || !(colons = seek_in_16(start + 16, ':') << 16)))
        return false;
    const span name = {start, lowest_bit(colons)};
    /* A known name holds no LF, so all that is read below lies within the line. */
    if (name.len == 0 || (header->id = look_up(name)) == SIP_H_OTHER)
        return false;
    const char *value = start + name.len + 1;
    value += *value == ' ';
    header->line = span_between(start, newline + 1);
    header->name = name;
    header->value = span_between(value, newline - 1);
    header->bare_lf = false;
    return newline[-1] == '\r' && *value > ' ' && newline[-2] > ' ' && newline + 1 < end &&
           !is_blank(newline[1]);
}

size_t sip_cut_headers(span *rest, struct sip_header *headers, size_t room)
{
    struct line_ends ends = line_ends_of(*rest);
    const char *start = rest->ptr, *const end = span_end(*rest);
    struct sip_header *header = headers;
    if (!slots_filled)
        fill_slots();
    for (; header < headers + room; header++) {
        const char *newline = next_line_end(&ends);
        if (newline && newline == start + 1 && *start == '\r')
            break;
        if (newline && read_usual(start, newline, end, header)) {
            start = newline + 1;
            continue;
        }
        span from = span_between(start, end);
        if (!sip_cut_header(&from, header))
            break;
        start = from.ptr;
        while (newline && newline + 1 < start)
            newline = next_line_end(&ends);
    }
    *rest = span_between(start, end);
    return (size_t)(header - headers);
}
