#include "config/simservs.h"

#include <stdlib.h>

#include "sip/uri/uri.h"

struct simservs {
    struct xml_file file;
};

static const char *const element_names[] = {
    [SERVICE_CW] = "communication-waiting",
    [SERVICE_FA_DEFAULT] = "flexible-alerting-default",
    [SERVICE_FA_SPECIFIC] = "flexible-alerting-specific",
    [SERVICE_OIP] = "originating-identity-presentation",
    [SERVICE_TIR] = "terminating-identity-presentation-restriction",
    [SERVICE_CDIV] = "communication-diversion",
    [SERVICE_INCOMING_BARRING] = "incoming-communication-barring",
};

const char *simservs_element_name(enum simservs_service service, bool release8)
{
    return service == SERVICE_CW && release8 ? "call-waiting" : element_names[service];
}

const char *service_state_name(enum service_state state)
{
    return state == SERVICE_ABSENT ? "absent" : state == SERVICE_ACTIVE ? "active" : "inactive";
}

static bool is_service(const xmlNode *element, enum simservs_service service)
{
    return xml_is(element, SIMSERVS_NAMESPACE, simservs_element_name(service, false)) ||
           xml_is(element, SIMSERVS_NAMESPACE, simservs_element_name(service, true));
}

static bool is_identity(const xmlNode *element, const xmlNode *root)
{
    return xml_is(element, SIMSERVS_NAMESPACE, "identity") && element->parent->parent == root &&
           is_service(element->parent, SERVICE_FA_SPECIFIC);
}

const xmlNode *simservs_next_identity(const struct xml_file *file, const xmlNode *previous)
{
    const xmlNode *at = previous ? previous : file->root;
    do
        at = xml_walk(at, file->root);
    while (at && !is_identity(at, file->root));
    return at;
}

const xmlNode *simservs_next(const struct xml_file *file, enum simservs_service service, span pilot,
                             const xmlNode *previous)
{
    const xmlNode *at = previous;
    if (service == SERVICE_FA_SPECIFIC && pilot.len) {
        do
            at = simservs_next_identity(file, at);
        while (at && !sip_same_user(xml_text_view(at), pilot));
        return at;
    }
    at = at ? xml_next_element(at) : xml_first_element(file->root);
    while (at && !is_service(at, service))
        at = xml_next_element(at);
    return at;
}

/* TS 24.623 6.3: `active` defaults to true. An element that is inactive clears `*active`. */
static bool read_active(const struct xml_file *file, const xmlNode *element, bool *active,
                        struct error *error)
{
    bool own = true;
    const bool ok =
        xml_read_boolean(file, element, xml_attribute_view(element, "active"), &own, error);
    *active = *active && own;
    return ok;
}

static bool read_behaviour(const struct xml_file *file, const xmlNode *service, bool *active,
                           struct error *error)
{
    const xmlNode *element = xml_child(service, SIMSERVS_NAMESPACE, "default-behaviour");
    const span behaviour = xml_text_view(element);
    if (span_is(behaviour, "presentation-not-restricted"))
        *active = false;
    else if (behaviour.len && !span_is(behaviour, "presentation-restricted"))
        return xml_fail(file, element, error,
                        "not presentation-restricted or presentation-not-restricted");
    return true;
}

bool simservs_read_state(const struct xml_file *file, enum simservs_service service, span pilot,
                         enum service_state *state, struct error *error)
{
    bool active = true;
    *state = SERVICE_ABSENT;
    for (const xmlNode *at = NULL; (at = simservs_next(file, service, pilot, at));) {
        if (!read_active(file, at, &active, error) ||
            (at->parent != file->root && !read_active(file, at->parent, &active, error)) ||
            (service == SERVICE_TIR && !read_behaviour(file, at, &active, error)))
            return false;
        *state = active ? SERVICE_ACTIVE : SERVICE_INACTIVE;
    }
    return true;
}

bool simservs_check_root(const struct xml_file *file, struct error *error)
{
    if (!file->root || xml_is(file->root, SIMSERVS_NAMESPACE, "simservs"))
        return true;
    if (strcmp(xml_name(file->root), "simservs") == 0)
        return xml_fail(file, file->root, error, "its namespace must be " SIMSERVS_NAMESPACE);
    return xml_fail(file, file->root, error, "this is not a simservs document");
}

static bool check_states(const struct xml_file *file, struct error *error)
{
    enum service_state state;
    for (size_t service = 0; service < COUNT_OF(element_names); service++)
        if (!simservs_read_state(file, (enum simservs_service)service, NO_SPAN, &state, error))
            return false;
    bool active = true;
    for (const xmlNode *at = NULL; (at = simservs_next_identity(file, at));)
        if (!read_active(file, at, &active, error))
            return false;
    return true;
}

struct simservs *simservs_read(span bytes, struct error *error)
{
    struct simservs *document = mem_alloc(sizeof *document);
    struct xml_file *file = &document->file;
    if (xml_file_read(file, bytes, error) && simservs_check_root(file, error) &&
        check_states(file, error))
        return document;
    simservs_free(document);
    return NULL;
}

void simservs_free(struct simservs *document)
{
    if (document)
        xml_file_free(&document->file);
    free(document);
}

const struct xml_file *simservs_file(const struct simservs *document)
{
    return &document->file;
}

enum service_state simservs_state(const struct simservs *document, enum simservs_service service,
                                  span pilot)
{
    enum service_state state = SERVICE_ABSENT;
    struct error never; /* simservs_read() has checked every value */
    if (document)
        simservs_read_state(&document->file, service, pilot, &state, &never);
    return state;
}
