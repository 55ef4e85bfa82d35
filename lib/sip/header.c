#include "sip/header.h"

#include "base/mem.h"
#include "base/seek.h"
#include "sip/scan.h"

#define KNOWN_HEADER(id, name, compact) [SIP_H_##id] = {{name, sizeof(name) - 1}, compact},

static const struct {
    span name;
    char compact;
} known[SIP_H_COUNT] = {SIP_KNOWN_HEADERS(KNOWN_HEADER)};

/* A name is compared with the ": " after it, 16 bytes at a time. */
enum { SEPARATOR_LENGTH = 2, NAME_ROOM = 32 };

/* An open-addressed index of the long and compact names, filled on first use. */
static struct slot {
    struct stencil halves[2];
    enum sip_header_id id;
} slots[256 + 2 * SIP_H_COUNT]; /* a search runs on past the 256th, and need not wrap */

static bool slots_filled;

static inline struct slot *first_slot(span name)
{
    uint16_t start;
    memcpy(&start, name.ptr, sizeof start);
    return &slots[((start | 0x2020U) + (uint32_t)name.len * 4) * UINT32_C(0x9e3779b1) >> 24];
}

static span add_separator(char padded[NAME_ROOM], span name)
{
    memset(padded, 0, NAME_ROOM);
    memcpy(padded, name.ptr, name.len);
    padded[name.len] = ':';
    padded[name.len + 1] = ' ';
    return (span){padded, name.len};
}

static void add_to_slots(span name, size_t id)
{
    char padded[NAME_ROOM];
    struct slot *slot = first_slot(add_separator(padded, name));
    while (slot->id)
        slot++;
    slot->id = (enum sip_header_id)id;
    for (size_t i = 0; i < NAME_ROOM; i++) {
        const unsigned char ignored = !padded[i] ? 0xff : is_alpha(padded[i]) ? 'a' - 'A' : 0;
        slot->halves[i / 16].ignored[i % 16] = ignored;
        slot->halves[i / 16].expected[i % 16] = (unsigned char)padded[i] | ignored;
    }
}

static NEVER_INLINE void fill_slots(void)
{
    for (size_t id = SIP_H_STRAY + 1; id < SIP_H_COUNT; id++) {
        add_to_slots(known[id].name, id);
        if (known[id].compact)
            add_to_slots((span){&known[id].compact, 1}, id);
    }
    slots_filled = true;
}

void sip_header_prepare(void)
{
    if (!slots_filled)
        fill_slots();
}

/* The name holds no colon. One half or both can be read from its start, to past its separator. */
static ALWAYS_INLINE enum sip_header_id look_up(span name, bool is_long)
{
    const struct slot *slot = first_slot(name);
    while (SELDOM(!fits_stencil(name.ptr, &slot->halves[0]) ||
                  (is_long && !fits_stencil(name.ptr + 16, &slot->halves[1]))) &&
           slot->id)
        slot++;
    return slot->id;
}

enum sip_header_id sip_header_id(span name)
{
    char padded[NAME_ROOM];
    sip_header_prepare();
    if (name.len == 0 || name.len > NAME_ROOM - SEPARATOR_LENGTH || span_chr(name, ':'))
        return SIP_H_OTHER;
    return look_up(add_separator(padded, name), true);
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

/* Reads a name and its ": ". From `start` on there are at least 16 bytes, and an LF. */
static ALWAYS_INLINE bool read_name(const char *start, const char *end, struct sip_header *header)
{
    enum { AFTER_SHORT_NAME = 0xffff >> 1 };
    const uint64_t colons = seek_in_16(start, ':');
    size_t length;
    enum sip_header_id id;
    if (USUALLY(colons & AFTER_SHORT_NAME)) {
        length = lowest_bit(colons);
        id = look_up((span){start, length}, false);
    } else if (end - start >= NAME_ROOM) {
        length = lowest_bit(colons | (seek_in_16(start + 16, ':') | 1 << 16) << 16);
        id = look_up((span){start, length}, true);
    } else {
        return false;
    }
    if (SELDOM(id == SIP_H_OTHER)) {
        for (length = 0; sip_is_token_char(start[length]);)
            length++;
        if (length == 0 || start[length] != ':' || start[length + 1] != ' ')
            return false;
    }
    header->id = id;
    header->name = (span){start, length};
    return true;
}

size_t sip_cut_usual_headers(span *rest, struct sip_header *headers, size_t room)
{
    sip_header_prepare();
    if (rest->len < 16)
        return 0;
    struct line_ends ends = line_ends_of(*rest);
    const char *start = rest->ptr, *const end = span_end(*rest), *newline;
    struct sip_header *header = headers;
    for (; header < headers + room && start <= end - 16 && next_line_end(&ends, &newline);
         header++) {
        if (SELDOM(!read_name(start, end, header)))
            break;
        const char *value = start + header->name.len + SEPARATOR_LENGTH;
        if (SELDOM(*value <= ' ' || newline[-1] != '\r' || newline[-2] <= ' '))
            break;
        header->value = span_between(value, newline - 1);
        header->line = span_between(start, newline + 1);
        header->bare_lf = false;
        start = newline + 1;
    }
    /* The last line taken was not a whole field if this one continues it. */
    if (header > headers && start < end && is_blank(*start))
        start = (--header)->line.ptr;
    *rest = span_between(start, end);
    return (size_t)(header - headers);
}
