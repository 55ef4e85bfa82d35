#include "base/escape.h"

size_t utf8_decode(span bytes, uint32_t *character)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes.len == 0)
        return 0;
    const unsigned char lead = (unsigned char)bytes.ptr[0];
    if (lead < 0x80) {
        *character = lead;
        return 1;
    }
    const size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc0 || lead > 0xf4 || bytes.len < length)
        return 0;
    uint32_t value = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        const unsigned char next = (unsigned char)bytes.ptr[i];
        if ((next & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (next & 0x3fU);
    }
    if (value < smallest[length] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff))
        return 0;
    *character = value;
    return length;
}

void utf8_encode(struct buf *out, uint32_t character)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned following = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    buf_add_char(out, (char)(leads[following] | character >> 6 * following));
    while (following--)
        buf_add_char(out, (char)(0x80 | (character >> 6 * following & 0x3f)));
}

bool utf8_is_valid(span bytes)
{
    uint32_t character;
    for (size_t length; (length = utf8_decode(bytes, &character)) > 0;)
        bytes = span_skip(bytes, length);
    return bytes.len == 0;
}

bool utf8_is_ascii(span bytes)
{
    uint64_t bits = 0, word;
    for (; bytes.len >= sizeof word; bytes = span_skip(bytes, sizeof word)) {
        memcpy(&word, bytes.ptr, sizeof word);
        bits |= word;
    }
    for (size_t i = 0; i < bytes.len; i++)
        bits |= (unsigned char)bytes.ptr[i];
    return !(bits & 0x8080808080808080);
}

/* The main blocks of Unicode's East Asian Width property, without a locale's help. */
static size_t character_width(uint32_t c)
{
    static const uint32_t wide[][2] = {{0x1100, 0x115f},  {0x2e80, 0xa4cf}, {0xac00, 0xd7a3},
                                       {0xf900, 0xfaff},  {0xff00, 0xff60}, {0x1f300, 0x1faff},
                                       {0x20000, 0x3fffd}};
    if (c >= 0x300 && c <= 0x36f)
        return 0;
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (c >= wide[i][0] && c <= wide[i][1])
            return 2;
    return 1;
}

size_t utf8_width(span text)
{
    size_t width = 0;
    uint32_t character;
    for (size_t length; (length = utf8_decode(text, &character)) > 0;
         text = span_skip(text, length))
        width += character_width(character);
    return width;
}

static bool is_harmless(uint32_t c)
{
    const bool control = c < 0x20 || (c >= 0x7f && c < 0xa0);
    const bool reorders = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    return !control && !reorders && c != 0xfffe && c != 0xffff;
}

/* Copies the leading run of printable ASCII that holds none of the markup characters. */
static span copy_plain(struct buf *out, span bytes)
{
    static const bool is_markup['~' + 1] = {
        ['"'] = true, ['\\'] = true, ['<'] = true, ['>'] = true, ['&'] = true, ['\''] = true};
    size_t length = 0;
    for (; length < bytes.len; length++) {
        const unsigned char c = (unsigned char)bytes.ptr[length];
        if (c < ' ' || c > '~' || is_markup[c])
            break;
    }
    buf_add(out, span_head(bytes, length));
    return span_skip(bytes, length);
}

void escape_json(struct buf *out, span bytes)
{
    static const char *const short_forms[] = {
        ['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", ['"'] = "\\\"", ['\\'] = "\\\\"};
    buf_add_char(out, '"');
    while ((bytes = copy_plain(out, bytes)).len) {
        uint32_t character = (unsigned char)bytes.ptr[0];
        const size_t length = utf8_decode(bytes, &character);
        if (character < COUNT_OF(short_forms) && short_forms[character])
            buf_add_string(out, short_forms[character]);
        else if (is_harmless(character))
            utf8_encode(out, character);
        else
            buf_printf(out, "\\u%04x", character);
        bytes = span_skip(bytes, length ? length : 1);
    }
    buf_add_char(out, '"');
}

static void escape_for_display(struct buf *out, span bytes, bool markup)
{
    static const char *const entities[] = {
        ['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;", ['<'] = "&lt;", ['>'] = "&gt;"};
    while ((bytes = copy_plain(out, bytes)).len) {
        uint32_t character = 0;
        size_t length = utf8_decode(bytes, &character);
        if (!is_harmless(character)) {
            buf_printf(out, "\\x%02x", (unsigned char)bytes.ptr[0]);
            length = 1;
        } else if (markup && character < COUNT_OF(entities) && entities[character]) {
            buf_add_string(out, entities[character]);
        } else {
            buf_add(out, span_head(bytes, length));
        }
        bytes = span_skip(bytes, length);
    }
}

void escape_visible(struct buf *out, span bytes)
{
    escape_for_display(out, bytes, false);
}

void escape_markup(struct buf *out, span bytes)
{
    escape_for_display(out, bytes, true);
}

void escape_base64(struct buf *out, span bytes)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (; bytes.len; bytes = span_skip(bytes, 3)) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (i < bytes.len ? (unsigned char)bytes.ptr[i] : 0U);
        for (size_t i = 0; i < 4; i++)
            buf_add_char(out, (char)(i <= bytes.len ? alphabet[group >> (18 - 6 * i) & 63] : '='));
    }
}

void percent_encode(struct buf *out, span bytes, const char *spared)
{
    for (size_t i = 0; i < bytes.len; i++) {
        if (is_alnum(bytes.ptr[i]) || is_one_of(bytes.ptr[i], spared))
            buf_add_char(out, bytes.ptr[i]);
        else
            buf_printf(out, "%%%02X", (unsigned char)bytes.ptr[i]);
    }
}

bool percent_decode(struct buf *out, span text)
{
    bool well_formed = true;
    while (text.len) {
        bool escaped;
        const bool percent = text.ptr[0] == '%';
        buf_add_char(out, percent_cut(&text, &escaped));
        well_formed = well_formed && (escaped || !percent);
    }
    return well_formed;
}
