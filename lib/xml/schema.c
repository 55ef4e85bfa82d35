#include "xml/schema.h"

#include "xml/libxml2.h"

#define XSD_NAMESPACE "http://www.w3.org/2001/XMLSchema"

/* libxml2 gives its loader no context. */
static const struct xml_schema *being_compiled;

static xmlParserInput *load_import(const char *location, const char *id, xmlParserCtxt *parser)
{
    (void)id;
    for (const struct xml_schema_source *at = being_compiled->sources; at->text; at++)
        if (span_is(span_of(location), at->location))
            return libxml2()->xmlNewStringInputStream(parser, (const xmlChar *)at->text);
    return NULL;
}

/* The sources are our own and are tested, so only a lack of memory can make this fail. */
void xml_schema_compile(struct xml_schema *schema)
{
    if (schema->compiled)
        return;
    struct error ignored;
    for (struct xml_schema_source *at = schema->sources; at->text; at++)
        at->tree = xml_parse(span_of(at->text), 1, &ignored);
    const xmlExternalEntityLoader usual_loader = libxml2()->xmlGetExternalEntityLoader();
    being_compiled = schema;
    libxml2()->xmlSetExternalEntityLoader(load_import);
    xmlSchemaParserCtxt *parser = libxml2()->xmlSchemaNewParserCtxt(schema->sources[0].location);
    schema->compiled = libxml2()->xmlSchemaParse(parser);
    libxml2()->xmlSchemaFreeParserCtxt(parser);
    libxml2()->xmlSetExternalEntityLoader(usual_loader);
    if (!schema->compiled)
        mem_exhausted();
}

const xmlNode *xml_schema_find(const struct xml_schema *schema, const char *kind,
                               span namespace_uri, span name)
{
    for (const struct xml_schema_source *source = schema->sources; source->text; source++) {
        const xmlNode *root = xml_root(source->tree);
        if (!span_equal(xml_attribute_view(root, "targetNamespace"), namespace_uri))
            continue;
        for (const xmlNode *at = xml_child(root, XSD_NAMESPACE, kind); at; at = xml_next_like(at))
            if (span_equal(xml_attribute_view(at, "name"), name))
                return at;
    }
    return NULL;
}

struct schema_validation {
    const struct xml_schema *schema;
    const xmlNode *top;
    struct xml_fault_handler handler;
};

static void on_report(void *context, const xmlError *report)
{
    const struct schema_validation *validation = context;
    if (report->code == XML_ERR_NO_MEMORY)
        mem_exhausted();
    if (report->level < XML_ERR_ERROR)
        return;
    const xmlNode *element = report->node ? report->node : validation->top;
    if (element->type != XML_ELEMENT_NODE)
        element = element->parent;
    struct error cause;
    xml_schema_explain(validation->schema, element, report, &cause);
    validation->handler.fault(validation->handler.context, element, cause.text);
}

void xml_schema_validate(const struct xml_schema *schema, const xmlNode *element,
                         struct xml_fault_handler handler)
{
    struct schema_validation validation = {schema, element, handler};
    xmlSchemaValidCtxt *validator = libxml2()->xmlSchemaNewValidCtxt(schema->compiled);
    if (!validator)
        mem_exhausted();
    /* The cast serves both sides of libxml2 2.12, which made the report const. */
    libxml2()->xmlSchemaSetValidStructuredErrors(validator, (xmlStructuredErrorFunc)on_report,
                                                 &validation);
    /* libxml2 wants the element writable, to list its IDs in the document. */
    libxml2()->xmlSchemaValidateOneElement(validator, element->prev ? element->prev->next
                                                                    : element->parent->children);
    libxml2()->xmlSchemaFreeValidCtxt(validator);
}
