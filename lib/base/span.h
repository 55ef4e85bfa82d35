/*
 * A view of bytes that someone else owns. It may hold NULs and has no terminator. A null `ptr`
 * means "absent", which functions that look things up keep apart from "present but empty".
 */
#ifndef MMTEL_BASE_SPAN_H
#define MMTEL_BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *ptr;
    size_t len;
} span;

#define SPAN(literal) ((span){"" literal, sizeof(literal) - 1})
#define NO_SPAN ((span){NULL, 0})

/* The arguments for a "%.*s". It stops at a NUL, so it is for diagnostics and checked text. */
#define SPAN_ARG(s) (int)(s).len, (s).ptr ? (s).ptr : ""

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Over 9 if it is no digit. */
static inline unsigned digit_value(char c)
{
    return (unsigned char)c - (unsigned)'0';
}

static inline bool is_alpha(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool is_alnum(char c)
{
    return is_alpha(c) || is_digit(c);
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool is_space(char c)
{
    return (unsigned char)c <= ' ' && (is_blank(c) || c == '\r' || c == '\n');
}

static inline bool is_one_of(char c, const char *set)
{
    return c != '\0' && strchr(set, c) != NULL;
}

static inline char to_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline span span_of(const char *string)
{
    return string ? (span){string, strlen(string)} : NO_SPAN;
}

static inline span span_between(const char *start, const char *end)
{
    return (span){start, (size_t)(end - start)};
}

static inline const char *span_end(span s)
{
    return s.len ? s.ptr + s.len : s.ptr;
}

/* The first `count` bytes, and all but the first `count`. Neither runs past the end. */
static inline span span_head(span s, size_t count)
{
    return (span){s.ptr, count < s.len ? count : s.len};
}

static inline span span_skip(span s, size_t count)
{
    return count < s.len ? (span){s.ptr + count, s.len - count} : (span){span_end(s), 0};
}

static inline bool span_equal(span a, span b)
{
    return a.len == b.len && (a.len == 0 || memcmp(a.ptr, b.ptr, a.len) == 0);
}

static inline bool span_equal_nocase(span a, span b)
{
    if (a.len != b.len)
        return false;
    for (size_t i = 0; i < a.len; i++)
        if (a.ptr[i] != b.ptr[i] && to_lower(a.ptr[i]) != to_lower(b.ptr[i]))
            return false;
    return true;
}

static inline bool span_is(span s, const char *string)
{
    return span_equal(s, span_of(string));
}

static inline bool span_is_nocase(span s, const char *string)
{
    return span_equal_nocase(s, span_of(string));
}

static inline bool span_starts(span s, const char *prefix)
{
    return span_is(span_head(s, strlen(prefix)), prefix);
}

static inline bool span_starts_nocase(span s, const char *prefix)
{
    return span_is_nocase(span_head(s, strlen(prefix)), prefix);
}

static inline bool span_ends(span s, const char *suffix)
{
    return s.len >= strlen(suffix) && span_is(span_skip(s, s.len - strlen(suffix)), suffix);
}

static inline const char *span_chr(span s, char c)
{
    return s.len ? memchr(s.ptr, c, s.len) : NULL;
}

/* Trimming takes spaces, tabs and line ends, so it also serves for folded header values. */
static inline span span_trim_start(span s)
{
    while (s.len && is_space(s.ptr[0]))
        s = (span){s.ptr + 1, s.len - 1};
    return s;
}

static inline span span_trim_end(span s)
{
    while (s.len && is_space(s.ptr[s.len - 1]))
        s.len--;
    return s;
}

static inline span span_trim(span s)
{
    return span_trim_end(span_trim_start(s));
}

/* Takes from `rest` what precedes the first `separator`, or everything. The separator is dropped.
 */
static inline span span_cut(span *rest, char separator)
{
    const char *at = span_chr(*rest, separator);
    const span taken = at ? span_between(rest->ptr, at) : *rest;
    *rest = span_skip(*rest, taken.len + 1);
    return taken;
}

/* Takes a line from `rest` and returns it without its LF or CRLF. */
static inline span span_cut_line(span *rest)
{
    span line = span_cut(rest, '\n');
    if (line.len && line.ptr[line.len - 1] == '\r')
        line.len--;
    return line;
}

/* Takes the next run of bytes that are not white space. */
static inline span span_cut_word(span *rest)
{
    const span from = span_trim_start(*rest);
    size_t length = 0;
    while (length < from.len && !is_space(from.ptr[length]))
        length++;
    *rest = span_skip(from, length);
    return (span){from.ptr, length};
}

const char *span_find(span haystack, span needle);
const char *span_find_nocase(span haystack, span needle);

bool span_is_digits(span s);

/* Whether decimal digits, however many, stand for at most UINT64_MAX. */
bool span_fits_64_bits(span digits);

/* Takes the decimal digits that start `rest`. False if there are none, or they are over `max`. */
static inline bool span_cut_number(span *rest, uint64_t max, uint64_t *number)
{
    enum { SAFE_DIGITS = 19 };
    const span text = *rest;
    uint64_t value = 0;
    size_t length = 0;
    for (unsigned digit; length < text.len && (digit = digit_value(text.ptr[length])) <= 9;
         length++)
        value = value * 10 + digit;
    if (length == 0 || value > max ||
        (length > SAFE_DIGITS && !span_fits_64_bits((span){text.ptr, length})))
        return false;
    *number = value;
    *rest = (span){text.ptr + length, text.len - length};
    return true;
}

/* The same for all of `s`. */
static inline bool span_to_number(span s, uint64_t max, uint64_t *number)
{
    uint64_t value;
    if (!span_cut_number(&s, max, &value) || s.len)
        return false;
    *number = value;
    return true;
}

/* The value of a hexadecimal digit, or -1. */
int hex_digit_value(char c);

#endif
