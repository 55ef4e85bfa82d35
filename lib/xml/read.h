/*
 * XML through libxml2, with no network, no DTD and no entity expansion. Nodes last as long as
 * their document, which the caller releases with xmlFreeDoc().
 */
#ifndef MMTEL_XML_READ_H
#define MMTEL_XML_READ_H

#include <libxml/tree.h>

#include "base/arena.h"
#include "base/error.h"

/* NULL if it is not well formed, has a DTD or is past MAX_XML_SIZE; the error names the line. */
xmlDoc *xml_read(span bytes, struct error *error);

/* Whether `node` is an element of this name. A null `namespace_uri` means no namespace. */
bool xml_is(const xmlNode *node, const char *namespace_uri, const char *name);

/* The first such child element, and the next such sibling. NULL if there is none, or no `parent`.
 */
const xmlNode *xml_child(const xmlNode *parent, const char *namespace_uri, const char *name);
const xmlNode *xml_next_like(const xmlNode *element);

/* Copies of an element's trimmed text and of an unqualified attribute; absent if it is. */
span xml_text(struct arena *arena, const xmlNode *element);
span xml_attribute(struct arena *arena, const xmlNode *element, const char *name);

#endif
