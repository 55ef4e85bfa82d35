/*
 * Libraries that are loaded at their first use. Loading libxml2 and libcrypto takes longer than
 * reading a small trace, and most input needs neither. A module lists the functions that it wants
 * in a macro, and calls them through a structure that has a member of the same name for each.
 */
#ifndef MMTEL_BASE_LIBRARY_LOAD_H
#define MMTEL_BASE_LIBRARY_LOAD_H

typedef void shared_function(void);

/* A library or function that is missing is fatal (base/fatal.h). A library is never unloaded. */
void *shared_library_open(const char *soname);
shared_function *shared_library_function(void *library, const char *name);

/* The member for one function, and its initialiser where `library` is in scope. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `name` is a declarator. */
#define SHARED_MEMBER(name) __typeof__(name) *name;
#define SHARED_INITIALISER(name) (__typeof__(name) *)shared_library_function(library, #name),
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
