#include "xcap/http.h"

#include "base/escape.h"

static const char *phrase_of(enum http_status status)
{
    static const struct {
        enum http_status status;
        const char *phrase;
    } phrases[] = {
        {HTTP_OK, "OK"},
        {HTTP_CREATED, "Created"},
        {HTTP_NOT_MODIFIED, "Not Modified"},
        {HTTP_BAD_REQUEST, "Bad Request"},
        {HTTP_NOT_FOUND, "Not Found"},
        {HTTP_METHOD_NOT_ALLOWED, "Method Not Allowed"},
        {HTTP_CONFLICT, "Conflict"},
        {HTTP_LENGTH_REQUIRED, "Length Required"},
        {HTTP_PRECONDITION_FAILED, "Precondition Failed"},
        {HTTP_CONTENT_TOO_LARGE, "Content Too Large"},
        {HTTP_UNSUPPORTED_MEDIA_TYPE, "Unsupported Media Type"},
        {HTTP_FIELDS_TOO_LARGE, "Request Header Fields Too Large"},
        {HTTP_NOT_IMPLEMENTED, "Not Implemented"},
        {HTTP_VERSION_NOT_SUPPORTED, "HTTP Version Not Supported"},
    };
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (phrases[i].status == status)
            return phrases[i].phrase;
    return "Internal Server Error";
}

bool http_refuse(struct http_response *response, enum http_status status, const char *format, ...)
{
    struct buf cause = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&cause, format, arguments);
    va_end(arguments);

    http_response_free(response);
    response->status = status;
    response->type = "text/plain; charset=utf-8";
    escape_visible(&response->body, buf_span(&cause));
    buf_add_char(&response->body, '\n');
    buf_free(&cause);
    return false;
}

void http_write_response(struct buf *out, const struct http_response *response,
                         enum http_method method)
{
    buf_printf(out, "HTTP/1.1 %d %s\r\n", (int)response->status, phrase_of(response->status));
    buf_add(out, buf_span(&response->fields));
    if (response->type)
        buf_printf(out, "Content-Type: %s\r\n", response->type);
    if (response->status != HTTP_NOT_MODIFIED)
        buf_printf(out, "Content-Length: %zu\r\n", response->body.len);
    buf_add_string(out, "Connection: close\r\n\r\n");
    if (method != HTTP_HEAD)
        buf_add(out, buf_span(&response->body));
}

void http_response_free(struct http_response *response)
{
    buf_free(&response->fields);
    buf_free(&response->body);
    *response = (struct http_response){0};
}
