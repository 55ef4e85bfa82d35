/*
 * XML through libxml2, with no network, no DTD and no entity expansion. Nodes last as long as
 * their document, which the caller releases with xml_free().
 */
#ifndef MMTEL_XML_READ_H
#define MMTEL_XML_READ_H

#include <libxml/tree.h>

#include "base/arena.h"
#include "base/error.h"

enum {
    MAX_XML_NODES = 100000, /* elements, attributes, comments and the like */
    MAX_XML_DEPTH = 64,
    MAX_XML_ATTRIBUTES = 64, /* of one element */
    MAX_XML_BINDINGS = 128,  /* namespace declarations in scope */
};

/* NULL if it is not well formed, has a DTD or is past MAX_XML_SIZE; the error names the line. */
xmlDoc *xml_read(span bytes, struct error *error);

/* The same for text that is UTF-8, whatever it declares, and starts on this line of its file. */
xmlDoc *xml_parse(span text, size_t first_line, struct error *error);

bool xml_check_size(span bytes, struct error *error);

/* Does nothing with NULL. */
void xml_free(xmlDoc *document);

const xmlNode *xml_root(const xmlDoc *document);

/* Namespaces in XML 3: whether this is a name with no colon. */
bool xml_is_ncname(const char *name);

static inline span xml_span(const xmlChar *string)
{
    return span_of((const char *)string);
}

/* An element's name without its prefix, and its namespace, which is absent if it has none. */
static inline const char *xml_name(const xmlNode *element)
{
    return (const char *)element->name;
}

static inline span xml_namespace(const xmlNode *element)
{
    return element->ns ? xml_span(element->ns->href) : NO_SPAN;
}

/* Whether `node` is an element of this name. A null `namespace_uri` means no namespace. */
bool xml_is(const xmlNode *node, const char *namespace_uri, const char *name);
bool xml_is_in(const xmlNode *node, const char *namespace_uri);

/* The first such child element, and the next such sibling. NULL if there is none, or no `parent`.
 */
const xmlNode *xml_child(const xmlNode *parent, const char *namespace_uri, const char *name);
const xmlNode *xml_next_like(const xmlNode *element);

/* The same for elements of any name. */
const xmlNode *xml_first_element(const xmlNode *parent);
const xmlNode *xml_next_element(const xmlNode *element);

/* The element after this one in document order, as long as it is inside `top`. */
const xmlNode *xml_walk(const xmlNode *element, const xmlNode *top);

/* A copy of an unqualified attribute; absent if it is. */
span xml_attribute(struct arena *arena, const xmlNode *element, const char *name);

/* An element's own text, untrimmed. It is copied only if it is in pieces. */
span xml_characters(struct arena *arena, const xmlNode *element);

/* As much of a value as a diagnostic has room for. */
static inline span xml_excerpt(span value)
{
    return span_head(value, 80);
}

/* Attributes without copies. What is missing is NULL or absent, and may be passed on. */
const xmlAttr *xml_find_attribute(const xmlNode *element, span namespace_uri, span name);
span xml_value(const xmlAttr *attribute);
span xml_attribute_view(const xmlNode *element, const char *name);

/* XML Schema 3.2.2: true, false, 1 or 0. */
bool xml_parse_boolean(span text, bool *value);

#endif
