/* The one document that a server keeps, as a request finds it and as it should leave it. */
#ifndef MMTEL_XCAP_STORED_H
#define MMTEL_XCAP_STORED_H

#include "config/group.h"
#include "xml/file.h"

/* What the operator has set. It holds views of the caller's. */
struct server_settings {
    span user;                 /* whose document it is; absent for anyone's */
    const struct group *group; /* may be NULL */
    bool release8;
    span fa_activate, fa_deactivate, fa_interrogate; /* feature codes; each may be absent */
};

/* It owns all but `bytes`. */
struct stored {
    span bytes;
    bool exists;
    bool readable; /* as a simservs document, or as none; otherwise see `fault` */
    struct error fault;
    struct xml_file file;

    enum { STORED_KEEP, STORED_REPLACE, STORED_REMOVE } change;
    struct buf replacement;
};

/* Absent or blank bytes are no document. */
void stored_open(struct stored *stored, span bytes);

/* False if an edit would lose something, or has nothing sound to start from. */
bool stored_check_editable(const struct stored *stored, struct error *error);

/* Asks for `file` in its place, unless that is what it holds already. */
void stored_replace(struct stored *stored, const struct xml_file *file);

/* The bytes as they are once the change is made. */
span stored_result(const struct stored *stored);

void stored_free(struct stored *stored);

#endif
