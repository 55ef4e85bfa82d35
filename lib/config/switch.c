#include "config/switch.h"

#include "sip/uri/uri.h"
#include "xml/edit.h"

#define NEW_DOCUMENT                                \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"  \
    "<simservs xmlns=\"" SIMSERVS_NAMESPACE "\">\n" \
    "</simservs>\n"

void switch_new_document(struct xml_file *file)
{
    struct error never;
    xml_file_parse(file, SPAN(NEW_DOCUMENT), &never);
}

/* A new element always gets `active`. An old one is changed only if its state differs. */
static void patch_active(struct patch *patch, const xmlNode *element, bool active, bool is_new)
{
    const span old = span_trim(xml_attribute_view(element, "active"));
    const bool in_digits = span_is(old, "0") || span_is(old, "1");
    bool was = true;
    if (!is_new && (!old.ptr || xml_parse_boolean(old, &was)) && was == active)
        return;
    static const char *const words[2][2] = {{"false", "true"}, {"0", "1"}};
    xml_patch_attribute(patch, element, "active", span_of(words[in_digits][active]));
}

static const xmlNode *first_foreign_child(const xmlNode *parent)
{
    const xmlNode *at = xml_first_element(parent);
    while (xml_is_in(at, SIMSERVS_NAMESPACE))
        at = xml_next_element(at);
    return at;
}

/* The schemas want services before `extensions`, and identities before anything foreign. */
static bool add_element(struct xml_file *file, const struct service_switch *which,
                        struct error *error)
{
    struct patch patch = {0};
    if (which->pilot.len) {
        const xmlNode *service = simservs_next(file, which->service, NO_SPAN, NULL);
        xml_patch_new_child(&patch, file, service, first_foreign_child(service), "identity",
                            which->pilot);
    } else {
        xml_patch_new_child(&patch, file, file->root,
                            xml_child(file->root, SIMSERVS_NAMESPACE, "extensions"),
                            simservs_element_name(which->service, which->release8), NO_SPAN);
    }
    return xml_file_edit(file, &patch, file, error);
}

static bool is_present(const struct xml_file *file, const struct service_switch *which)
{
    return simservs_next(file, which->service, which->pilot, NULL) != NULL;
}

static bool set_in_place(struct xml_file *file, const struct service_switch *which, bool active,
                         struct error *error)
{
    const bool is_new = !is_present(file, which);
    if (is_new && !add_element(file, which, error))
        return false;
    struct patch patch = {0};
    for (const xmlNode *at = NULL; (at = simservs_next(file, which->service, which->pilot, at));)
        patch_active(&patch, at, active, is_new);
    return xml_file_edit(file, &patch, file, error);
}

bool switch_set(const struct xml_file *file, const struct service_switch *which, bool active,
                struct xml_file *result, struct error *error)
{
    if (!file->root)
        switch_new_document(result);
    else if (!xml_file_edit(file, &(struct patch){0}, result, error))
        return false;
    const struct service_switch service = {.service = which->service};
    if (which->pilot.len && !is_present(result, &service) &&
        !set_in_place(result, &service, true, error))
        return false;
    return set_in_place(result, which, active, error);
}

/* Whether the switch governs a permanent membership. The group counts as a default group. */
static bool is_fixed(const struct xml_file *file, const struct service_switch *which,
                     const struct group *group)
{
    if (!group || !group->permanent)
        return false;
    if (which->service != SERVICE_FA_SPECIFIC)
        return which->service == SERVICE_FA_DEFAULT;
    return which->pilot.len ? sip_same_user(which->pilot, group->pilot)
                            : simservs_next(file, which->service, group->pilot, NULL) != NULL;
}

bool switch_state(const struct xml_file *file, const struct service_switch *which,
                  const struct group *group, enum service_state *state, struct error *error)
{
    *state = SERVICE_ACTIVE;
    const bool covers_other_groups = which->service == SERVICE_FA_SPECIFIC && !which->pilot.len;
    return (!covers_other_groups && is_fixed(file, which, group)) ||
           simservs_read_state(file, which->service, which->pilot, state, error);
}

static bool refuse(const struct group *group, struct error *error)
{
    return fail(error, "membership of %.*s is permanent", SPAN_ARG(xml_excerpt(group->pilot)));
}

bool switch_check_free(const struct xml_file *file, const struct service_switch *which,
                       const struct group *group, struct error *error)
{
    return !is_fixed(file, which, group) || refuse(group, error);
}

static bool is_off(const struct xml_file *file, enum simservs_service service, span pilot)
{
    enum service_state state;
    struct error ignored;
    return simservs_read_state(file, service, pilot, &state, &ignored) && state == SERVICE_INACTIVE;
}

bool switch_check_edit(const struct xml_file *before, const struct xml_file *after,
                       const struct group *group, struct error *error)
{
    static const enum simservs_service services[] = {SERVICE_FA_DEFAULT, SERVICE_FA_SPECIFIC};
    for (size_t i = 0; group && group->permanent && i < COUNT_OF(services); i++)
        if (is_off(after, services[i], group->pilot) && !is_off(before, services[i], group->pilot))
            return refuse(group, error);
    return true;
}
