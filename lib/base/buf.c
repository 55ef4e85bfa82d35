#include "base/buf.h"

#include <stdio.h>
#include <stdlib.h>

void buf_add_lower(struct buf *buf, span text)
{
    char *out = buf_reserve(buf, text.len);
    for (size_t i = 0; i < text.len; i++)
        out[i] = to_lower(text.ptr[i]);
    buf->len += text.len;
}

void buf_add_number(struct buf *buf, uint64_t number)
{
    const char *end = put_number(buf_reserve(buf, MAX_DIGITS), number);
    buf->len = (size_t)(end - buf->ptr);
}

void buf_vprintf(struct buf *buf, const char *format, va_list arguments)
{
    enum { USUAL_LENGTH = 256 };
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(buf_reserve(buf, USUAL_LENGTH), USUAL_LENGTH, format, arguments);
    if (length >= USUAL_LENGTH)
        vsnprintf(buf_reserve(buf, (size_t)length + 1), (size_t)length + 1, format, again);
    va_end(again);
    if (length > 0)
        buf->len += (size_t)length;
}

void buf_printf(struct buf *buf, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(buf, format, arguments);
    va_end(arguments);
}

const char *buf_string(struct buf *buf)
{
    *buf_reserve(buf, 1) = '\0';
    return buf->ptr;
}

void buf_drop_front(struct buf *buf, size_t count)
{
    const span kept = span_skip(buf_span(buf), count);
    if (kept.len)
        memmove(buf->ptr, kept.ptr, kept.len);
    buf->len = kept.len;
}

void buf_free(struct buf *buf)
{
    free(buf->ptr);
    *buf = (struct buf){0};
}
