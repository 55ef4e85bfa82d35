#include "base/timestamp.h"

#include <time.h>

enum {
    SECONDS_PER_DAY = 86400,
    DATE_LENGTH = sizeof "2026-09-21T" - 1,
    SECOND_LENGTH = sizeof "2026-09-21T14:13:20" - 1,
};

/*
 * Reading and writing each remember their last conversion: a busy trace has hundreds of messages a
 * second, and any trace seldom leaves its day. A new day goes to the C library, which is asked
 * about noon, since no leap second can move that to another date.
 */
struct known_second {
    char text[SECOND_LENGTH + 1];
    int64_t second; /* since 1970 */
    int64_t day;
};

timestamp timestamp_from_epoch(uint64_t seconds, uint64_t nanoseconds)
{
    seconds += seconds < LATEST_TIME / SECOND ? nanoseconds / SECOND : 0;
    if (seconds >= LATEST_TIME / SECOND)
        return NO_TIME;
    return (timestamp)(seconds * SECOND + nanoseconds % SECOND);
}

static inline bool cut_digits(span *text, size_t count, int64_t max, int64_t *number)
{
    if (text->len < count)
        return false;
    *number = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_digit(text->ptr[i]))
            return false;
        *number = *number * 10 + (text->ptr[i] - '0');
    }
    *text = span_skip(*text, count);
    return *number <= max;
}

static inline bool cut_either(span *text, char one, char other)
{
    if (text->len == 0 || (text->ptr[0] != one && text->ptr[0] != other))
        return false;
    *text = span_skip(*text, 1);
    return true;
}

static ALWAYS_INLINE timestamp cut_fraction(span *text)
{
    static const timestamp weights[] = {100000000, 10000000, 1000000, 100000, 10000,
                                        1000,      100,      10,      1};
    if (text->len < 2 || !is_digit(text->ptr[1]) || !cut_either(text, '.', ','))
        return 0;
    timestamp fraction = 0;
    size_t length = 0;
    for (; length < text->len && is_digit(text->ptr[length]); length++)
        if (length < COUNT_OF(weights))
            fraction += (text->ptr[length] - '0') * weights[length];
    *text = span_skip(*text, length);
    return fraction;
}

static bool cut_whole_clock(span *text, int64_t *seconds)
{
    int64_t hour, minute, second;
    if (!cut_digits(text, 2, 23, &hour) || !cut_either(text, ':', ':') ||
        !cut_digits(text, 2, 59, &minute) || !cut_either(text, ':', ':') ||
        !cut_digits(text, 2, 60, &second))
        return false;
    *seconds = (hour * 60 + minute) * 60 + second;
    return true;
}

bool timestamp_cut_clock(span *text, timestamp *since_midnight)
{
    span rest = *text;
    int64_t seconds;
    if (!cut_whole_clock(&rest, &seconds))
        return false;
    *since_midnight = seconds * SECOND + cut_fraction(&rest);
    *text = rest;
    return true;
}

/* Z, +HH:MM or +HHMM, as seconds east of Greenwich. */
static inline int64_t cut_zone(span *text)
{
    span rest = *text;
    int64_t hours, minutes;
    if (cut_either(text, 'Z', 'z') || !cut_either(&rest, '+', '-') ||
        !cut_digits(&rest, 2, 23, &hours))
        return 0;
    cut_either(&rest, ':', ':');
    if (!cut_digits(&rest, 2, 59, &minutes))
        return 0;
    const int64_t sign = text->ptr[0] == '-' ? -1 : 1;
    *text = rest;
    return sign * (hours * 60 + minutes) * 60;
}

static bool parse_day(span rest, int64_t *since_1970)
{
    int64_t year, month, day;
    if (!cut_digits(&rest, 4, 2199, &year) || year < 1970 || !cut_either(&rest, '-', '/') ||
        !cut_digits(&rest, 2, 12, &month) || !cut_either(&rest, '-', '/') ||
        !cut_digits(&rest, 2, 31, &day) || !cut_either(&rest, 'T', ' '))
        return false;
    struct tm noon = {
        .tm_year = (int)year - 1900, .tm_mon = (int)month - 1, .tm_mday = (int)day, .tm_hour = 12};
    *since_1970 = timegm(&noon) / SECONDS_PER_DAY;
    return noon.tm_mon == month - 1; /* timegm() moves a date such as 30 February */
}

static NEVER_INLINE bool parse_second(span text, struct known_second *known)
{
    span clock = span_skip(text, DATE_LENGTH);
    int64_t day = known->day, of_day;
    if (!cut_whole_clock(&clock, &of_day) ||
        (memcmp(text.ptr, known->text, DATE_LENGTH) != 0 && !parse_day(text, &day)))
        return false;
    memcpy(known->text, text.ptr, SECOND_LENGTH);
    known->day = day;
    known->second = day * SECONDS_PER_DAY + of_day;
    return true;
}

bool timestamp_cut(span *text, timestamp *time)
{
    static _Thread_local struct known_second last = {.text = "1970-01-01T00:00:00"};
    if (text->len < SECOND_LENGTH ||
        (memcmp(text->ptr, last.text, SECOND_LENGTH) != 0 && !parse_second(*text, &last)))
        return false;
    span rest = span_skip(*text, SECOND_LENGTH);
    const timestamp fraction = cut_fraction(&rest);
    const timestamp value = (last.second - cut_zone(&rest)) * SECOND + fraction;
    if (value < 0 || value > LATEST_TIME)
        return false;
    *time = value;
    *text = rest;
    return true;
}

bool duration_parse(span text, timestamp *duration)
{
    const char *point = span_chr(text, '.');
    const span whole = point ? span_between(text.ptr, point) : text;
    span rest = span_skip(text, whole.len);
    uint64_t seconds;
    if (!span_to_number(whole, LATEST_TIME / SECOND - 1, &seconds))
        return false;
    *duration = (timestamp)seconds * SECOND + cut_fraction(&rest);
    return rest.len == 0;
}

static inline char *put_digits(char *out, int64_t number, size_t count, char after)
{
    uint32_t rest = (uint32_t)number;
    for (size_t i = count; i > 0; rest /= 10)
        out[--i] = (char)('0' + rest % 10);
    out[count] = after;
    return out + count + 1;
}

static NEVER_INLINE void format_second(int64_t second, struct known_second *known)
{
    const int64_t day = second / SECONDS_PER_DAY, of_day = second % SECONDS_PER_DAY;
    if (day != known->day) {
        const time_t noon = (time_t)(day * SECONDS_PER_DAY + SECONDS_PER_DAY / 2);
        struct tm date;
        strftime(known->text, sizeof known->text, "%Y-%m-%dT", gmtime_r(&noon, &date));
    }
    char *at = put_digits(known->text + DATE_LENGTH, of_day / 3600, 2, ':');
    at = put_digits(at, of_day / 60 % 60, 2, ':');
    put_digits(at, of_day % 60, 2, '.');
    known->day = day;
    known->second = second;
}

void timestamp_write(struct buf *out, timestamp time)
{
    static _Thread_local struct known_second last = {.second = -1, .day = -1};
    if (time / SECOND != last.second)
        format_second(time / SECOND, &last);
    const int64_t fraction = time % SECOND;
    char *at = buf_reserve(out, sizeof last.text + sizeof "000000000");
    at = (char *)memcpy(at, last.text, sizeof last.text) + sizeof last.text;
    at = fraction % 1000 ? put_digits(at, fraction, 9, 'Z')
                         : put_digits(at, fraction / 1000, 6, 'Z');
    out->len = (size_t)(at - out->ptr);
}

void duration_write(struct buf *out, timestamp duration)
{
    if (duration < 0) {
        buf_add_char(out, '-');
        duration = -duration;
    }
    buf_add_number(out, (uint64_t)(duration / SECOND));
    if (duration % SECOND == 0)
        return;
    char fraction[] = ".000000000";
    put_digits(fraction + 1, duration % SECOND, 9, '\0');
    buf_add_string(out, fraction);
    while (out->ptr[out->len - 1] == '0')
        out->len--;
}
