#include "xcap/client.h"

#include "base/escape.h"
#include "sip/uri/uri.h"
#include "xml/token.h"

/* RFC 3986 3.3: what a path segment may hold besides letters and digits. */
#define SEGMENT_MARKS "-._~!$&'()*+,;=:@"
#define LENIENT "handling=lenient"

static bool is_host_port(span text)
{
    const char *colon = text.len && !span_ends(text, "]") ? memrchr(text.ptr, ':', text.len) : NULL;
    uint64_t port;
    return sip_host_is_valid(colon ? span_between(text.ptr, colon) : text) &&
           (!colon || span_to_number(span_between(colon + 1, span_end(text)), UINT16_MAX, &port));
}

bool xcap_client_set_root(struct xcap_client *client, span root)
{
    const span scheme = span_cut(&root, ':');
    if (!(span_is_nocase(scheme, "http") || span_is_nocase(scheme, "https")) ||
        !span_starts(root, "//"))
        return false;
    client->path = span_skip(root, 2);
    client->host = span_cut(&client->path, '/');
    while (span_ends(client->path, "/"))
        client->path.len--;
    for (span rest = client->path; rest.len;) {
        bool escaped;
        const char c = percent_cut(&rest, &escaped);
        if (!escaped && !is_alnum(c) && !is_one_of(c, SEGMENT_MARKS "/"))
            return false;
    }
    return is_host_port(client->host);
}

static void write_head(struct buf *out, const char *method, const struct xcap_client *client,
                       span selector)
{
    buf_printf(out, "%s /%.*s%s" SIMSERVS_AUID "/users/", method, SPAN_ARG(client->path),
               client->path.len ? "/" : "");
    percent_encode(out, client->user, SEGMENT_MARKS);
    buf_add_string(out, selector.len ? "/simservs.xml/~~/" : "/simservs.xml");
    percent_encode(out, selector, SEGMENT_MARKS "/");
    buf_printf(out, " HTTP/1.1\r\nHost: %.*s\r\n", SPAN_ARG(client->host));
    buf_printf(out, "X-3GPP-Intended-Identity: \"%.*s\"\r\n", SPAN_ARG(client->user));
}

void xcap_write_get(struct buf *out, const struct xcap_client *client)
{
    write_head(out, "GET", client, NO_SPAN);
    buf_add_string(out, "Accept: " SIMSERVS_MEDIA_TYPE "\r\n\r\n");
}

/* The pilot's position among the identities; 0 if it is absent, or it or its service repeats. */
static size_t position_of(const struct xml_file *known, const struct service_switch *which)
{
    const xmlNode *service = simservs_next(known, which->service, NO_SPAN, NULL);
    const xmlNode *identity = simservs_next(known, which->service, which->pilot, NULL);
    if (!identity || xml_next_like(service) ||
        simservs_next(known, which->service, which->pilot, identity))
        return 0;
    size_t position = 1;
    for (const xmlNode *at = simservs_next_identity(known, NULL); at != identity;
         at = xml_next_like(at))
        position++;
    return position;
}

void xcap_write_put(struct buf *out, const struct xcap_client *client,
                    const struct service_switch *which, bool active, const struct xml_file *known)
{
    struct buf selector = {0};
    const size_t position = which->pilot.len ? position_of(known, which) : 0;
    buf_printf(&selector, "simservs/%s", simservs_element_name(which->service, which->release8));
    if (position) {
        buf_printf(&selector, "/identity[%zu]", position);
    } else if (which->pilot.len) {
        buf_add_string(&selector, "/identity[.=\"");
        escape_markup(&selector, which->pilot);
        buf_add_string(&selector, "\"]");
    }
    buf_add_string(&selector, "/@active");
    write_head(out, "PUT", client, buf_span(&selector));
    buf_free(&selector);

    const char *body = active ? "\"true\"" : "\"false\"";
    buf_printf(out,
               "Prefer: " LENIENT "\r\n"
               "Content-Type: " XCAP_ATTRIBUTE_MEDIA_TYPE "\r\n"
               "Content-Length: %zu\r\n\r\n%s",
               strlen(body), body);
}

static bool step_names(const struct xcap_step *step, const char *name)
{
    return span_is(step->name.local, name) &&
           span_is(step->name.namespace_uri, SIMSERVS_NAMESPACE) && !step->has_position &&
           !step->attribute.local.ptr;
}

static bool parse_service(const struct xcap_step *step, struct service_switch *which)
{
    which->release8 = step_names(step, simservs_element_name(SERVICE_CW, true));
    for (which->service = SERVICE_CW; which->service <= SERVICE_FA_SPECIFIC; which->service++)
        if (step_names(step, simservs_element_name(which->service, which->release8)))
            return !step->text.ptr;
    return false;
}

bool xcap_parse_switch(const struct http_request *request, const struct xcap_uri *uri,
                       struct service_switch *which, bool *active)
{
    const span body = span_trim(buf_span(&request->body));
    *active = span_is(body, "\"true\"");
    if (!http_lists(request, "Prefer", SPAN(LENIENT)) || !(*active || span_is(body, "\"false\"")) ||
        !span_is(uri->attribute.local, "active") || uri->attribute.prefix.ptr ||
        !step_names(&uri->steps[0], "simservs") || !parse_service(&uri->steps[1], which))
        return false;
    which->pilot = uri->steps[2].text;
    return uri->step_count == 2 ||
           (uri->step_count == 3 && which->service == SERVICE_FA_SPECIFIC &&
            step_names(&uri->steps[2], "identity") && sip_uri_is_valid(which->pilot));
}
