#include "text/pattern.h"

static span cut_run(span *text, bool (*belongs)(char))
{
    size_t length = 0;
    while (length < text->len && belongs(text->ptr[length]))
        length++;
    const span taken = span_head(*text, length);
    *text = span_skip(*text, length);
    return taken;
}

static bool is_address_char(char c)
{
    return is_alnum(c) || is_one_of(c, ".:[]-_%*");
}

/* Punctuation that ends the run is the banner's. */
static span cut_address(span *text)
{
    span rest = *text, word = cut_run(&rest, is_address_char);
    while (word.len && is_one_of(span_end(word)[-1], ":]"))
        word.len--;
    *text = span_skip(*text, word.len);
    return word;
}

/* Logs bracket IPv4 as well, and give IPv6 a zone. A host that was masked becomes a name. */
static bool parse_host(span host, uint16_t port, struct endpoint *end)
{
    if (span_starts(host, "[") && span_ends(host, "]"))
        host = span_head(span_skip(host, 1), host.len - 2);
    if (!endpoint_parse(span_cut(&host, '%'), end))
        return false;
    if (end->kind == ENDPOINT_IPV4 || end->kind == ENDPOINT_IPV6)
        end->port = port;
    return true;
}

static bool parse_port(span text, uint16_t *port)
{
    uint64_t number = 0;
    text = span_skip(text, span_starts(text, "["));
    if (span_is(text, "sip") || span_is(text, "sip-tls"))
        number = span_is(text, "sip") ? 5060 : 5061;
    else if (!span_to_number(text, UINT16_MAX, &number))
        return false;
    *port = (uint16_t)number;
    return true;
}

static bool cut_end(span *text, char separator, struct endpoint *end)
{
    const span word = cut_address(text);
    size_t after = word.len;
    while (after > 0 && word.ptr[after - 1] != separator)
        after--;
    uint16_t port = 0;
    return after > 1 && parse_port(span_skip(word, after), &port) &&
           parse_host(span_head(word, after - 1), port, end);
}

static bool cut_port(span *text, struct endpoint *end)
{
    uint16_t port = 0;
    if (!parse_port(cut_run(text, is_digit), &port))
        return false;
    if (end->kind == ENDPOINT_IPV4 || end->kind == ENDPOINT_IPV6)
        end->port = port;
    return true;
}

static bool cut_fact(span *text, char letter, struct facts *facts)
{
    struct envelope *envelope = &facts->envelope;
    struct endpoint *end = is_one_of(letter, "sSap") ? &envelope->from : &envelope->to;
    switch (letter) {
    case 't':
        return transport_parse(cut_run(text, is_alpha), &envelope->transport);
    case 'n':
        return span_to_number(cut_run(text, is_digit), UINT32_MAX, &facts->size);
    case 'f':
        return span_to_number(cut_run(text, is_digit), UINT64_MAX, &envelope->frame);
    case 's':
    case 'd':
        return cut_end(text, ':', end);
    case 'S':
    case 'D':
        return cut_end(text, '.', end);
    case 'a':
    case 'b':
        return parse_host(cut_run(text, is_address_char), 0, end);
    case 'p':
    case 'q':
        return cut_port(text, end);
    default:
        return cut_run(text, is_digit).len > 0;
    }
}

/* Matches up to the next star, and returns the pattern from there on; NULL if it does not match. */
static const char *cut_stretch(const char *pattern, span *text, struct facts *facts)
{
    for (; *pattern && *pattern != '*'; pattern++) {
        bool matched;
        if (*pattern == '%') {
            matched = cut_fact(text, *++pattern, facts);
        } else if (*pattern == ' ') {
            matched = cut_run(text, is_blank).len > 0;
        } else if (*pattern == '$') {
            matched = text->len == 0;
        } else {
            matched = text->len && text->ptr[0] == *pattern;
            *text = span_skip(*text, 1);
        }
        if (!matched)
            return NULL;
    }
    return pattern;
}

static const char *find_stretch(const char *pattern, span *text, struct facts *facts)
{
    const bool literal = *pattern != '%' && *pattern != ' ';
    for (span from = *text; from.len; from = span_skip(from, 1)) {
        const char *at = literal ? span_chr(from, *pattern) : from.ptr;
        if (!at)
            break;
        from = span_between(at, span_end(from));
        if (at > text->ptr && is_alnum(at[-1]) && is_alnum(*at))
            continue;
        span rest = from;
        const char *after = cut_stretch(pattern, &rest, facts);
        if (after) {
            *text = rest;
            return after;
        }
    }
    return NULL;
}

/* Most lines of a log are chatter, and are not worth trying for an address at every word. */
static bool has_first_word(const char *pattern, span line)
{
    while (*pattern == '%' || *pattern == ' ' || *pattern == '*' || *pattern == '^')
        pattern += *pattern == '%' ? 2 : 1;
    for (const char *at; (at = span_chr(line, *pattern));) {
        line = span_between(at + 1, span_end(line));
        size_t same = 0;
        while (same < line.len && pattern[same + 1] && line.ptr[same] == pattern[same + 1])
            same++;
        if (!pattern[same + 1] || is_one_of(pattern[same + 1], "* %$"))
            return true;
    }
    return false;
}

bool pattern_match(const char *pattern, span line, struct facts *facts)
{
    enum { LONGEST_BANNER = 512 };
    line = span_head(span_trim(line), LONGEST_BANNER);
    if (!has_first_word(pattern, line))
        return false;
    struct facts found = *facts;
    pattern = *pattern == '^' ? cut_stretch(pattern + 1, &line, &found)
                              : find_stretch(pattern, &line, &found);
    while (pattern && *pattern)
        pattern = find_stretch(pattern + 1, &line, &found);
    if (pattern)
        *facts = found;
    return pattern != NULL;
}
