/* The functions of libxml2 that we use. See base/library/load.h. */
#ifndef MMTEL_XML_LIBXML2_H
#define MMTEL_XML_LIBXML2_H

#include <libxml/parserInternals.h>
#include <libxml/xmlschemas.h>

#include "base/library/load.h"

#define LIBXML2_FUNCTIONS(X)             \
    X(xmlCtxtReadMemory)                 \
    X(xmlDocGetRootElement)              \
    X(xmlFirstElementChild)              \
    X(xmlFreeDoc)                        \
    X(xmlFreeParserCtxt)                 \
    X(xmlGetExternalEntityLoader)        \
    X(xmlInitParser)                     \
    X(xmlNewParserCtxt)                  \
    X(xmlNewStringInputStream)           \
    X(xmlNextElementSibling)             \
    X(xmlSchemaFreeParserCtxt)           \
    X(xmlSchemaFreeValidCtxt)            \
    X(xmlSchemaNewParserCtxt)            \
    X(xmlSchemaNewValidCtxt)             \
    X(xmlSchemaParse)                    \
    X(xmlSchemaSetValidStructuredErrors) \
    X(xmlSchemaValidateOneElement)       \
    X(xmlSetExternalEntityLoader)        \
    X(xmlValidateNCName)

struct libxml2 {
    LIBXML2_FUNCTIONS(SHARED_MEMBER)
};

const struct libxml2 *libxml2(void);

#endif
