/* The times in the lines of a log. */
#ifndef MMTEL_TEXT_STAMP_H
#define MMTEL_TEXT_STAMP_H

#include "base/timestamp.h"

struct stamp {
    timestamp time; /* NO_TIME if there is none */
    bool dated;     /* if not, `time` counts from midnight */
};

#define NO_STAMP ((struct stamp){.time = NO_TIME})

/* The first date and time, time of day, or count of seconds since 1970 in a line. */
struct stamp stamp_find(span line);

/* Whether a line opens with a time, as the entries of a log do. */
bool stamp_leads(span line);

/* Puts times of day on 1970-01-01, and on the next day whenever they pass midnight. */
struct calendar {
    timestamp latest;
};

timestamp calendar_place(struct calendar *calendar, struct stamp stamp);

#endif
