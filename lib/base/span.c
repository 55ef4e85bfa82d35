#include "base/span.h"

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

bool span_fits_64_bits(span digits)
{
    const span largest = SPAN("18446744073709551615");
    while (digits.len > largest.len && digits.ptr[0] == '0')
        digits = span_skip(digits, 1);
    return digits.len < largest.len ||
           (digits.len == largest.len && memcmp(digits.ptr, largest.ptr, largest.len) <= 0);
}

int hex_digit_value(char c)
{
    if (is_digit(c))
        return c - '0';
    const char lower = to_lower(c);
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}
