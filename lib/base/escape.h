/*
 * Untrusted bytes written as text. Whatever goes in, valid UTF-8 comes out, and nothing in it acts
 * as markup or as a terminal control.
 */
#ifndef MMTEL_BASE_ESCAPE_H
#define MMTEL_BASE_ESCAPE_H

#include "base/buf.h"

/* The length of the UTF-8 character that starts `bytes`, or 0 if it is not well formed. */
size_t utf8_decode(span bytes, uint32_t *character);
void utf8_encode(struct buf *out, uint32_t character);
bool utf8_is_valid(span bytes);
bool utf8_is_ascii(span bytes);

/* The columns that valid UTF-8 takes on a terminal. */
size_t utf8_width(span text);

/* A JSON string with its quotes. A byte that is not UTF-8 is read as Latin-1. */
void escape_json(struct buf *out, span bytes);

/* One line for a person. Controls, direction overrides and bytes that are not UTF-8 become \xNN. */
void escape_visible(struct buf *out, span bytes);

/* As escape_visible(), and fit for the content or an attribute of XML and HTML. */
void escape_markup(struct buf *out, span bytes);

/* RFC 4648 4. */
void escape_base64(struct buf *out, span bytes);

/* RFC 3986 2.1. Encoding spares letters, digits and the characters of `spared`. */
void percent_encode(struct buf *out, span bytes, const char *spared);

/* Takes one character from `text`, which must not be empty, and decodes it if it is an escape. */
static inline char percent_cut(span *text, bool *escaped)
{
    char c = text->ptr[0];
    *escaped = c == '%' && text->len >= 3 && hex_digit_value(text->ptr[1]) >= 0 &&
               hex_digit_value(text->ptr[2]) >= 0;
    if (*escaped)
        c = (char)(hex_digit_value(text->ptr[1]) * 16 + hex_digit_value(text->ptr[2]));
    *text = span_skip(*text, *escaped ? 3 : 1);
    return c;
}

/* False if a % lacks its two digits; it is then copied as it stands. */
bool percent_decode(struct buf *out, span text);

#endif
