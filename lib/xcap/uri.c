#include "xcap/uri.h"

#include "base/escape.h"
#include "config/simservs.h"
#include "xml/token.h"

span xcap_attribute_value(struct arena *arena, span quoted)
{
    if (quoted.len < 2 || !is_one_of(quoted.ptr[0], "\"'") ||
        span_chr(span_skip(quoted, 1), quoted.ptr[0]) != span_end(quoted) - 1)
        return NO_SPAN;
    struct error ignored;
    xmlDoc *document = xml_parse(arena_printf(arena, "<e a=%.*s/>", SPAN_ARG(quoted)), 1, &ignored);
    const span value = document ? xml_attribute(arena, xml_root(document), "a") : NO_SPAN;
    xml_free(document);
    return value;
}

static span decode(struct xcap_uri *uri, span text)
{
    struct buf decoded = {0};
    percent_decode(&decoded, text);
    const span copy = arena_copy(&uri->arena, buf_span(&decoded));
    buf_free(&decoded);
    return copy;
}

static bool is_ncname(struct xcap_uri *uri, span name)
{
    return name.len && span_trim(name).len == name.len &&
           xml_is_ncname(arena_copy(&uri->arena, name).ptr);
}

/* RFC 4825 6.4: a series of xmlns(prefix=uri), in which ^ escapes. Other schemes are ignored. */
static bool parse_bindings(struct xcap_uri *uri, span query, struct http_response *refusal)
{
    struct buf data = {0};
    while (query.len && uri->binding_count < MAX_XCAP_BINDINGS) {
        const span scheme = span_trim(span_cut(&query, '('));
        buf_clear(&data);
        for (size_t depth = 1; query.len && depth > 0; query = span_skip(query, 1)) {
            if (query.ptr[0] == '^' && query.len > 1)
                query = span_skip(query, 1);
            else if (is_one_of(query.ptr[0], "()"))
                depth = query.ptr[0] == '(' ? depth + 1 : depth - 1;
            if (depth > 0)
                buf_add_char(&data, query.ptr[0]);
        }
        span rest = arena_copy(&uri->arena, buf_span(&data));
        const span prefix = span_trim(span_cut(&rest, '='));
        if (span_ends(scheme, "xmlns") && is_ncname(uri, prefix) && rest.len)
            uri->bindings[uri->binding_count++] =
                (struct xcap_name){prefix, span_trim(rest), NO_SPAN};
    }
    buf_free(&data);
    return query.len == 0 || http_refuse(refusal, HTTP_BAD_REQUEST,
                                         "more than %d namespace bindings", MAX_XCAP_BINDINGS);
}

static bool parse_name(struct xcap_uri *uri, span text, struct xcap_name *name)
{
    name->local = text;
    if (span_chr(text, ':'))
        name->prefix = span_cut(&name->local, ':');
    return is_ncname(uri, name->local) && (!name->prefix.ptr || is_ncname(uri, name->prefix));
}

/* Takes what precedes the first `mark` outside quotes, and the mark. */
static span cut_unquoted(span *rest, char mark)
{
    size_t length = 0;
    for (char quote = 0; length < rest->len && (quote || rest->ptr[length] != mark); length++) {
        if (rest->ptr[length] == quote)
            quote = 0;
        else if (!quote && is_one_of(rest->ptr[length], "\"'"))
            quote = rest->ptr[length];
    }
    const span taken = span_head(*rest, length);
    *rest = span_skip(*rest, length + 1);
    return taken;
}

static bool parse_test(struct xcap_uri *uri, span test, struct xcap_step *step)
{
    const span subject = span_cut(&test, '=');
    const span value = xcap_attribute_value(&uri->arena, test);
    *(span_is(subject, ".") ? &step->text : &step->value) = value;
    return value.ptr &&
           (span_is(subject, ".") || (span_starts(subject, "@") &&
                                      parse_name(uri, span_skip(subject, 1), &step->attribute)));
}

/* (QName / "*") ["[" position "]"] ["[" test "]"] */
static bool parse_step(struct xcap_uri *uri, span text, struct xcap_step *step)
{
    const char *bracket = span_chr(text, '[');
    const span name = bracket ? span_between(text.ptr, bracket) : text;
    span rest = span_skip(text, name.len);
    *step = (struct xcap_step){.written = text, .name.local = name};
    if ((bracket && !span_ends(text, "]")) ||
        (!span_is(name, "*") && !parse_name(uri, name, &step->name)))
        return false;
    if (rest.len > 1 && is_digit(rest.ptr[1])) {
        step->has_position = true;
        if (!span_to_number(span_skip(span_cut(&rest, ']'), 1), UINT32_MAX, &step->position))
            return false;
    }
    return rest.len == 0 ||
           (rest.ptr[0] == '[' && parse_test(uri, span_skip(cut_unquoted(&rest, ']'), 1), step) &&
            rest.len == 0);
}

/* The last binding of a prefix is the one that counts. */
static bool resolve(const struct xcap_uri *uri, struct xcap_name *name,
                    const char *default_namespace, struct http_response *refusal)
{
    if (!name->prefix.ptr) {
        name->namespace_uri = span_of(default_namespace);
        return true;
    }
    if (span_is(name->prefix, "xml"))
        name->namespace_uri = xml_span(XML_XML_NAMESPACE);
    for (size_t i = 0; i < uri->binding_count; i++)
        if (span_equal(uri->bindings[i].prefix, name->prefix))
            name->namespace_uri = uri->bindings[i].namespace_uri;
    return name->namespace_uri.ptr ||
           http_refuse(refusal, HTTP_BAD_REQUEST, "no xmlns() in the query binds the prefix %.*s",
                       SPAN_ARG(name->prefix));
}

static bool parse_selector(struct xcap_uri *uri, span rest, struct http_response *refusal)
{
    uri->node = XCAP_ELEMENT;
    do {
        const span text = cut_unquoted(&rest, '/');
        const bool may_be_terminal = uri->step_count > 0 && rest.len == 0;
        if (may_be_terminal && span_is(text, "namespace::*")) {
            uri->node = XCAP_NAMESPACES;
            return true;
        }
        if (may_be_terminal && span_starts(text, "@") &&
            parse_name(uri, span_skip(text, 1), &uri->attribute)) {
            uri->node = XCAP_ATTRIBUTE;
            return resolve(uri, &uri->attribute, NULL, refusal);
        }
        if (uri->step_count == COUNT_OF(uri->steps))
            return http_refuse(refusal, HTTP_NOT_FOUND, "the selector has too many steps");
        struct xcap_step *step = &uri->steps[uri->step_count++];
        /* RFC 4825 8: what is not understood counts as an unknown extension. */
        if (!parse_step(uri, text, step))
            return http_refuse(refusal, HTTP_NOT_FOUND, "step %zu, %.*s, is not understood",
                               uri->step_count, SPAN_ARG(xml_excerpt(text)));
        if (!resolve(uri, &step->name, uri->default_namespace, refusal) ||
            !resolve(uri, &step->attribute, NULL, refusal))
            return false;
    } while (rest.len);
    return true;
}

/* The root may be anything, so the document is told by the last segments of its path. */
static bool parse_document(struct xcap_uri *uri, const span last[4], struct http_response *refusal)
{
    if (span_is(last[1], "xcap-caps") && span_is(last[2], "global") && span_is(last[3], "index")) {
        uri->default_namespace = CAPS_NAMESPACE;
        return true;
    }
    uri->default_namespace = SIMSERVS_NAMESPACE;
    uri->user = last[2];
    return (span_is(last[0], SIMSERVS_AUID) && span_is(last[1], "users") && last[2].len &&
            (span_is(last[3], "simservs.xml") || span_is(last[3], "simservs"))) ||
           http_refuse(refusal, HTTP_NOT_FOUND,
                       "the document is ROOT/" SIMSERVS_AUID "/users/USER/simservs.xml");
}

bool xcap_uri_parse(struct xcap_uri *uri, span target, struct http_response *refusal)
{
    struct buf decoded = {0};
    const bool is_sound = percent_decode(&decoded, target) && !span_chr(buf_span(&decoded), '\0') &&
                          utf8_is_valid(buf_span(&decoded));
    buf_free(&decoded);
    if (!is_sound)
        return http_refuse(refusal, HTTP_BAD_REQUEST,
                           "the target is not percent-encoded UTF-8 text");

    span path = span_cut(&target, '?');
    span last[4] = {0};
    while (path.len) {
        const span segment = decode(uri, span_cut(&path, '/'));
        if (span_is(segment, "~~"))
            return parse_document(uri, last, refusal) &&
                   parse_bindings(uri, decode(uri, target), refusal) &&
                   parse_selector(uri, decode(uri, path), refusal);
        memmove(last, last + 1, sizeof last - sizeof *last);
        last[COUNT_OF(last) - 1] = segment;
    }
    return parse_document(uri, last, refusal);
}

void xcap_uri_free(struct xcap_uri *uri)
{
    arena_free(&uri->arena);
}
