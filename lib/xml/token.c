#include "xml/token.h"

#include "base/mem.h"

/* A tag ends at the first ">" outside quotes. No "<" can be in it, so a broken one ends there. */
static size_t tag_length(span text)
{
    char quote = 0;
    for (size_t i = 1; i < text.len; i++) {
        const char c = text.ptr[i];
        if (c == '<')
            return i;
        if (c == '>' && !quote)
            return i + 1;
        if (c == quote)
            quote = 0;
        else if (!quote && is_one_of(c, "\"'"))
            quote = c;
    }
    return text.len;
}

static struct xml_token markup_at(span text)
{
    static const struct {
        const char *opening, *closing;
    } brackets[] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};

    for (size_t i = 0; i < COUNT_OF(brackets); i++) {
        if (!span_starts(text, brackets[i].opening))
            continue;
        const span closing = span_of(brackets[i].closing);
        const char *at = span_find(span_skip(text, strlen(brackets[i].opening)), closing);
        return (struct xml_token){XML_TOKEN_OTHER,
                                  at ? span_between(text.ptr, at + closing.len) : text};
    }
    const span tag = span_head(text, tag_length(text));
    if (span_starts(tag, "<!DOCTYPE"))
        return (struct xml_token){XML_TOKEN_DOCTYPE, tag};
    if (span_starts(tag, "</"))
        return (struct xml_token){XML_TOKEN_END_TAG, tag};
    return (struct xml_token){span_ends(tag, "/>") ? XML_TOKEN_EMPTY_TAG : XML_TOKEN_START_TAG,
                              tag};
}

bool xml_cut_token(span *rest, struct xml_token *token)
{
    if (rest->len == 0)
        return false;
    const char *markup = span_chr(*rest, '<');
    if (markup == rest->ptr)
        *token = markup_at(*rest);
    else
        *token =
            (struct xml_token){XML_TOKEN_TEXT, markup ? span_between(rest->ptr, markup) : *rest};
    *rest = span_skip(*rest, token->bytes.len);
    return true;
}

static span name_at(span text)
{
    size_t length = 0;
    while (length < text.len && !is_one_of(text.ptr[length], " \t\r\n=/>"))
        length++;
    return span_head(text, length);
}

span xml_tag_name(span tag)
{
    return name_at(span_skip(tag, span_starts(tag, "</") ? 2 : 1));
}

span xml_tag_attributes(span tag)
{
    return span_between(span_end(xml_tag_name(tag)), span_end(tag));
}

bool xml_cut_attribute(span *rest, struct xml_token_attribute *attribute)
{
    span text = span_trim_start(*rest);
    const span name = name_at(text);
    text = span_trim_start(span_skip(text, name.len));
    if (name.len == 0 || !span_starts(text, "="))
        return false;
    text = span_trim_start(span_skip(text, 1));
    if (text.len == 0 || !is_one_of(text.ptr[0], "\"'"))
        return false;
    const char *closing = span_chr(span_skip(text, 1), text.ptr[0]);
    if (!closing)
        return false;
    *attribute = (struct xml_token_attribute){
        .whole = span_between(rest->ptr, closing + 1),
        .name = name,
        .quoted = span_between(text.ptr, closing + 1),
    };
    *rest = span_skip(*rest, attribute->whole.len);
    return true;
}

size_t xml_line_at(span text, const char *at)
{
    size_t line = 1;
    for (const char *c = text.ptr; c < at; c++)
        line += *c == '\n';
    return line;
}
