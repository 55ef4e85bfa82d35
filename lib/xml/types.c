/* The built-in types of xml/validate.h. libxml2 knows their finer points. */
#include <libxml/xmlschemastypes.h>

#include "xml/validate.h"

static bool is_builtin(xmlSchemaValType type, span value)
{
    struct buf text = {0};
    buf_add(&text, span_trim(value));
    const int verdict = xmlSchemaValidatePredefinedType(xmlSchemaGetBuiltInType(type),
                                                        (const xmlChar *)buf_string(&text), NULL);
    buf_free(&text);
    return verdict == 0;
}

static bool is_boolean(span value)
{
    bool ignored;
    return xml_parse_boolean(value, &ignored);
}

static bool is_any_uri(span value)
{
    return is_builtin(XML_SCHEMAS_ANYURI, value);
}

static bool is_date_time(span value)
{
    return is_builtin(XML_SCHEMAS_DATETIME, value);
}

static bool is_name(span value)
{
    return is_builtin(XML_SCHEMAS_NCNAME, value);
}

const struct xml_simple_type xml_string = {.wanted = "text"};
const struct xml_simple_type xml_boolean = {is_boolean, "true, false, 1 or 0", false};
const struct xml_simple_type xml_any_uri = {is_any_uri, "a URI", false};
const struct xml_simple_type xml_date_time = {is_date_time, "a time such as 2026-09-21T14:13:20Z",
                                              false};
const struct xml_simple_type xml_id = {
    is_name, "a name that starts with a letter and has no space or colon", true};
