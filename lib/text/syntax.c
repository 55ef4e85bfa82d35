#include "text/syntax.h"

#include "sip/body/body.h"
#include "sip/scan.h"

static const char *const methods[] = {"INVITE",  "ACK",     "BYE",       "CANCEL", "PRACK",
                                      "UPDATE",  "OPTIONS", "REGISTER",  "NOTIFY", "REFER",
                                      "MESSAGE", "INFO",    "SUBSCRIBE", "PUBLISH"};

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

/* The length of the longest registered method that ends `word`. */
static size_t method_at_end(span word)
{
    size_t longest = 0;
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (span_ends(word, methods[i]) && strlen(methods[i]) > longest)
            longest = strlen(methods[i]);
    return longest;
}

static span cut_last_word(span *rest)
{
    const span text = span_trim_end(*rest);
    size_t start = text.len;
    while (start > 0 && !is_blank(text.ptr[start - 1]))
        start--;
    *rest = span_head(text, start);
    return span_skip(text, start);
}

static bool starts_with_version(span text)
{
    return text.len >= 7 && span_starts_nocase(text, "SIP/") && is_digit(text.ptr[4]) &&
           text.ptr[5] == '.' && is_digit(text.ptr[6]);
}

/* An extension method is any token, so it is told from a prefix by standing just before a URI. */
static const char *find_extension_method(span before_version)
{
    const span uri = cut_last_word(&before_version), word = cut_last_word(&before_version);
    size_t start = word.len;
    while (start > 0 && sip_is_token_char(word.ptr[start - 1]))
        start--;
    return start < word.len && span_chr(uri, ':') ? word.ptr + start : NULL;
}

static const char *find_method(span line, bool glued)
{
    enum { MOST_WORDS_IN_URI = 4 };
    const span version = cut_last_word(&line);
    if (version.len != 7 || !starts_with_version(version))
        return NULL;
    span rest = line;
    cut_last_word(&rest);
    for (size_t i = 0; i < MOST_WORDS_IN_URI; i++) {
        const span word = cut_last_word(&rest);
        const size_t start = word.len - method_at_end(word);
        if (start < word.len && (start == 0 || glued || !is_alpha(word.ptr[start - 1])))
            return word.ptr + start;
    }
    return find_extension_method(line);
}

static const char *find_status(span line)
{
    for (const char *at; (at = span_find(line, SPAN("SIP/")));) {
        line = span_between(at, span_end(line));
        span rest = span_head(span_skip(line, 7), 32);
        if (starts_with_version(line) && rest.len && is_blank(rest.ptr[0]) &&
            span_is_digits(span_cut_word(&rest)))
            return at;
        line = span_skip(line, 1);
    }
    return NULL;
}

span start_line_in(span line, bool glued)
{
    const char *start = find_method(line, glued);
    if (!start)
        start = find_status(line);
    return start ? span_between(start, span_end(line)) : NO_SPAN;
}

bool is_usual_start_line(span line)
{
    const span word = span_cut_word(&line);
    return starts_with_version(word) || (word.len && method_at_end(word) == word.len);
}

span find_unfinished_request_line(span line)
{
    span rest = line, word = cut_last_word(&rest);
    if (span_chr(word, ':'))
        word = cut_last_word(&rest);
    const size_t start = word.len - method_at_end(word);
    if (start == word.len || (start > 0 && is_alpha(word.ptr[start - 1])))
        return NO_SPAN;
    return span_between(word.ptr + start, span_end(line));
}

bool begins_start_line(span line)
{
    span rest = line;
    const span word = span_cut_word(&rest), uri = span_cut_word(&rest);
    if (uri.len)
        return is_usual_start_line(line) &&
               (starts_with_version(word) || span_chr(uri, ':') || (!rest.len && uri.len <= 4));
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (word.len && span_equal(word, span_head(span_of(methods[i]), word.len)))
            return true;
    return word.len && span_equal(word, span_head(SPAN("SIP/2.0"), word.len));
}

span field_name(span line)
{
    if (line.len == 0 || !is_alpha(line.ptr[0]))
        return NO_SPAN;
    const span name = sip_cut_token(&line);
    return sip_cut_mark(&line, ':') ? name : NO_SPAN;
}

bool is_known_field(span line)
{
    const span name = field_name(line);
    return name.len > 1 && sip_header_id(name) != SIP_H_OTHER;
}

bool is_familiar_field(span line)
{
    static const char *const plain_names[] = {
        "Authorization", "Diversion", "Geolocation", "Join",      "Organization",
        "Path",          "Replaces",  "Server",      "Timestamp", "Unsupported"};
    const span name = field_name(line);
    if (name.len == 0 || span_chr(name, '.'))
        return false;
    for (size_t i = 0; i < COUNT_OF(plain_names); i++)
        if (span_is_nocase(name, plain_names[i]))
            return true;
    return sip_header_id(name) != SIP_H_OTHER ||
           (span_chr(name, '-') &&
            (is_upper(name.ptr[0]) || span_starts(span_skip(line, name.len), ": ")));
}

span find_known_field(span line)
{
    enum { LONGEST_PREFIX = 256 };
    for (size_t at = 0; at < line.len && at < LONGEST_PREFIX; at++) {
        const span rest = span_skip(line, at);
        if ((at == 0 || !sip_is_token_char(line.ptr[at - 1])) && is_known_field(rest))
            return rest;
    }
    return NO_SPAN;
}

bool is_divider(span line)
{
    enum { SHORTEST_ROW = 8 };
    line = span_trim(line);
    if (span_starts(line, "```") || span_starts(line, "~~~") || span_starts(line, "{code") ||
        span_is(line, "{noformat}") || span_is(line, "</pre>") || span_starts(line, "</code>") ||
        span_is(line, "[/code]"))
        return true;
    for (size_t i = 1; i < line.len; i++)
        if (line.ptr[i] != line.ptr[0])
            return false;
    return line.len >= SHORTEST_ROW && is_one_of(line.ptr[0], "-=_*|+");
}

bool is_ellipsis(span line)
{
    line = span_trim(line);
    if (line.len > 2 && is_one_of(line.ptr[0], "[(<") && is_one_of(span_end(line)[-1], "])>"))
        line = span_trim(span_head(span_skip(line, 1), line.len - 2));
    size_t dots = 0;
    while (dots < line.len && line.ptr[dots] == '.')
        dots++;
    return (dots > 1 && dots == line.len) || span_is(line, "\xe2\x80\xa6") ||
           span_is_nocase(line, "snip");
}

bool has_any_of(span text, const char *set)
{
    for (; *set; set++)
        if (span_chr(text, *set))
            return true;
    return false;
}

bool is_binary(span bytes)
{
    enum { SAMPLE = 2048 };
    bytes = span_head(bytes, SAMPLE);
    for (size_t i = 0; i < bytes.len; i++)
        if ((unsigned char)bytes.ptr[i] < ' ' && !is_one_of(bytes.ptr[i], "\a\b\t\n\v\f\r\x1b"))
            return true;
    return false;
}

enum body_type body_type_of(span content_type)
{
    const span type = sip_before_params(content_type);
    if (type.len == 0)
        return BODY_UNTYPED;
    if (sip_type_is(type, SDP_MEDIA_TYPE))
        return BODY_SDP;
    if (span_starts_nocase(type, "multipart/"))
        return BODY_MULTIPART;
    return span_ends(type, "xml") ? BODY_XML : BODY_OTHER;
}

bool starts_body(span line, enum body_type type)
{
    line = span_trim(line);
    if (span_is(line, "v=0"))
        return true;
    if (type == BODY_SDP)
        return is_sdp_line(line) && is_one_of(line.ptr[0], "vom");
    if (type == BODY_MULTIPART)
        return span_starts(line, "--");
    if (type == BODY_XML)
        return span_starts(line, "<") && !span_starts(line, "<sip") && !span_starts(line, "<tel:");
    return false;
}
