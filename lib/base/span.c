#include "base/span.h"

span span_cut_word(span *rest)
{
    const span from = span_trim_start(*rest);
    size_t length = 0;
    while (length < from.len && !is_space(from.ptr[length]))
        length++;
    *rest = span_skip(from, length);
    return span_head(from, length);
}

const char *span_find(span haystack, span needle)
{
    if (needle.len == 0)
        return haystack.ptr;
    return haystack.len < needle.len ? NULL
                                     : memmem(haystack.ptr, haystack.len, needle.ptr, needle.len);
}

const char *span_find_nocase(span haystack, span needle)
{
    for (; haystack.len >= needle.len; haystack = span_skip(haystack, 1))
        if (span_equal_nocase(span_head(haystack, needle.len), needle))
            return haystack.ptr;
    return NULL;
}

bool span_is_digits(span s)
{
    for (size_t i = 0; i < s.len; i++)
        if (!is_digit(s.ptr[i]))
            return false;
    return s.len > 0;
}

bool span_to_number(span s, uint64_t max, uint64_t *number)
{
    uint64_t value = 0;
    for (size_t i = 0; i < s.len; i++) {
        const uint64_t digit = (uint64_t)(s.ptr[i] - '0');
        if (digit > 9 || value > UINT64_MAX / 10 || value * 10 > UINT64_MAX - digit)
            return false;
        value = value * 10 + digit;
    }
    if (s.len == 0 || value > max)
        return false;
    *number = value;
    return true;
}

int hex_digit_value(char c)
{
    if (is_digit(c))
        return c - '0';
    const char lower = to_lower(c);
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}
