#include "xml/file.h"

#include "xml/libxml2.h"
#include "xml/token.h"
#include "xml/unwrap.h"

/* In a well-formed document with no entities, start tags and elements come in the same order. */
static void find_places(struct xml_file *file)
{
    xmlNode *next = libxml2()->xmlDocGetRootElement(file->tree);
    xmlNode *open = NULL;
    span rest = buf_span(&file->text);
    for (struct xml_token token; xml_cut_token(&rest, &token);) {
        if (next && (token.kind == XML_TOKEN_START_TAG || token.kind == XML_TOKEN_EMPTY_TAG)) {
            struct xml_place *place = arena_alloc(&file->arena, sizeof *place);
            place->whole = place->start_tag = token.bytes;
            place->characters = xml_characters(&file->arena, next);
            open = next;
            open->_private = place;
            next = libxml2()->xmlFirstElementChild(open);
        }
        if (open && token.kind == XML_TOKEN_END_TAG) {
            struct xml_place *place = open->_private;
            place->content = span_between(span_end(place->start_tag), token.bytes.ptr);
            place->whole = span_between(place->start_tag.ptr, span_end(token.bytes));
        }
        if (open && (token.kind == XML_TOKEN_END_TAG || token.kind == XML_TOKEN_EMPTY_TAG)) {
            next = libxml2()->xmlNextElementSibling(open);
            open = open == file->root ? NULL : open->parent;
        }
    }
}

static bool build_tree(struct xml_file *file, struct error *error)
{
    file->tree = xml_parse(buf_span(&file->text), file->first_line, error);
    if (!file->tree)
        return false;
    file->root = xml_root(file->tree);
    find_places(file);
    return true;
}

bool xml_file_parse(struct xml_file *file, span text, struct error *error)
{
    *file = (struct xml_file){.first_line = 1};
    buf_add(&file->text, text);
    return build_tree(file, error);
}

bool xml_file_read(struct xml_file *file, span bytes, struct error *error)
{
    struct buf decoded = {0};
    *file = (struct xml_file){.first_line = 1};
    bool ok = xml_check_size(bytes, error) && xml_decode(bytes, &file->encoding, &decoded, error);
    if (ok && span_trim(buf_span(&decoded)).len) {
        ok = xml_unwrap(buf_span(&decoded), &file->text, &file->first_line, error) &&
             build_tree(file, error);
        file->unwrapped = span_trim(buf_span(&file->text)).len < span_trim(buf_span(&decoded)).len;
    }
    buf_free(&decoded);
    return ok;
}

void xml_file_write(const struct xml_file *file, struct buf *out)
{
    xml_encode(&file->encoding, buf_span(&file->text), out);
}

void xml_file_free(struct xml_file *file)
{
    xml_free(file->tree);
    buf_free(&file->text);
    arena_free(&file->arena);
    *file = (struct xml_file){0};
}

bool xml_fail(const struct xml_file *file, const xmlNode *element, struct error *error,
              const char *format, ...)
{
    struct buf cause = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&cause, format, arguments);
    va_end(arguments);

    const span tag = xml_place(element)->start_tag;
    const size_t line = file->first_line - 1 + xml_line_at(buf_span(&file->text), tag.ptr);
    const span name = xml_excerpt(xml_tag_name(tag));
    fail(error, "line %zu: <%.*s>: %s", line, SPAN_ARG(name), buf_string(&cause));
    buf_free(&cause);
    return false;
}

bool xml_read_boolean(const struct xml_file *file, const xmlNode *element, span text, bool *value,
                      struct error *error)
{
    return !text.ptr || xml_parse_boolean(text, value) ||
           xml_fail(file, element, error, "\"%.*s\" is not true, false, 1 or 0",
                    SPAN_ARG(xml_excerpt(text)));
}
