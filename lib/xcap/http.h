/* One HTTP/1.1 request and its response (RFC 9112). Each owns its bytes, and starts as zeros. */
#ifndef MMTEL_XCAP_HTTP_H
#define MMTEL_XCAP_HTTP_H

#include "base/source.h"

enum http_status {
    HTTP_OK = 200,
    HTTP_CREATED = 201,
    HTTP_NOT_MODIFIED = 304,
    HTTP_BAD_REQUEST = 400,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_CONFLICT = 409,
    HTTP_LENGTH_REQUIRED = 411,
    HTTP_PRECONDITION_FAILED = 412,
    HTTP_CONTENT_TOO_LARGE = 413,
    HTTP_UNSUPPORTED_MEDIA_TYPE = 415,
    HTTP_FIELDS_TOO_LARGE = 431,
    HTTP_SERVER_ERROR = 500,
    HTTP_NOT_IMPLEMENTED = 501,
    HTTP_VERSION_NOT_SUPPORTED = 505,
};

enum http_method { HTTP_OTHER_METHOD, HTTP_GET, HTTP_HEAD, HTTP_PUT, HTTP_DELETE };

struct http_request {
    enum http_method method;
    span target, fields;
    bool is_typed; /* its request line ends with a bare LF */
    bool expects_continue;
    enum { HTTP_BY_LENGTH, HTTP_CHUNKED, HTTP_TO_THE_END } framing;
    uint64_t length;
    struct buf head, body;
};

struct http_response {
    enum http_status status;
    struct buf fields; /* whole lines */
    const char *type;  /* of the body */
    struct buf body;
};

/* Whether a request line is next, after any empty lines. It reads no further than that line. */
bool http_recognise(struct source *source);

/* Neither reads beyond what it needs. If one fails, `refusal` is the response. */
bool http_read_head(struct source *source, struct http_request *request,
                    struct http_response *refusal);
bool http_read_body(struct source *source, struct http_request *request,
                    struct http_response *refusal);

/* The value of the first field of this name; absent if there is none. */
span http_field(const struct http_request *request, const char *name);

/* Whether the comma-separated values of all fields of this name include `value`. */
bool http_lists(const struct http_request *request, const char *name, span value);

void http_request_free(struct http_request *request);

/* Makes the response afresh, with the cause as plain text. Returns false, as fail() does. */
bool http_refuse(struct http_response *response, enum http_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);

void http_write_response(struct buf *out, const struct http_response *response,
                         enum http_method method);

/* Leaves all zeros. */
void http_response_free(struct http_response *response);

#endif
