/* An XCAP server for one simservs document (RFC 4825 8, TS 24.623 6.2). It keeps no state. */
#ifndef MMTEL_XCAP_SERVER_H
#define MMTEL_XCAP_SERVER_H

#include "xcap/http.h"
#include "xcap/stored.h"

/* The response holds good only once the caller has made the change that `stored` then asks for. */
void xcap_answer(const struct http_request *request, const struct server_settings *settings,
                 struct stored *stored, struct http_response *response);

#endif
