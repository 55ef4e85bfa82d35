#include "xml/validate.h"

#define INSTANCE_NAMESPACE "http://www.w3.org/2001/XMLSchema-instance"

/* An element whose children are being checked. */
struct frame {
    const xmlNode *element, *next;
    const struct xml_type *type; /* NULL if no schema declares it */
    const struct xml_particle *expected;
};

static bool check_value(struct xml_validator *v, const xmlNode *element, const char *what,
                        const struct xml_simple_type *type, span value)
{
    if (type->accepts && !type->accepts(value))
        return xml_fail(v->file, element, v->error, "%s \"%.*s\" is not %s", what,
                        SPAN_ARG(xml_excerpt(value)), type->wanted);
    if (!type->is_id)
        return true;
    bool *seen = map_obtain(&v->ids, span_trim(value), sizeof *seen);
    if (*seen)
        return xml_fail(v->file, element, v->error, "%s \"%.*s\" is used twice in the document",
                        what, SPAN_ARG(xml_excerpt(value)));
    *seen = true;
    return true;
}

static bool allows_attribute(const struct xml_type *type, const xmlAttr *attribute)
{
    const span name = xml_span(attribute->name);
    if (attribute->ns && span_is(xml_span(attribute->ns->href), INSTANCE_NAMESPACE))
        return !span_is(name, "nil");
    for (const struct xml_attribute_rule *rule = type->attributes; rule && rule->name; rule++)
        if (!attribute->ns && span_is(name, rule->name))
            return true;
    return type->any_attribute;
}

static bool check_attributes(struct xml_validator *v, const xmlNode *element,
                             const struct xml_type *type)
{
    for (const xmlAttr *at = element->properties; at; at = at->next)
        if (!allows_attribute(type, at))
            return xml_fail(v->file, element, v->error, "the attribute %.*s is not allowed",
                            SPAN_ARG(xml_excerpt(xml_span(at->name))));
    for (const struct xml_attribute_rule *rule = type->attributes; rule && rule->name; rule++) {
        const span value = xml_attribute_view(element, rule->name);
        if (!value.ptr && rule->required)
            return xml_fail(v->file, element, v->error, "it lacks the attribute %s", rule->name);
        if (value.ptr && !check_value(v, element, rule->name, rule->type, value))
            return false;
    }
    return true;
}

static bool check_text(struct xml_validator *v, const xmlNode *element, const struct xml_type *type)
{
    const span text = xml_place(element)->characters;
    if (type->children)
        return span_trim(text).len == 0 ||
               xml_fail(v->file, element, v->error, "it may hold only elements, not \"%.*s\"",
                        SPAN_ARG(xml_excerpt(span_trim(text))));
    if (xml_first_element(element))
        return xml_fail(v->file, element, v->error, "it may hold no element");
    if (!type->value)
        return text.len == 0 ||
               xml_fail(v->file, element, v->error, "it must be empty, even of white space");
    return (text.len == 0 && type->has_default) ||
           check_value(v, element, "the value", type->value, text);
}

static bool enter(struct xml_validator *v, struct frame *frame, const xmlNode *element,
                  const struct xml_type *type)
{
    *frame =
        (struct frame){element, xml_first_element(element), type, type ? type->children : NULL};
    return !type || (check_attributes(v, element, type) && check_text(v, element, type));
}

static bool fits(const struct xml_particle *particle, const xmlNode *element)
{
    return particle->name
               ? xml_is(element, particle->namespace_uri, particle->name)
               : xml_namespace(element).len && !xml_is_in(element, particle->namespace_uri);
}

const struct xml_particle *xml_find_particle(const struct xml_particle *particles,
                                             const xmlNode *element)
{
    for (; particles->namespace_uri; particles++)
        if (fits(particles, element))
            return particles;
    return NULL;
}

/* The particle that the next child stands for, or NULL if it is out of place. */
static const struct xml_particle *advance(struct frame *frame, const xmlNode *child)
{
    const struct xml_type *type = frame->type;
    if (type->model == XML_ANY_ORDER || type->model == XML_AT_LEAST_ONE)
        return xml_find_particle(type->children, child);
    if (type->model == XML_REPEATED_SEQUENCE && !frame->expected->namespace_uri)
        frame->expected = type->children;
    const struct xml_particle *particle = frame->expected;
    while (particle->namespace_uri && !fits(particle, child) && particle->occurs != XML_ONCE)
        particle++;
    if (!particle->namespace_uri || !fits(particle, child))
        return NULL;
    frame->expected = particle->occurs == XML_ANY_NUMBER ? particle : particle + 1;
    return particle;
}

static bool refuse_child(struct xml_validator *v, const struct frame *frame, const xmlNode *child)
{
    for (const struct xml_particle *at = frame->type->children; at->namespace_uri; at++)
        if (at->name && strcmp(at->name, xml_name(child)) == 0 && !fits(at, child))
            return xml_fail(v->file, child, v->error, "its namespace must be %s",
                            at->namespace_uri);
    if (frame->expected->name && frame->expected->occurs == XML_ONCE)
        return xml_fail(v->file, child, v->error, "expected <%s> here", frame->expected->name);
    return xml_fail(v->file, child, v->error, "%s in <%s>",
                    xml_find_particle(frame->type->children, child) ? "repeated or out of order"
                                                                    : "not allowed",
                    xml_name(frame->element));
}

static bool enter_child(struct xml_validator *v, struct frame *frame)
{
    const xmlNode *child = frame->next;
    const struct xml_particle *particle = NULL;
    frame->next = xml_next_element(child);
    if (frame->type) {
        particle = advance(frame, child);
        if (!particle)
            return refuse_child(v, frame, child);
    }
    if (!particle || !particle->name)
        particle = xml_find_particle(v->globals, child);
    return enter(v, frame + 1, child, particle ? particle->type : NULL);
}

static bool leave(struct xml_validator *v, const struct frame *frame)
{
    if (!frame->expected)
        return true;
    if (frame->type->model == XML_AT_LEAST_ONE && !xml_first_element(frame->element))
        return xml_fail(v->file, frame->element, v->error, "it must not be empty");
    for (const struct xml_particle *at = frame->expected; at->namespace_uri; at++)
        if (at->occurs == XML_ONCE)
            return xml_fail(v->file, frame->element, v->error, "it lacks <%s>", at->name);
    return true;
}

bool xml_validate(struct xml_validator *validator, const xmlNode *element,
                  const struct xml_type *type)
{
    struct frame open[MAX_XML_DEPTH];
    bool ok = enter(validator, &open[0], element, type);
    for (size_t depth = 1; ok && depth > 0;) {
        struct frame *frame = &open[depth - 1];
        depth = frame->next ? depth + 1 : depth - 1;
        ok = frame->next ? enter_child(validator, frame) : leave(validator, frame);
    }
    return ok;
}
