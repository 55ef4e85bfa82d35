/* What a simservs document says (TS 24.623 6.3). It owns its tree, and the views that it returns.
 */
#ifndef MMTEL_CONFIG_SIMSERVS_H
#define MMTEL_CONFIG_SIMSERVS_H

#include "base/error.h"
#include "base/span.h"

enum simservs_service {
    SERVICE_CW, /* communication-waiting, or call-waiting of Release 8 */
    SERVICE_FA_DEFAULT,
    SERVICE_FA_SPECIFIC,
    SERVICE_OIP,
    SERVICE_TIR, /* active only if its default behaviour is to restrict */
};

enum service_state { SERVICE_ABSENT, SERVICE_INACTIVE, SERVICE_ACTIVE };

struct simservs;

/* NULL if it is no simservs document, or a value that decides a service's state cannot be read. */
struct simservs *simservs_read(span bytes, struct error *error);
void simservs_free(struct simservs *document);

/*
 * With a `pilot`, SERVICE_FA_SPECIFIC is the state of that identity, which an inactive service
 * overrides (TS 24.239 4.8.2). Everything is absent from a null document.
 */
enum service_state simservs_state(const struct simservs *document, enum simservs_service service,
                                  span pilot);

#endif
