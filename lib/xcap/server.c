#include "xcap/server.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/escape.h"
#include "base/table/hash.h"
#include "config/validate.h"
#include "sip/body/body.h"
#include "sip/uri/uri.h"
#include "xcap/client.h"
#include "xcap/modify.h"

#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

static const char capabilities[] =
    DECLARATION "<xcap-caps xmlns=\"" CAPS_NAMESPACE "\">\n"
                "  <auids><auid>xcap-caps</auid><auid>" SIMSERVS_AUID "</auid></auids>\n"
                "  <namespaces><namespace>" CAPS_NAMESPACE "</namespace></namespaces>\n"
                "</xcap-caps>\n";

struct xcap_exchange {
    const struct http_request *request;
    const struct server_settings *settings;
    struct stored_document *stored;
    struct http_response *response;
    struct xcap_uri uri;
    struct xml_file result;
    struct xcap_conflict conflict;
};

static const char *media_type_of(const struct xcap_uri *uri)
{
    static const char *const types[] = {
        [XCAP_DOCUMENT] = SIMSERVS_MEDIA_TYPE,
        [XCAP_ELEMENT] = "application/xcap-el+xml",
        [XCAP_ATTRIBUTE] = XCAP_ATTRIBUTE_MEDIA_TYPE,
        [XCAP_NAMESPACES] = "application/xcap-ns+xml",
    };
    return uri->node == XCAP_DOCUMENT && !uri->user.ptr ? "application/xcap-caps+xml"
                                                        : types[uri->node];
}

static void report_conflict(const struct xcap_conflict *conflict, struct http_response *response)
{
    response->status = HTTP_CONFLICT;
    response->type = "application/xcap-error+xml";
    buf_printf(&response->body,
               DECLARATION "<xcap-error xmlns=\"urn:ietf:params:xml:ns:xcap-error\"><%s phrase=\"",
               conflict->condition);
    escape_markup(&response->body, span_of(conflict->phrase.text));
    buf_add_string(&response->body, "\"/></xcap-error>\n");
}

static bool select_node(struct xcap_exchange *x, struct xcap_selection *selection)
{
    if (!x->stored->exists)
        return http_refuse(x->response, HTTP_NOT_FOUND, "there is no document");
    *selection = xcap_select(&x->uri, &x->stored->file);
    if (selection->found)
        return true;
    struct error why;
    xcap_explain(&x->uri, selection, &why);
    return http_refuse(x->response, HTTP_NOT_FOUND, "%s", why.text);
}

static void get(struct xcap_exchange *x)
{
    struct xcap_selection selection;
    if (!select_node(x, &selection))
        return;
    x->response->status = HTTP_OK;
    x->response->type = media_type_of(&x->uri);
    if (x->uri.node == XCAP_DOCUMENT)
        xml_file_write(&x->stored->file, &x->response->body);
    else
        xcap_write_node(&x->response->body, &x->uri, &selection);
}

/* RFC 4825 8.2.5: the edited document must be valid, and meet the constraints of the service. */
static bool check_result(struct xcap_exchange *x)
{
    x->conflict.condition = "schema-validation-error";
    if (!simservs_validate_leniently(&x->result, &x->stored->file, &x->conflict.phrase))
        return false;
    x->conflict.condition = "constraint-failure";
    return switch_check_edit(&x->stored->file, &x->result, x->settings->group, &x->conflict.phrase);
}

/* Setting a switch cannot make a document invalid, so the result is not validated. */
static bool put_switch(struct xcap_exchange *x, const struct service_switch *which, bool active)
{
    const struct xml_file *file = &x->stored->file;
    x->response->status =
        simservs_next(file, which->service, which->pilot, NULL) ? HTTP_OK : HTTP_CREATED;
    x->conflict.condition = "constraint-failure";
    return switch_check_free(file, which, x->settings->group, &x->conflict.phrase) &&
           switch_set(file, which, active, &x->result, &x->conflict.phrase);
}

static bool put_document(struct xcap_exchange *x, span body)
{
    const bool marked = span_starts(body, XML_BYTE_ORDER_MARK);
    x->conflict.condition = "not-well-formed";
    if (!xml_file_parse(&x->result, span_skip(body, marked ? strlen(XML_BYTE_ORDER_MARK) : 0),
                        &x->conflict.phrase))
        return false;
    x->result.encoding.marked = marked;
    return true;
}

static bool put(struct xcap_exchange *x)
{
    const span body = buf_span(&x->request->body);
    const span declared = xml_declared_encoding(body);
    if (!utf8_is_valid(body) || span_chr(body, '\0') ||
        (declared.ptr && !span_is_nocase(declared, "UTF-8")))
        return xcap_conflict(&x->conflict, "not-utf-8", "the body must be in UTF-8");

    struct service_switch which;
    bool active;
    if (xcap_parse_switch(x->request, &x->uri, &which, &active)) {
        which.release8 = which.release8 || x->settings->release8;
        return put_switch(x, &which, active);
    }
    const bool replaces = x->stored->exists && xcap_select(&x->uri, &x->stored->file).found;
    x->response->status = replaces ? HTTP_OK : HTTP_CREATED;
    return (x->uri.node == XCAP_DOCUMENT
                ? put_document(x, body)
                : xcap_put(&x->uri, &x->stored->file, body, &x->result, &x->conflict)) &&
           check_result(x);
}

static void store_or_refuse(struct xcap_exchange *x, bool accepted)
{
    if (accepted)
        stored_replace(x->stored, &x->result);
    else
        report_conflict(&x->conflict, x->response);
}

static void delete_node(struct xcap_exchange *x)
{
    struct xcap_selection selection;
    if (!select_node(x, &selection))
        return;
    x->response->status = HTTP_OK;
    if (x->uri.node == XCAP_DOCUMENT)
        x->stored->change = STORED_REMOVE;
    else
        store_or_refuse(x, xcap_delete(&x->uri, &x->stored->file, &x->result, &x->conflict) &&
                               check_result(x));
}

static bool is_read(const struct http_request *request)
{
    return request->method == HTTP_GET || request->method == HTTP_HEAD;
}

static bool check_request(struct xcap_exchange *x)
{
    const struct http_request *request = x->request;
    if (x->uri.user.ptr && x->settings->user.ptr && !sip_same_user(x->uri.user, x->settings->user))
        return http_refuse(x->response, HTTP_NOT_FOUND, "there is no such user");
    const bool is_read_only = x->uri.node == XCAP_NAMESPACES || !x->uri.user.ptr;
    if (request->method == HTTP_OTHER_METHOD || (is_read_only && !is_read(request))) {
        http_refuse(x->response, HTTP_METHOD_NOT_ALLOWED, "this method does not apply here");
        buf_printf(&x->response->fields, "Allow: GET, HEAD%s\r\n",
                   is_read_only ? "" : ", PUT, DELETE");
        return false;
    }
    if (request->method != HTTP_PUT)
        return true;
    const span coding = http_field(request, "Content-Encoding");
    if (coding.ptr && !span_is_nocase(coding, "identity"))
        return http_refuse(x->response, HTTP_UNSUPPORTED_MEDIA_TYPE,
                           "no Content-Encoding is known");
    return sip_type_is(http_field(request, "Content-Type"), media_type_of(&x->uri)) ||
           http_refuse(x->response, HTTP_UNSUPPORTED_MEDIA_TYPE, "Content-Type must be %s",
                       media_type_of(&x->uri));
}

/* A stored document that cannot be read can still be replaced or deleted as a whole. */
static bool check_stored(struct xcap_exchange *x)
{
    struct error error = x->stored->fault;
    const bool ok = is_read(x->request)
                        ? x->stored->readable
                        : x->uri.node == XCAP_DOCUMENT || stored_check_editable(x->stored, &error);
    return ok || http_refuse(x->response, HTTP_SERVER_ERROR, "%s", error.text);
}

/* RFC 4825 8.5: one entity tag covers every node. Without its W/ it is the strong form. */
struct entity_tag {
    char weak[24];
};

static const char *make_tag(struct entity_tag *tag, span document)
{
    snprintf(tag->weak, sizeof tag->weak, "W/\"%016" PRIx64 "\"", hash_stable(0, document));
    return tag->weak + strlen("W/");
}

static bool lists_tag(const struct xcap_exchange *x, const char *name, const char *tag)
{
    return x->stored->exists &&
           (http_lists(x->request, name, SPAN("*")) || http_lists(x->request, name, span_of(tag)));
}

/* RFC 9110 13.2. If-Match and If-None-Match count only if the response would be 2xx or 409. */
static void apply_conditions(struct xcap_exchange *x)
{
    struct entity_tag tag;
    const char *strong = make_tag(&tag, x->stored->bytes);
    const bool is_stale =
        http_field(x->request, "If-Match").ptr && !lists_tag(x, "If-Match", strong);
    if (!is_stale && !lists_tag(x, "If-None-Match", strong) &&
        !lists_tag(x, "If-None-Match", tag.weak))
        return;
    x->stored->change = STORED_KEEP;
    if (is_stale || !is_read(x->request)) {
        http_refuse(x->response, HTTP_PRECONDITION_FAILED, "%s",
                    is_stale ? "the document is not the one that If-Match names"
                             : "the document is one that If-None-Match names");
    } else {
        http_response_free(x->response);
        x->response->status = HTTP_NOT_MODIFIED;
    }
}

static void answer(struct xcap_exchange *x)
{
    if (!check_request(x) || !check_stored(x))
        return;
    if (x->request->method == HTTP_PUT)
        store_or_refuse(x, put(x));
    else if (x->request->method == HTTP_DELETE)
        delete_node(x);
    else
        get(x);
    if (x->response->status != HTTP_NOT_FOUND)
        apply_conditions(x);

    struct entity_tag tag;
    if (x->response->status < HTTP_BAD_REQUEST && x->stored->change != STORED_REMOVE)
        buf_printf(&x->response->fields, "ETag: %s\r\n", make_tag(&tag, stored_result(x->stored)));
}

/* RFC 4825 12. The simservs namespace is not listed, since unknown services are not validated. */
static void answer_capabilities(struct xcap_exchange *x)
{
    struct stored_document own = {.bytes = span_of(capabilities), .exists = true};
    own.readable = xml_file_parse(&own.file, own.bytes, &own.fault);
    x->stored = &own;
    answer(x);
    x->stored = NULL;
    stored_free(&own);
}

void xcap_answer(const struct http_request *request, const struct server_settings *settings,
                 struct stored_document *stored, struct http_response *response)
{
    struct xcap_exchange x = {
        .request = request, .settings = settings, .stored = stored, .response = response};
    if (xcap_uri_parse(&x.uri, request->target, response)) {
        if (x.uri.user.ptr)
            answer(&x);
        else
            answer_capabilities(&x);
    }
    xcap_uri_free(&x.uri);
    xml_file_free(&x.result);
}
