#include "base/timestamp.h"

enum { SECONDS_PER_DAY = 86400, DAYS_PER_ERA = 146097, DAYS_BEFORE_1970 = 719468 };

struct date {
    int64_t year, month, day;
};

/* A busy trace has hundreds of messages a second, so each direction remembers its last conversion.
 */
struct known_second {
    char text[sizeof "2026-09-21T14:13:20"];
    int64_t second;
};

/* Both conversions count years from March, which puts the leap day last, in eras of 400 years. */
static int64_t days_from_date(struct date date)
{
    const int64_t year = date.year - (date.month <= 2);
    const int64_t day_of_year = (153 * ((date.month + 9) % 12) + 2) / 5 + date.day - 1;
    return year * 365 + year / 4 - year / 100 + year / 400 + day_of_year - DAYS_BEFORE_1970;
}

static struct date date_from_days(int64_t days)
{
    const int64_t era = (days + DAYS_BEFORE_1970) / DAYS_PER_ERA;
    const int64_t day = (days + DAYS_BEFORE_1970) % DAYS_PER_ERA;
    const int64_t year = (day - day / 1460 + day / 36524 - day / (DAYS_PER_ERA - 1)) / 365;
    const int64_t day_of_year = day - (365 * year + year / 4 - year / 100);
    const int64_t month = (5 * day_of_year + 2) / 153;
    return (struct date){.year = era * 400 + year + (month >= 10),
                         .month = (month + 2) % 12 + 1,
                         .day = day_of_year - (153 * month + 2) / 5 + 1};
}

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

static bool is_in_calendar(struct date date)
{
    return date.year >= 1970 && date.month >= 1 && date.day >= 1 &&
           (date.day <= 28 || date_from_days(days_from_date(date)).day == date.day);
}

static NEVER_INLINE bool parse_second(span text, int64_t *second)
{
    struct date date;
    if (!cut_digits(&text, 4, 2199, &date.year) || !cut_either(&text, '-', '/') ||
        !cut_digits(&text, 2, 12, &date.month) || !cut_either(&text, '-', '/') ||
        !cut_digits(&text, 2, 31, &date.day) || !is_in_calendar(date) ||
        !cut_either(&text, 'T', ' ') || !cut_whole_clock(&text, second))
        return false;
    *second += days_from_date(date) * SECONDS_PER_DAY;
    return true;
}

bool timestamp_cut(span *text, timestamp *time)
{
    static struct known_second last = {"1970-01-01T00:00:00", 0};
    enum { LENGTH = sizeof last.text - 1 };
    if (text->len < LENGTH)
        return false;
    if (memcmp(text->ptr, last.text, LENGTH) != 0) {
        if (!parse_second(*text, &last.second))
            return false;
        memcpy(last.text, text->ptr, LENGTH);
    }
    span rest = span_skip(*text, LENGTH);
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

static void put_second(char *at, int64_t second)
{
    const int64_t of_day = second % SECONDS_PER_DAY;
    const struct date date = date_from_days(second / SECONDS_PER_DAY);
    at = put_digits(at, date.year, 4, '-');
    at = put_digits(at, date.month, 2, '-');
    at = put_digits(at, date.day, 2, 'T');
    at = put_digits(at, of_day / 3600, 2, ':');
    at = put_digits(at, of_day / 60 % 60, 2, ':');
    put_digits(at, of_day % 60, 2, '.');
}

void timestamp_write(struct buf *out, timestamp time)
{
    static struct known_second last = {.second = -1};
    if (time / SECOND != last.second) {
        last.second = time / SECOND;
        put_second(last.text, last.second);
    }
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
    buf_printf(out, ".%09ld", (long)(duration % SECOND));
    while (out->ptr[out->len - 1] == '0')
        out->len--;
}
