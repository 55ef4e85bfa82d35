/*
 * libxml2 reports a fault as "Element '{NAMESPACE}NAME', attribute 'NAME': CAUSE.", in the terms of
 * XML Schema. The common ones are put here in the terms of the document. The rest keep their CAUSE.
 */
#include "xml/schema.h"

#include "xml/libxml2.h"

/* The text between two marks; absent if either is missing. */
static span text_between(span text, const char *before, const char *after)
{
    const char *start = span_find(text, span_of(before));
    const span rest = start ? span_between(start + strlen(before), span_end(text)) : NO_SPAN;
    const char *end = start ? span_find(rest, span_of(after)) : NULL;
    return end ? span_between(rest.ptr, end) : NO_SPAN;
}

/* Takes the namespace from the front of {NAMESPACE}NAME. */
static span cut_namespace(span *name)
{
    return span_starts(*name, "{") ? span_skip(span_cut(name, '}'), 1) : NO_SPAN;
}

/* The words for what a simple type allows; absent if there are none. */
static span describe_type(const struct xml_schema *schema, span type)
{
    static const char *const built_in[][2] = {
        {"xs:boolean", "true, false, 1 or 0"},
        {"xs:anyURI", "a URI"},
        {"xs:ID", "a name that starts with a letter and has no space or colon"},
    };
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        if (span_is(type, built_in[i][0]))
            return span_of(built_in[i][1]);
    const span namespace_uri = cut_namespace(&type);
    const xmlNode *annotation =
        xml_first_element(xml_schema_find(schema, "simpleType", namespace_uri, type));
    const xmlNode *documentation = xml_first_element(annotation);
    return documentation && documentation->children ? xml_span(documentation->children->content)
                                                    : NO_SPAN;
}

static void explain_value(const struct xml_schema *schema, const xmlError *report, span attribute,
                          struct error *cause)
{
    const span message = span_of(report->message), value = xml_excerpt(span_of(report->str1));
    const span what = attribute.ptr ? attribute : SPAN("the value");
    const span type = text_between(message, " type '", "'");
    const span allowed = describe_type(schema, type);
    if (span_is(type, "xs:ID") &&
        libxml2()->xmlValidateNCName((const xmlChar *)report->str1, 1) == 0)
        fail(cause, "%.*s \"%.*s\" is used twice in the document", SPAN_ARG(what), SPAN_ARG(value));
    else
        fail(cause, "%.*s \"%.*s\" is not %.*s", SPAN_ARG(what), SPAN_ARG(value),
             SPAN_ARG(allowed.ptr ? allowed : SPAN("valid")));
}

/*
 * Writes the names of libxml2's list of expected elements as "<a> or <b>". Returns the namespace in
 * which the list has `wanted`, if it does.
 */
static span write_expected(struct buf *out, span list, span wanted)
{
    span found = NO_SPAN;
    while (list.len) {
        span name = span_trim(span_cut(&list, ','));
        const span namespace_uri = cut_namespace(&name);
        if (span_equal(name, wanted))
            found = namespace_uri;
        if (!span_ends(name, "*"))
            buf_printf(out, "%s<%.*s>", out->len ? " or " : "", SPAN_ARG(name));
    }
    return found;
}

static void explain_children(const xmlNode *element, span message, struct error *cause)
{
    struct buf expected = {0};
    const span namespace_uri =
        write_expected(&expected, text_between(message, " ( ", " )"), span_of(xml_name(element)));
    if (span_find(message, SPAN("': Missing child")))
        fail(cause, "%s %s", xml_first_element(element) ? "it lacks" : "it must not be empty; add",
             buf_string(&expected));
    else if (namespace_uri.ptr)
        fail(cause, "its namespace must be %.*s", SPAN_ARG(namespace_uri));
    else if (!element->ns)
        fail(cause, "it has no namespace, but needs one in <%s>", xml_name(element->parent));
    else
        fail(cause, "repeated, out of order or not allowed in <%s>%s%s", xml_name(element->parent),
             expected.len ? "; expected " : "", buf_string(&expected));
    buf_free(&expected);
}

void xml_schema_explain(const struct xml_schema *schema, const xmlNode *element,
                        const xmlError *report, struct error *cause)
{
    const span message = span_of(report->message);
    span attribute = text_between(message, "', attribute '", "': ");
    cut_namespace(&attribute);
    attribute = xml_excerpt(attribute);
    switch (report->code) {
    case XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_1:
    case XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_3:
        explain_value(schema, report, attribute, cause);
        break;
    case XML_SCHEMAV_ELEMENT_CONTENT:
        explain_children(element, message, cause);
        break;
    case XML_SCHEMAV_CVC_TYPE_3_1_1:
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_3_2_1:
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_3_2_2:
        fail(cause, "the attribute %.*s is not allowed", SPAN_ARG(attribute));
        break;
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_4:
        fail(cause, "it lacks the attribute %.*s",
             SPAN_ARG(text_between(message, "The attribute '", "'")));
        break;
    case XML_SCHEMAV_CVC_TYPE_3_1_2:
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_2_1:
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_2_2:
        fail(cause, "%s",
             xml_first_element(element) ? "it may hold no element"
                                        : "it must be empty, even of white space");
        break;
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_2_3:
        fail(cause, "it may hold only elements, not \"%.*s\"",
             SPAN_ARG(xml_excerpt(xml_text_view(element))));
        break;
    default:
        fail(cause, "%.*s", SPAN_ARG(text_between(message, "': ", "\n")));
    }
}
