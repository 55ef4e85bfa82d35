/*
 * The two errors that the library does not return: memory has run out, or a shared library is not
 * installed. They go to one handler, so no caller has a failure path that could never be exercised.
 */
#ifndef MMTEL_BASE_FATAL_H
#define MMTEL_BASE_FATAL_H

/* The handler must not return. Without one, the process aborts. */
void fatal_set_handler(void (*handler)(const char *cause));

_Noreturn void fatal(const char *cause);

#endif
