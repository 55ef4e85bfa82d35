#include "sip/scan.h"

#define TWO(c) [(c)] = true, [(c) + 1] = true
#define TEN(c) TWO(c), TWO((c) + 2), TWO((c) + 4), TWO((c) + 6), TWO((c) + 8)
#define ALPHABET(c) TEN(c), TEN((c) + 10), TWO((c) + 20), TWO((c) + 22), TWO((c) + 24)

const bool sip_token_chars[256] = {
    ALPHABET('a'), ALPHABET('A'), TEN('0'),     ['-'] = true, ['.'] = true,
    ['!'] = true,  ['%'] = true,  ['*'] = true, ['_'] = true, ['+'] = true,
    ['`'] = true,  ['\''] = true, ['~'] = true,
};

span sip_cut_token(span *rest)
{
    const span from = span_trim_start(*rest);
    size_t length = 0;
    while (length < from.len && sip_is_token_char(from.ptr[length]))
        length++;
    *rest = span_skip(from, length);
    return span_head(from, length);
}

bool sip_is_token(span text)
{
    const size_t length = text.len;
    return length > 0 && sip_cut_token(&text).len == length;
}

bool sip_cut_mark(span *rest, char mark)
{
    const span from = span_trim_start(*rest);
    if (from.len == 0 || from.ptr[0] != mark)
        return false;
    *rest = span_skip(from, 1);
    return true;
}

size_t sip_quoted_length(span text)
{
    if (text.len == 0 || text.ptr[0] != '"')
        return 0;
    for (const char *quote = text.ptr;
         (quote = span_chr(span_between(quote + 1, span_end(text)), '"'));) {
        const char *escapes = quote;
        while (escapes[-1] == '\\')
            escapes--;
        if ((quote - escapes) % 2 == 0)
            return (size_t)(quote - text.ptr) + 1;
    }
    return 0;
}

span sip_unquote(span text)
{
    return text.len && sip_quoted_length(text) == text.len ? (span){text.ptr + 1, text.len - 2}
                                                           : text;
}

/* How much of `text`, which starts with a quote or a bracket, is enclosed. An open one takes all.
 */
static size_t enclosed_length(span text)
{
    if (text.ptr[0] == '"') {
        const size_t length = sip_quoted_length(text);
        return length ? length : text.len;
    }
    const char *close = span_chr(text, '>');
    return close ? (size_t)(close - text.ptr) + 1 : text.len;
}

span sip_cut_first_item(span *rest, char separator)
{
    size_t length = 0;
    while (length < rest->len && rest->ptr[length] != separator) {
        const char c = rest->ptr[length];
        length += c == '"' || c == '<' ? enclosed_length(span_skip(*rest, length)) : 1;
    }
    const span item = span_trim(span_head(*rest, length));
    *rest = span_skip(*rest, length + 1);
    return item;
}

bool sip_cut_param(span *rest, struct sip_param *param)
{
    span item = NO_SPAN;
    while (item.len == 0 && rest->len)
        item = sip_cut_item(rest, ';');
    if (item.len == 0)
        return false;
    const char *equals = span_chr(item, '=');
    param->name = equals ? span_trim_end(span_between(item.ptr, equals)) : item;
    param->value = equals ? span_trim_start(span_between(equals + 1, span_end(item))) : NO_SPAN;
    return true;
}

span sip_param(span params, const char *name)
{
    struct sip_param param;
    span value = NO_SPAN;
    while (sip_cut_param(&params, &param))
        if (span_is_nocase(param.name, name))
            value = param.value.ptr ? sip_unquote(param.value) : (span){span_end(param.name), 0};
    return value;
}

span sip_before_params(span value)
{
    return sip_cut_item(&value, ';');
}

span sip_params_of(span value)
{
    sip_cut_item(&value, ';');
    return value;
}

void sip_unfold(struct buf *out, span value)
{
    while (span_chr(value, '\n')) {
        buf_add(out, span_trim_end(span_cut(&value, '\n')));
        buf_add_char(out, ' ');
        value = span_trim_start(value);
    }
    buf_add(out, value);
}
