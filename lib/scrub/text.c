/* Text with no structure that we rely on, scrubbed word by word. */
#include <arpa/inet.h>

#include "base/escape.h"
#include "scrub/rules.h"
#include "sip/uri/uri.h"

/* What stays in one sort of text. */
struct text_policy {
    enum scrub_table words;
    size_t digits;      /* of a number, which may have separators */
    bool whole_numbers; /* of any length */
    bool knows_call_ids;
};

/* Controls are in words, or they would split UTF-16 into letters, which stay. */
static bool is_word_char(char c)
{
    return is_alnum(c) || c == '-' || c == '.' || c == '_' || c == '+' ||
           ((c < ' ' || c > '~') && !is_space(c));
}

/* Takes the characters, escaped or not, that are all in a word or all outside one. */
static span cut_run(span *rest, bool in_word)
{
    const char *start = rest->ptr;
    for (span after = *rest; after.len; *rest = after) {
        bool escaped;
        const char c = percent_cut(&after, &escaped);
        if (is_word_char(c) != in_word || (!in_word && span_starts(*rest, "::")))
            break;
    }
    return span_between(start, rest->ptr);
}

/* The IPv6 address that starts `text`; empty if none does. */
static span ipv6_at(span text)
{
    span address = span_head(text, 0);
    for (text = span_head(text, INET6_ADDRSTRLEN); address.len < text.len; address.len++)
        if (hex_digit_value(text.ptr[address.len]) < 0 && !is_one_of(text.ptr[address.len], ":."))
            break;
    while (span_ends(address, ".") || (span_ends(address, ":") && !span_ends(address, "::")))
        address.len--;
    struct endpoint parsed;
    const bool valid =
        span_chr(address, ':') && endpoint_parse(address, &parsed) && parsed.kind == ENDPOINT_IPV6;
    return valid ? address : span_head(text, 0);
}

/* The URI that starts `text`, without the punctuation of the sentence; empty if none does. */
static span uri_at(span text)
{
    span uri = span_head(text, 0);
    if (!scrub_starts_uri(text))
        return uri;
    while (uri.len < text.len && !is_one_of(text.ptr[uri.len], " \t\r\n\"<>\\,"))
        uri.len++;
    while (is_one_of(uri.ptr[uri.len - 1], ".)'"))
        uri.len--;
    return uri;
}

/* The digits in a word that is only digits and separators, or SIZE_MAX. */
static size_t count_digits(span word)
{
    size_t digits = 0;
    for (size_t i = 0; i < word.len; i++) {
        if (is_digit(word.ptr[i]))
            digits++;
        else if (!is_one_of(word.ptr[i], "+-._"))
            return SIZE_MAX;
    }
    return digits;
}

static bool is_ipv4(span word)
{
    struct endpoint address;
    return is_digit(word.ptr[0]) && endpoint_parse(word, &address) && address.kind == ENDPOINT_IPV4;
}

static bool is_domain_name(span word)
{
    return span_chr(word, '.') && is_alpha(word.ptr[word.len - 1]) && sip_host_is_valid(word);
}

static bool is_duration(span number, span after)
{
    enum { LONGEST_DURATION = sizeof "999.999" - 1 };
    return number.len <= LONGEST_DURATION &&
           (span_is(after, " s") || span_starts(after, " s ") || span_starts(after, " s,"));
}

static bool stays(struct scrubber *scrubber, const struct text_policy *policy, span word,
                  span after)
{
    const size_t digits = count_digits(word);
    if (digits == SIZE_MAX)
        return (word.len == 1 && is_alpha(word.ptr[0])) ||
               scrub_knows_word(scrubber, policy->words, word);
    if (digits == word.len && policy->whole_numbers)
        return true;
    return !is_ipv4(word) && (digits <= policy->digits || is_duration(word, after));
}

/* Adds one word. True if it was a host, so that a port may follow. */
static bool add_word(struct scrubber *scrubber, struct buf *out, const struct text_policy *policy,
                     span word, span after, bool follows_at)
{
    if (policy->knows_call_ids && !is_ipv4(word) &&
        stand_in_exists(scrubber->stand_ins, STAND_IN_ID, word) &&
        !stays(scrubber, policy, word, after)) {
        scrub_id(scrubber, out, word);
    } else if (span_starts(after, "@") || span_starts(after, "%40")) {
        scrub_user(scrubber, out, word);
    } else if (!follows_at && stays(scrubber, policy, word, after)) {
        buf_add(out, word);
    } else if (is_ipv4(word) || is_domain_name(word) ||
               (sip_host_is_valid(word) && (follows_at || scrub_is_role_name(word)))) {
        scrub_host(scrubber, out, word);
        return true;
    } else if (!scrub_number(scrubber, out, word)) {
        scrub_word(scrubber, out, word);
    }
    return false;
}

static span without_full_stops(span word)
{
    while (word.len > 1 && span_ends(word, "."))
        word.len--;
    return word;
}

/* Takes ":PORT" if it is next. */
static span cut_port_suffix(span *rest)
{
    uint64_t port;
    span after = span_skip(*rest, 1);
    const char *start = rest->ptr;
    if (span_starts(*rest, ":") && span_cut_number(&after, UINT16_MAX, &port) &&
        (after.len == 0 || !is_word_char(after.ptr[0])))
        *rest = after;
    return span_between(start, rest->ptr);
}

static void scrub_text(struct scrubber *scrubber, struct buf *out, span rest,
                       const struct text_policy *policy)
{
    while (rest.len) {
        const span gap = cut_run(&rest, false);
        const span address = ipv6_at(rest), uri = uri_at(rest);
        buf_add(out, gap);
        if (address.len || uri.len) {
            (uri.len ? scrub_uri : scrub_host)(scrubber, out, uri.len ? uri : address);
            rest = span_skip(rest, uri.len ? uri.len : address.len);
        } else if (span_starts(rest, "::")) {
            buf_add_char(out, ':');
            rest = span_skip(rest, 1);
        } else if (rest.len) {
            const span run = cut_run(&rest, true), word = without_full_stops(run);
            const bool is_host =
                add_word(scrubber, out, policy, word, span_between(span_end(word), span_end(rest)),
                         span_ends(gap, "@"));
            buf_add(out, span_skip(run, word.len));
            if (is_host)
                buf_add(out, cut_port_suffix(&rest));
        }
    }
}

static void replace_tokens(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_text(scrubber, out, value, &(struct text_policy){SCRUB_PROTOCOL_WORDS, .digits = 1});
}

void scrub_tokens(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_cached(scrubber, out, SCRUB_TOKENS, value, replace_tokens);
}

static void replace_keywords(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_text(scrubber, out, value,
               &(struct text_policy){SCRUB_PROTOCOL_WORDS, .digits = PORT_DIGITS});
}

void scrub_keywords(struct scrubber *scrubber, struct buf *out, span value)
{
    if (value.len <= PORT_DIGITS && span_is_digits(value))
        buf_add(out, value);
    else
        scrub_cached(scrubber, out, SCRUB_KEYWORDS, value, replace_keywords);
}

void scrub_quantities(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_text(
        scrubber, out, value,
        &(struct text_policy){SCRUB_PROTOCOL_WORDS, .digits = PORT_DIGITS, .whole_numbers = true});
}

void scrub_count(struct scrubber *scrubber, struct buf *out, span value)
{
    span rest = value;
    if (!span_is_digits(span_cut_word(&rest)))
        rest = value;
    buf_add(out, span_between(value.ptr, rest.ptr));
    scrub_tokens(scrubber, out, rest);
}

void scrub_prose(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_text(scrubber, out, value, &(struct text_policy){SCRUB_PROSE_WORDS, .digits = 1});
}

/* The result depends on what came before, so it must not be cached. */
void scrub_note_text(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_text(scrubber, out, value,
               &(struct text_policy){SCRUB_PROSE_WORDS, .digits = 1, .knows_call_ids = true});
}

void scrub_label(struct scrubber *scrubber, struct buf *out, span value)
{
    if (scrub_is_label(value, "-_:"))
        buf_add(out, value);
    else
        scrub_word(scrubber, out, value);
}
