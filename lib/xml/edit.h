/*
 * Edits of an xml_file. Each lists in a patch only the bytes that it must change, and
 * xml_file_edit() makes a new file of them. Views are of the file's text.
 */
#ifndef MMTEL_XML_EDIT_H
#define MMTEL_XML_EDIT_H

#include "base/patch.h"
#include "xml/file.h"
#include "xml/token.h"

/*
 * Applies and releases the patch. `result` keeps the encoding; it may be `file` itself, and what it
 * held is released. False, with `result` unchanged, if the new text is not well formed.
 */
bool xml_file_edit(const struct xml_file *file, struct patch *patch, struct xml_file *result,
                   struct error *error);

/* Finds an attribute, or a namespace declaration, by the name with which it is written. */
bool xml_written_attribute(const xmlNode *element, span name,
                           struct xml_token_attribute *attribute);

/* Adds an attribute's name as it is written, with any prefix. */
void xml_write_name(struct buf *out, const xmlNs *namespace, span name);

/* The declaration in scope for a prefix, which is empty for the default namespace; or NULL. */
const xmlNs *xml_binding(const xmlNode *element, span prefix);

/* Adds a declaration, with a space before it. */
void xml_write_binding(struct buf *out, span prefix, span namespace_uri);

/* Starts a change after the last attribute of an element: see patch_at(). */
struct buf *xml_patch_attributes(struct patch *patch, const xmlNode *element);

/* Sets an unqualified attribute, in the quotes that the document uses. `value` is markup. */
void xml_patch_attribute(struct patch *patch, const xmlNode *element, const char *name, span value);

/* Inserts exactly these bytes before the end tag, which an empty element first gets. */
void xml_patch_append(struct patch *patch, const xmlNode *parent, span bytes);

/*
 * Inserts an element in its parent's namespace before `next`, or last if that is NULL, with the
 * line end and indentation of its neighbours. `text` is plain, and may be absent.
 */
void xml_patch_new_child(struct patch *patch, const struct xml_file *file, const xmlNode *parent,
                         const xmlNode *next, const char *name, span text);

#endif
