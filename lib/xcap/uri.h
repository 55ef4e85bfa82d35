/* An XCAP URI taken apart (RFC 4825 6). It owns its views, and starts as zeros. */
#ifndef MMTEL_XCAP_URI_H
#define MMTEL_XCAP_URI_H

#include "xcap/http.h"
#include "xml/read.h"

#define SIMSERVS_AUID "simservs.ngn.etsi.org"
#define CAPS_NAMESPACE "urn:ietf:params:xml:ns:xcap-caps"

enum { MAX_XCAP_BINDINGS = 32 };

struct xcap_name {
    span prefix, namespace_uri; /* absent if it has none */
    span local;                 /* "*" for any element */
};

struct xcap_step {
    span written;
    struct xcap_name name;
    bool has_position;
    uint64_t position;
    struct xcap_name attribute; /* `local` is absent if none is tested */
    span value;                 /* of the attribute */
    span text;                  /* of our own test [.="text"]; or absent */
};

enum xcap_node { XCAP_DOCUMENT, XCAP_ELEMENT, XCAP_ATTRIBUTE, XCAP_NAMESPACES };

struct xcap_uri {
    span user; /* absent for the document of capabilities (12) */
    const char *default_namespace;
    enum xcap_node node;
    struct xcap_step steps[MAX_XML_DEPTH];
    size_t step_count;
    struct xcap_name attribute;
    struct xcap_name bindings[MAX_XCAP_BINDINGS]; /* of the query, with no `local` */
    size_t binding_count;
    struct arena arena;
};

/* Takes a request's target, under any XCAP root. If it fails, `refusal` is the response. */
bool xcap_uri_parse(struct xcap_uri *uri, span target, struct http_response *refusal);
void xcap_uri_free(struct xcap_uri *uri);

/* Reads an AttValue, quotes included, into a copy of what it means. Absent if it is none. */
span xcap_attribute_value(struct arena *arena, span quoted);

#endif
