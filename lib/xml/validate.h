/*
 * Validation against a schema written as tables: the little of XML Schema that simservs uses.
 * Taking one element at a time lets a caller pass over services that it does not know.
 */
#ifndef MMTEL_XML_VALIDATE_H
#define MMTEL_XML_VALIDATE_H

#include "base/map.h"
#include "xml/file.h"

struct xml_simple_type {
    bool (*accepts)(span value);
    const char *wanted; /* for "... is not WANTED" */
    bool is_id;         /* no two in a document are equal */
};

extern const struct xml_simple_type xml_string, xml_boolean, xml_any_uri, xml_date_time, xml_id;

struct xml_attribute_rule {
    const char *name;
    const struct xml_simple_type *type;
    bool required;
};

enum xml_occurs { XML_OPTIONAL, XML_ONCE, XML_ANY_NUMBER };

/* A child element. With no name it is any element outside the namespace, checked if it is global.
 */
struct xml_particle {
    const char *namespace_uri, *name;
    const struct xml_type *type;
    enum xml_occurs occurs;
};

/* Lists end with a row of zeros. A type with neither children nor a value must be empty. */
struct xml_type {
    const struct xml_particle *children;
    enum {
        XML_SEQUENCE,
        XML_REPEATED_SEQUENCE,
        XML_ANY_ORDER,
        XML_AT_LEAST_ONE, /* in any order */
    } model;
    const struct xml_simple_type *value;
    bool has_default; /* so it may be empty */
    const struct xml_attribute_rule *attributes;
    bool any_attribute;
};

/* The row of `particles` that names this element, or NULL. */
const struct xml_particle *xml_find_particle(const struct xml_particle *particles,
                                             const xmlNode *element);

/* The caller fills in the first three, and releases `ids`. */
struct xml_validator {
    const struct xml_file *file;
    const struct xml_particle *globals; /* the elements that are known wherever they stand */
    struct error *error;
    struct map ids;
};

/* Checks an element and all that it holds, as far as the first fault. */
bool xml_validate(struct xml_validator *validator, const xmlNode *element,
                  const struct xml_type *type);

#endif
