/*
 * A growing run of bytes. All zeros is an empty buffer. Views of it last until the next addition,
 * so what is added must not be a view of the same buffer.
 */
#ifndef MMTEL_BASE_BUF_H
#define MMTEL_BASE_BUF_H

#include <stdarg.h>

#include "base/mem.h"
#include "base/span.h"

struct buf {
    char *ptr;
    size_t len;
    size_t capacity;
};

/* Makes room for `count` more bytes and returns where they go; the caller then raises `len`. */
static inline char *buf_reserve(struct buf *buf, size_t count)
{
    if (!buf->ptr || buf->capacity - buf->len < count)
        buf->ptr = mem_grow(buf->ptr, &buf->capacity, buf->len + count, 1);
    return buf->ptr + buf->len;
}

static inline void buf_add(struct buf *buf, span bytes)
{
    if (bytes.len == 0)
        return;
    memcpy(buf_reserve(buf, bytes.len), bytes.ptr, bytes.len);
    buf->len += bytes.len;
}

static inline void buf_add_string(struct buf *buf, const char *string)
{
    buf_add(buf, span_of(string));
}

static inline void buf_add_char(struct buf *buf, char c)
{
    *buf_reserve(buf, 1) = c;
    buf->len++;
}

static inline void buf_clear(struct buf *buf)
{
    buf->len = 0;
}

static inline span buf_span(const struct buf *buf)
{
    return (span){buf->ptr ? buf->ptr : "", buf->len};
}

enum { MAX_DIGITS = 20 };

/* Writes a number in decimal, and returns where it ends. */
static inline char *put_number(char *out, uint64_t number)
{
    char *end = out + 1;
    for (uint64_t bound = 10; number >= bound && end < out + MAX_DIGITS; bound *= 10)
        end++;
    for (char *at = end; at > out; number /= 10)
        *--at = (char)('0' + number % 10);
    return end;
}

void buf_add_lower(struct buf *buf, span text);
void buf_add_number(struct buf *buf, uint64_t number);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF_LIKE(2, 3);
void buf_vprintf(struct buf *buf, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* The contents with a NUL after them, which `len` does not count. */
const char *buf_string(struct buf *buf);

void buf_drop_front(struct buf *buf, size_t count);
void buf_free(struct buf *buf);

#endif
