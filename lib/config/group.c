#include "config/group.h"

#include <stdlib.h>

#include "base/bounds.h"
#include "sip/uri/uri.h"
#include "xml/file.h"

#define GROUP_ELEMENT "operator-flexible-alerting-group"

static bool check_uri(span uri, struct error *error)
{
    return sip_uri_is_valid(uri) ||
           fail(error, "\"%.*s\" is not a SIP or tel URI", SPAN_ARG(xml_excerpt(uri)));
}

bool group_set_pilot(struct group *group, span uri, struct error *error)
{
    if (!check_uri(uri, error))
        return false;
    group->pilot = arena_copy(&group->arena, uri);
    return true;
}

bool group_add_member(struct group *group, span uri, bool active, struct error *error)
{
    if (!check_uri(uri, error))
        return false;
    if (group->member_count == MAX_GROUP_MEMBERS)
        return fail(error, "a group may have at most %d members", MAX_GROUP_MEMBERS);
    group->members = mem_grow(group->members, &group->member_capacity, group->member_count + 1,
                              sizeof *group->members);
    group->members[group->member_count++] =
        (struct group_member){arena_copy(&group->arena, uri), active};
    return true;
}

bool group_type_parse(span name, enum group_type *type)
{
    if (span_is(name, "single-user"))
        *type = GROUP_SINGLE_USER;
    else if (span_is(name, "multiple-users"))
        *type = GROUP_MULTIPLE_USERS;
    else
        return false;
    return true;
}

static bool read_members(struct group *group, const struct xml_file *file, const xmlNode *members,
                         struct error *error)
{
    for (const xmlNode *at = xml_first_element(members); at; at = xml_next_element(at)) {
        bool active = true;
        struct error cause;
        if (strcmp(xml_name(at), "member") != 0)
            return xml_fail(file, at, error, "expected <member>");
        if (!xml_read_boolean(file, at, xml_attribute_view(at, "active"), &active, error))
            return false;
        if (!group_add_member(group, xml_text_view(at), active, &cause))
            return xml_fail(file, at, error, "%s", cause.text);
    }
    return true;
}

static bool read_setting(struct group *group, const struct xml_file *file, const xmlNode *element,
                         struct error *error)
{
    const span name = span_of(xml_name(element));
    const span text = xml_text_view(element);
    struct error cause;
    if (span_is(name, "identity"))
        return group_set_pilot(group, text, &cause) ||
               xml_fail(file, element, error, "%s", cause.text);
    if (span_is(name, "group-type"))
        return group_type_parse(text, &group->type) ||
               xml_fail(file, element, error, "not single-user or multiple-users");
    if (span_is(name, "membership")) {
        group->permanent = span_is(text, "permanent");
        return group->permanent || span_is(text, "demand") ||
               xml_fail(file, element, error, "not demand or permanent");
    }
    if (span_is(name, "members"))
        return read_members(group, file, element, error);
    return xml_fail(file, element, error,
                    "expected <identity>, <group-type>, <membership> or <members>");
}

/* An excerpt of an operator's data often lacks the namespace, so the name alone decides. */
static const xmlNode *find_group(const struct xml_file *file, const xmlNode *from)
{
    while (from && strcmp(xml_name(from), GROUP_ELEMENT) != 0)
        from = xml_walk(from, file->root);
    return from;
}

static bool read_group(struct group *group, const struct xml_file *file, struct error *error)
{
    const xmlNode *element = find_group(file, file->root);
    if (!element)
        return fail(error, "there is no <" GROUP_ELEMENT "> in it");
    const xmlNode *second = find_group(file, xml_walk(element, file->root));
    if (second)
        return xml_fail(file, second, error, "a second group; give each a file of its own");

    bool authorized = true;
    if (!xml_read_boolean(file, element, xml_attribute_view(element, "authorized"), &authorized,
                          error))
        return false;
    group->withdrawn = !authorized;
    for (const xmlNode *at = xml_first_element(element); at; at = xml_next_element(at))
        if (xml_is_in(at, xml_namespace(element).ptr) && !read_setting(group, file, at, error))
            return false;
    return group->pilot.ptr || xml_fail(file, element, error, "it lacks the pilot's <identity>");
}

bool group_read(struct group *group, span xml, struct error *error)
{
    struct xml_file file;
    const bool ok = xml_file_read(&file, xml, error) && read_group(group, &file, error);
    xml_file_free(&file);
    return ok;
}

void group_free(struct group *group)
{
    free(group->members);
    arena_free(&group->arena);
    *group = (struct group){0};
}
