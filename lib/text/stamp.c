#include "text/stamp.h"

#define DAY (86400 * SECOND)

static size_t count_digits(span text)
{
    size_t count = 0;
    while (count < text.len && is_digit(text.ptr[count]))
        count++;
    return count;
}

/* Linphone and others write milliseconds after a third colon. A MAC address goes on in pairs. */
static struct stamp with_milliseconds(struct stamp stamp, span rest)
{
    const size_t digits = span_starts(rest, ":") ? count_digits(span_skip(rest, 1)) : 0;
    uint64_t milliseconds = 0;
    if (digits == 2)
        return NO_STAMP;
    if (digits == 3 && span_to_number(span_head(span_skip(rest, 1), 3), 999, &milliseconds))
        stamp.time += (timestamp)milliseconds * (SECOND / 1000);
    return stamp;
}

static struct stamp stamp_at(span text)
{
    enum { EPOCH_DIGITS = 10 };
    struct stamp stamp = {.dated = true};
    if (count_digits(text) == EPOCH_DIGITS && span_starts(span_skip(text, EPOCH_DIGITS), ".")) {
        const size_t length = EPOCH_DIGITS + 1 + count_digits(span_skip(text, EPOCH_DIGITS + 1));
        return duration_parse(span_head(text, length), &stamp.time) ? stamp : NO_STAMP;
    }
    if (timestamp_cut(&text, &stamp.time))
        return with_milliseconds(stamp, text);
    stamp.dated = false;
    return timestamp_cut_clock(&text, &stamp.time) ? with_milliseconds(stamp, text) : NO_STAMP;
}

static struct stamp find_within(span line, size_t reach)
{
    for (size_t at = 0; at < line.len && at < reach; at++) {
        if (!is_digit(line.ptr[at]) ||
            (at > 0 && (is_alnum(line.ptr[at - 1]) || line.ptr[at - 1] == ':')))
            continue;
        const struct stamp stamp = stamp_at(span_skip(line, at));
        if (stamp.time != NO_TIME)
            return stamp;
    }
    return NO_STAMP;
}

struct stamp stamp_find(span line)
{
    enum { LONGEST_BANNER = 256 };
    return find_within(line, LONGEST_BANNER);
}

bool stamp_leads(span line)
{
    /* Room for a date that is not read, as in "[Dec 20 01:35:21]" or "20/12/2026 01:35:21". */
    enum { LONGEST_DATE = 14 };
    const span date = span_head(line, 5);
    const bool opens = date.len == 5 && (is_digit(date.ptr[0]) || is_one_of(date.ptr[0], "[(") ||
                                         (date.ptr[3] == ' ' && !is_alpha(date.ptr[4])));
    return opens && find_within(line, LONGEST_DATE).time != NO_TIME;
}

timestamp calendar_place(struct calendar *calendar, struct stamp stamp)
{
    if (stamp.time == NO_TIME || stamp.dated)
        return stamp.time;
    timestamp time = calendar->latest / DAY * DAY + stamp.time;
    if (time < calendar->latest - DAY / 2)
        time += DAY;
    else if (time > calendar->latest + DAY - DAY / 24 && time >= DAY)
        return time - DAY; /* a straggler from just before midnight */
    if (time > LATEST_TIME)
        return NO_TIME;
    calendar->latest = time;
    return time;
}
