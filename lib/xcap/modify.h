/*
 * PUT and DELETE of an element or an attribute (RFC 4825 8.2, 8.4), short of validation. `result`
 * starts as zeros, and is the caller's to release in any case.
 */
#ifndef MMTEL_XCAP_MODIFY_H
#define MMTEL_XCAP_MODIFY_H

#include "xcap/select.h"

/* The content of an xcap-error document (11). */
struct xcap_conflict {
    const char *condition;
    struct error phrase;
};

/* Sets both, and returns false. */
bool xcap_conflict(struct xcap_conflict *conflict, const char *condition, const char *phrase);

bool xcap_put(const struct xcap_uri *uri, const struct xml_file *file, span body,
              struct xml_file *result, struct xcap_conflict *conflict);

/* The node must exist. */
bool xcap_delete(const struct xcap_uri *uri, const struct xml_file *file, struct xml_file *result,
                 struct xcap_conflict *conflict);

#endif
