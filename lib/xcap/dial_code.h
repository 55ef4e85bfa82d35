/* What a dialled code asks for (TS 24.238 4.2). Views are of the document or the group. */
#ifndef MMTEL_XCAP_DIAL_CODE_H
#define MMTEL_XCAP_DIAL_CODE_H

#include "config/switch.h"
#include "xcap/stored.h"

enum dial_action { DIAL_ACTIVATE, DIAL_DEACTIVATE, DIAL_INTERROGATE };

struct dial_code {
    enum dial_action action;
    struct service_switch which;
};

/* Whether an operator may choose this as a feature code: digits, * and #. */
bool dial_code_is_valid(span code);

/* Whether a Request-URI starts with a code that is known, whatever pilot follows it. */
bool dial_code_is_known(span uri, const struct server_settings *settings);

/* A dialled pilot must be one that the document or the group names. */
bool dial_code_parse(span uri, const struct server_settings *settings, const struct xml_file *file,
                     struct dial_code *code, struct error *error);

#endif
