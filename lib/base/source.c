#include "base/source.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#include "base/escape.h"

/* Small enough to stay in the processor's cache between the kernel's copy and our scan. */
enum { READ_SIZE = 128 << 10 };

/* A decoder between the stream as it was opened and the window that its user sees. */
struct source_filter {
    struct source below;
    z_stream zlib;
    bool inflating, between_members;
    bool big_endian;
    struct buf decoded;
};

bool source_read_more(struct source *source)
{
    if (source->ended)
        return false;
    if (source->consumed >= source->bytes.len - source->consumed || source->consumed >= READ_SIZE) {
        buf_drop_front(&source->bytes, source->consumed);
        source->consumed = 0;
    }
    char *room = buf_reserve(&source->bytes, READ_SIZE);
    const ptrdiff_t count = source->read(source->context, room, READ_SIZE, &source->error);
    source->failed = count < 0;
    source->ended = count <= 0;
    if (count > 0)
        source->bytes.len += (size_t)count;
    return count > 0;
}

ptrdiff_t source_read_span(void *context, char *into, size_t size, struct error *error)
{
    (void)error;
    span *rest = context;
    const span taken = span_head(*rest, size);
    if (taken.len)
        memcpy(into, taken.ptr, taken.len);
    *rest = span_skip(*rest, taken.len);
    return (ptrdiff_t)taken.len;
}

static struct source_filter *add_filter(struct source *source, source_reader *read)
{
    struct source_filter *filter = mem_alloc(sizeof *filter);
    filter->below = *source;
    *source = (struct source){.read = read, .context = filter, .filter = filter};
    return filter;
}

/* What a filter returns when the stream below has ended; `cut_off` if it wanted more. */
static ptrdiff_t end_of_filter(const struct source_filter *filter, const char *cut_off,
                               struct error *error)
{
    if (filter->below.failed)
        *error = filter->below.error;
    else if (cut_off)
        fail(error, "%s", cut_off);
    return filter->below.failed || cut_off ? -1 : 0;
}

static ptrdiff_t read_gzip(void *context, char *into, size_t size, struct error *error)
{
    struct source_filter *filter = context;
    z_stream *zlib = &filter->zlib;
    zlib->next_out = (Bytef *)into;
    zlib->avail_out = (uInt)size;
    for (;;) {
        const span input = source_window(&filter->below);
        zlib->next_in = (const Bytef *)input.ptr;
        zlib->avail_in = (uInt)input.len;
        const int status = inflate(zlib, Z_NO_FLUSH);
        source_consume(&filter->below, input.len - zlib->avail_in);
        if (zlib->avail_in < input.len)
            filter->between_members = status == Z_STREAM_END;
        if (status == Z_STREAM_END)
            inflateReset(zlib);
        if (zlib->avail_out < size)
            return (ptrdiff_t)(size - zlib->avail_out);
        if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
            fail(error, "damaged gzip data: %s", zlib->msg ? zlib->msg : zError(status));
            return -1;
        }
        if (!source_need(&filter->below, 1))
            return end_of_filter(filter, filter->between_members ? NULL : "gzip data is cut off",
                                 error);
    }
}

void source_open(struct source *source, source_reader *read, void *context)
{
    enum { GZIP_WRAPPER = 16 };
    *source = (struct source){.read = read, .context = context};
    if (!source_need(source, 2) || !span_starts(source_window(source), "\x1f\x8b"))
        return;
    struct source_filter *filter = add_filter(source, read_gzip);
    filter->inflating = true;
    if (inflateInit2(&filter->zlib, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
        mem_exhausted();
}

static uint32_t utf16_unit(const struct source_filter *filter, size_t index)
{
    const unsigned char *unit =
        (const unsigned char *)source_window(&filter->below).ptr + 2 * index;
    return (uint32_t)unit[!filter->big_endian] << 8 | unit[filter->big_endian];
}

static void decode_utf16_character(struct source_filter *filter)
{
    enum { HIGH = 0xd800, LOW = 0xdc00, HALF_MASK = 0xfc00, REPLACEMENT = 0xfffd };
    uint32_t character = utf16_unit(filter, 0);
    if ((character & HALF_MASK) == HIGH && source_need(&filter->below, 4) &&
        (utf16_unit(filter, 1) & HALF_MASK) == LOW) {
        character = 0x10000 + ((character - HIGH) << 10) + (utf16_unit(filter, 1) - LOW);
        source_consume(&filter->below, 2);
    } else if ((character & HALF_MASK) == HIGH || (character & HALF_MASK) == LOW) {
        character = REPLACEMENT;
    }
    source_consume(&filter->below, 2);
    utf8_encode(&filter->decoded, character);
}

static ptrdiff_t read_utf16(void *context, char *into, size_t size, struct error *error)
{
    enum { LONGEST_CHARACTER = 4 };
    struct source_filter *filter = context;
    if (!source_need(&filter->below, 2))
        return end_of_filter(
            filter, source_window(&filter->below).len ? "UTF-16 text is cut off" : NULL, error);
    buf_clear(&filter->decoded);
    while (source_window(&filter->below).len >= 2 &&
           filter->decoded.len + LONGEST_CHARACTER <= size)
        decode_utf16_character(filter);
    span decoded = buf_span(&filter->decoded);
    return source_read_span(&decoded, into, size, error);
}

/* Two ASCII characters in UTF-16, with the zero bytes at `zero` and `zero` + 2. */
static bool is_unmarked_utf16(span start, size_t zero)
{
    return start.len >= 4 && !start.ptr[zero] && !start.ptr[zero + 2] && start.ptr[1 - zero] &&
           start.ptr[3 - zero];
}

void source_decode_text(struct source *source)
{
    source_need(source, 4);
    const span start = source_window(source);
    if (span_starts(start, "\xef\xbb\xbf")) {
        source_consume(source, 3);
        return;
    }
    const bool big_endian = span_starts(start, "\xfe\xff") || is_unmarked_utf16(start, 0);
    const bool marked = span_starts(start, "\xfe\xff") || span_starts(start, "\xff\xfe");
    if (!marked && !big_endian && !is_unmarked_utf16(start, 1))
        return;
    source_consume(source, marked ? 2 : 0);
    add_filter(source, read_utf16)->big_endian = big_endian;
}

void source_close(struct source *source)
{
    buf_free(&source->bytes);
    for (struct source_filter *filter = source->filter, *next; filter; filter = next) {
        next = filter->below.filter;
        if (filter->inflating)
            inflateEnd(&filter->zlib);
        buf_free(&filter->below.bytes);
        buf_free(&filter->decoded);
        free(filter);
    }
    source->filter = NULL;
}
