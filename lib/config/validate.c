#include "config/validate.h"

#include "base/table/map.h"
#include "config/conditions.h"
#include "config/policy.h"
#include "xml/schema.h"

/* The Makefile makes these from the files in xsd/. */
extern const char xsd_simservs[], xsd_common_policy[], xsd_oma_policy[];

static struct xml_schema schema = {
    .sources = (struct xml_schema_source[]){{"simservs.xsd", xsd_simservs, NULL},
                                            {"common-policy.xsd", xsd_common_policy, NULL},
                                            {"oma-policy.xsd", xsd_oma_policy, NULL},
                                            {0}},
};

static bool is_service_name(const xmlNode *element)
{
    const xmlNode *declaration =
        xml_schema_find(&schema, "element", SPAN(SIMSERVS_NAMESPACE), span_of(xml_name(element)));
    return xml_attribute_view(declaration, "substitutionGroup").ptr != NULL;
}

static bool is_known_element(const xmlNode *element)
{
    return xml_schema_find(&schema, "element", xml_namespace(element),
                           span_of(xml_name(element))) ||
           xml_is_in(element, POLICY_NAMESPACE) ||
           xml_is(element, SIMSERVS_NAMESPACE, "identity") ||
           xml_is(element, SIMSERVS_NAMESPACE, "simservs");
}

/* A known service in the wrong namespace, or a part of one by itself, is no unknown service. */
static void find_faults_of_child(const xmlNode *child, struct xml_fault_handler handler)
{
    if (xml_is(child, SIMSERVS_NAMESPACE, "extensions")) {
        xml_schema_validate(&schema, child, handler);
        if (xml_next_element(child))
            handler.fault(handler.context, xml_next_element(child),
                          "nothing may follow <extensions>");
    } else if (!is_service_name(child)) {
        if (is_known_element(child))
            handler.fault(handler.context, child, "this is not a service");
    } else if (xml_is_in(child, SIMSERVS_NAMESPACE)) {
        xml_schema_validate(&schema, child, handler);
    } else {
        handler.fault(handler.context, child, "its namespace must be " SIMSERVS_NAMESPACE);
    }
}

/* The root element: TS 24.623 6.3. */
static void find_faults(const struct xml_file *file, struct xml_fault_handler handler)
{
    xml_schema_compile(&schema);
    if (xml_text_view(file->root).len) {
        struct error cause;
        fail(&cause, "it may hold only services, not \"%.*s\"",
             SPAN_ARG(xml_excerpt(xml_text_view(file->root))));
        handler.fault(handler.context, file->root, cause.text);
    }
    for (const xmlNode *at = xml_first_element(file->root); at; at = xml_next_element(at))
        find_faults_of_child(at, handler);
}

struct simservs_validation {
    const struct xml_file *file;
    bool is_lenient;
    struct map old_faults; /* how often each may still be overlooked */
    bool has_failed;
    struct error *error;
};

/* An edit moves lines, so a fault is known by its service, its element and its cause. */
static size_t *old_fault_count(struct map *old_faults, const xmlNode *element, const char *cause)
{
    const xmlNode *root = xml_root(element->doc), *service = element;
    while (service != root && service->parent != root)
        service = service->parent;
    struct buf key = {0};
    buf_printf(&key, "%.80s %.80s %s", xml_name(service), xml_name(element), cause);
    size_t *count = map_obtain(old_faults, buf_span(&key), sizeof *count);
    buf_free(&key);
    return count;
}

static void count_old_fault(void *old_faults, const xmlNode *element, const char *cause)
{
    ++*old_fault_count(old_faults, element, cause);
}

static bool is_timer_of_rule(const xmlNode *element)
{
    unsigned seconds;
    return xml_is(element, SIMSERVS_NAMESPACE, "NoReplyTimer") &&
           xml_is(element->parent, SIMSERVS_NAMESPACE, "forward-to") &&
           policy_parse_no_reply_timer(xml_text_view(element), &seconds);
}

static void keep_first_fault(void *context, const xmlNode *element, const char *cause)
{
    struct simservs_validation *validation = context;
    if (validation->has_failed || (validation->is_lenient && is_timer_of_rule(element)))
        return;
    size_t *overlooked = old_fault_count(&validation->old_faults, element, cause);
    if (*overlooked > 0)
        --*overlooked;
    else
        validation->has_failed =
            !xml_fail(validation->file, element, validation->error, "%s", cause);
}

static bool validate(struct simservs_validation validation, const struct xml_file *before)
{
    if (!simservs_check_root(validation.file, validation.error))
        return false;
    if (before)
        find_faults(before, (struct xml_fault_handler){&validation.old_faults, count_old_fault});
    find_faults(validation.file, (struct xml_fault_handler){&validation, keep_first_fault});
    map_free(&validation.old_faults);
    return !validation.has_failed;
}

bool simservs_validate(const struct xml_file *file, struct error *error)
{
    return validate((struct simservs_validation){.file = file, .error = error}, NULL);
}

bool simservs_validate_leniently(const struct xml_file *file, const struct xml_file *before,
                                 struct error *error)
{
    return validate((struct simservs_validation){.file = file, .is_lenient = true, .error = error},
                    before);
}
