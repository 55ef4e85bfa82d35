/*
 * Where the markup of UTF-8 XML lies in its bytes, which a parser's tree does not tell. It checks
 * nothing, and gets to the end of any text. Views are of that text.
 */
#ifndef MMTEL_XML_TOKEN_H
#define MMTEL_XML_TOKEN_H

#include "base/span.h"

enum xml_token_kind {
    XML_TOKEN_TEXT,
    XML_TOKEN_START_TAG,
    XML_TOKEN_EMPTY_TAG,
    XML_TOKEN_END_TAG,
    XML_TOKEN_DOCTYPE,
    XML_TOKEN_OTHER, /* a comment, a CDATA section or a processing instruction */
};

struct xml_token {
    enum xml_token_kind kind;
    span bytes;
};

/* Takes the next token. False at the end. */
bool xml_cut_token(span *rest, struct xml_token *token);

/* The name in a tag, with its prefix. */
span xml_tag_name(span tag);

/* What follows the name in a tag or in the XML declaration, for xml_cut_attribute(). */
span xml_tag_attributes(span tag);

struct xml_token_attribute {
    span whole;  /* with the white space before it */
    span name;   /* with its prefix */
    span quoted; /* the value with its quotes */
};

/* Takes the next attribute. False, with `rest` unchanged, if there is none. */
bool xml_cut_attribute(span *rest, struct xml_token_attribute *attribute);

/* What is between the quotes. */
static inline span xml_unquote(span quoted)
{
    return (span){quoted.ptr + 1, quoted.len - 2};
}

/* The line of `text`, counted from 1, that holds `at`. */
size_t xml_line_at(span text, const char *at);

#endif
