/*
 * Judges a trace by the rules of check/rules.h, one message at a time and in bounded memory. It
 * keeps no views of a message, and a view of the group.
 */
#ifndef MMTEL_CHECK_CHECKER_H
#define MMTEL_CHECK_CHECKER_H

#include "call/tracker.h"
#include "check/cw.h"
#include "check/pilot.h"
#include "check/syntax.h"

/* The user sets the judge's first group and the tracker's memory limit; the rest starts as zeros.
 */
struct checker {
    struct judge judge;
    struct tracker tracker;

    struct sound_values sound;
    struct attempts attempts;
    struct gruu_parties gruus;
    struct roster roster;
};

/* `group` is the FA group that calls may be for, or NULL. */
void checker_start(struct checker *checker, const struct group *group);
void checker_add(struct checker *checker, const struct record *record);

/* Reports what the end of the trace leaves undone, and releases the checker. */
void checker_finish(struct checker *checker);

#endif
