#include "xml/read.h"

#include "base/bounds.h"
#include "xml/encoding.h"
#include "xml/libxml2.h"
#include "xml/token.h"

/* Counts for our limits, which keep libxml2 from quadratic time on names and attributes. */
struct xml_nesting {
    size_t nodes, depth;
    size_t bindings[MAX_XML_DEPTH + 1]; /* the namespace declarations in scope at each depth */
};

static bool enter_tag(struct xml_nesting *nesting, span tag, struct error *error)
{
    size_t attributes = 0, bindings = nesting->bindings[nesting->depth];
    span rest = xml_tag_attributes(tag);
    for (struct xml_token_attribute attribute; xml_cut_attribute(&rest, &attribute); attributes++)
        bindings += span_starts(attribute.name, "xmlns");
    nesting->nodes += attributes;
    if (nesting->depth == MAX_XML_DEPTH)
        return fail(error, "elements nest more than %d deep", MAX_XML_DEPTH);
    if (attributes > MAX_XML_ATTRIBUTES)
        return fail(error, "more than %d attributes", MAX_XML_ATTRIBUTES);
    nesting->bindings[++nesting->depth] = bindings;
    return bindings <= MAX_XML_BINDINGS ||
           fail(error, "more than %d namespaces in scope", MAX_XML_BINDINGS);
}

static bool check_token(struct xml_nesting *nesting, const struct xml_token *token,
                        struct error *error)
{
    const bool is_empty = token->kind == XML_TOKEN_EMPTY_TAG;
    if (token->kind == XML_TOKEN_DOCTYPE)
        return fail(error, "a DOCTYPE is not accepted; take it out");
    if (span_chr(token->bytes, '\0')) /* which libxml2 may take for the end */
        return fail(error, "not well-formed XML: a NUL byte");
    if ((is_empty || token->kind == XML_TOKEN_START_TAG) &&
        !enter_tag(nesting, token->bytes, error))
        return false;
    if ((is_empty || token->kind == XML_TOKEN_END_TAG) && nesting->depth > 0)
        nesting->depth--;
    nesting->nodes += token->kind != XML_TOKEN_TEXT && token->kind != XML_TOKEN_END_TAG;
    return nesting->nodes <= MAX_XML_NODES ||
           fail(error, "more than %d elements and attributes", MAX_XML_NODES);
}

static bool check_limits(span text, size_t first_line, struct error *error)
{
    struct xml_nesting nesting = {0};
    struct error cause;
    span rest = text;
    for (struct xml_token token; xml_cut_token(&rest, &token);)
        if (!check_token(&nesting, &token, &cause))
            return fail(error, "line %zu: %s", first_line - 1 + xml_line_at(text, token.bytes.ptr),
                        cause.text);
    return text.len > 0 || fail(error, "line %zu: not well-formed XML: it is empty", first_line);
}

struct xml_parse_state {
    size_t first_line;
    struct error *error;
    bool failed;
};

/* Keeps the first error of the parser, since later ones only follow from it. */
static void note_error(void *context, xmlError *report)
{
    xmlParserCtxt *parser = context;
    struct xml_parse_state *parse = parser->_private;
    /* A namespace name is only ever compared, so it need not be a URI. */
    if (parse->failed || report->level < XML_ERR_ERROR || report->code == XML_WAR_NS_URI)
        return;
    if (report->code == XML_ERR_NO_MEMORY)
        mem_exhausted();
    span message = span_of(report->message);
    const span cause = span_trim(span_cut_line(&message));
    const size_t line = parse->first_line + (report->line > 0 ? (size_t)report->line - 1 : 0);
    fail(parse->error, "line %zu: not well-formed XML: %.*s", line, SPAN_ARG(cause));
    parse->failed = true;
    /* What xmlStopParser() does, short of freeing input that our caller still points into. */
    parser->instate = XML_PARSER_EOF;
    parser->disableSAX = 1;
}

bool xml_check_size(span bytes, struct error *error)
{
    return bytes.len <= MAX_XML_SIZE ||
           fail(error, "the XML is larger than the limit of %d MiB", MAX_XML_SIZE >> 20);
}

xmlDoc *xml_parse(span text, size_t first_line, struct error *error)
{
    if (!xml_check_size(text, error) || !check_limits(text, first_line, error))
        return NULL;
    xmlParserCtxt *parser = libxml2()->xmlNewParserCtxt();
    if (!parser)
        mem_exhausted();
    struct xml_parse_state parse = {.first_line = first_line, .error = error};
    parser->_private = &parse;
    /* The cast serves both sides of libxml2 2.12, which made the report const. */
    parser->sax->serror = (xmlStructuredErrorFunc)note_error;
    xmlDoc *document = libxml2()->xmlCtxtReadMemory(parser, text.ptr, (int)text.len, NULL, "UTF-8",
                                                    XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    libxml2()->xmlFreeParserCtxt(parser);
    if (document && !parse.failed)
        return document;
    if (!parse.failed)
        fail(error, "line %zu: not well-formed XML", first_line);
    xml_free(document);
    return NULL;
}

xmlDoc *xml_read(span bytes, struct error *error)
{
    struct xml_encoding encoding;
    struct buf text = {0};
    xmlDoc *document = NULL;
    if (xml_check_size(bytes, error) && xml_decode(bytes, &encoding, &text, error))
        document = xml_parse(buf_span(&text), 1, error);
    buf_free(&text);
    return document;
}

void xml_free(xmlDoc *document)
{
    if (document)
        libxml2()->xmlFreeDoc(document);
}

const xmlNode *xml_root(const xmlDoc *document)
{
    return libxml2()->xmlDocGetRootElement(document);
}

bool xml_is_ncname(const char *name)
{
    return libxml2()->xmlValidateNCName((const xmlChar *)name, 0) == 0;
}

bool xml_is_in(const xmlNode *node, const char *namespace_uri)
{
    if (!node || node->type != XML_ELEMENT_NODE)
        return false;
    return span_is(xml_namespace(node), namespace_uri);
}

bool xml_is(const xmlNode *node, const char *namespace_uri, const char *name)
{
    return xml_is_in(node, namespace_uri) && strcmp(xml_name(node), name) == 0;
}

static const xmlNode *first_like(const xmlNode *node, const char *namespace_uri, const char *name)
{
    while (node && !xml_is(node, namespace_uri, name))
        node = node->next;
    return node;
}

const xmlNode *xml_child(const xmlNode *parent, const char *namespace_uri, const char *name)
{
    return parent ? first_like(parent->children, namespace_uri, name) : NULL;
}

const xmlNode *xml_next_like(const xmlNode *element)
{
    return first_like(element->next, xml_namespace(element).ptr, xml_name(element));
}

static const xmlNode *first_element(const xmlNode *node)
{
    while (node && node->type != XML_ELEMENT_NODE)
        node = node->next;
    return node;
}

const xmlNode *xml_first_element(const xmlNode *parent)
{
    return parent ? first_element(parent->children) : NULL;
}

const xmlNode *xml_next_element(const xmlNode *element)
{
    return first_element(element->next);
}

const xmlNode *xml_walk(const xmlNode *element, const xmlNode *top)
{
    const xmlNode *next = xml_first_element(element);
    for (; !next && element != top; element = element->parent)
        next = xml_next_element(element);
    return next;
}

span xml_characters(struct arena *arena, const xmlNode *element)
{
    const xmlNode *first = element->children;
    if (!first)
        return SPAN("");
    if (!first->next && first->type == XML_TEXT_NODE)
        return xml_span(first->content);
    struct buf text = {0};
    for (const xmlNode *node = first; node; node = node->next)
        if (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE)
            buf_add(&text, xml_span(node->content));
    const span copy = arena_copy(arena, buf_span(&text));
    buf_free(&text);
    return copy;
}

const xmlAttr *xml_find_attribute(const xmlNode *element, span namespace_uri, span name)
{
    for (const xmlAttr *at = element ? element->properties : NULL; at; at = at->next)
        if (span_equal(xml_span(at->name), name) &&
            span_equal(at->ns ? xml_span(at->ns->href) : NO_SPAN, namespace_uri))
            return at;
    return NULL;
}

/* Without a DTD the value is one text node, or none if it is empty. */
span xml_value(const xmlAttr *attribute)
{
    if (!attribute)
        return NO_SPAN;
    return attribute->children ? xml_span(attribute->children->content) : SPAN("");
}

span xml_attribute_view(const xmlNode *element, const char *name)
{
    return xml_value(xml_find_attribute(element, NO_SPAN, span_of(name)));
}

span xml_attribute(struct arena *arena, const xmlNode *element, const char *name)
{
    return arena_copy(arena, xml_attribute_view(element, name));
}

bool xml_parse_boolean(span text, bool *value)
{
    text = span_trim(text);
    *value = span_is(text, "true") || span_is(text, "1");
    return *value || span_is(text, "false") || span_is(text, "0");
}
