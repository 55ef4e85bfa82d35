#include "config/pattern.h"

#include <regex.h>
#include <stdlib.h>

#include "base/buf.h"

/*
 * The weight is the number of atoms once repeats are written out, as regcomp() does. Its time can
 * double with each anchor and each loop around more than an atom, so those weigh more.
 */
enum { MAX_WEIGHT = 512, MAX_NESTING = 16, ANCHOR_WEIGHT = 16, LOOP_WEIGHT = 64 };

struct pattern {
    regex_t regex;
    struct buf text;
};

struct scale {
    size_t outer[MAX_NESTING]; /* the weight as each open group began */
    size_t depth, total;
    size_t last; /* of what a repeat would apply to */
};

static void skip_bracket(span *rest)
{
    *rest = span_skip(*rest, span_starts(*rest, "^") ? 1 : 0);
    *rest = span_skip(*rest, span_starts(*rest, "]") ? 1 : 0);
    while (rest->len && rest->ptr[0] != ']') {
        const char *end = NULL;
        if (rest->len > 1 && rest->ptr[0] == '[' && is_one_of(rest->ptr[1], ":.="))
            end = span_find(span_skip(*rest, 2), (span){(char[]){rest->ptr[1], ']'}, 2});
        *rest = span_skip(*rest, end ? (size_t)(end + 2 - rest->ptr) : 1);
    }
    *rest = span_skip(*rest, 1);
}

/* Takes "m}", "m,}" or "m,n}", and returns the number of copies. */
static size_t cut_bound(span *rest)
{
    span bound = span_cut(rest, '}');
    const span least = span_cut(&bound, ',');
    uint64_t copies = 0;
    if (!span_to_number(bound.len ? bound : least, MAX_WEIGHT, &copies) && (bound.len || least.len))
        return MAX_WEIGHT + 1;
    return (size_t)copies + 1;
}

static void weigh_atom(struct scale *scale, size_t weight)
{
    scale->last = weight;
    scale->total += weight;
}

static void weigh_repeat(struct scale *scale, size_t copies, bool may_loop)
{
    const size_t added =
        scale->last * (copies - 1) + (may_loop && scale->last > 1 ? LOOP_WEIGHT : 1);
    scale->total += added;
    scale->last += added;
}

static bool weigh_next(struct scale *scale, span *rest, struct error *error)
{
    const char c = rest->ptr[0];
    *rest = span_skip(*rest, 1);
    if (c == '(') {
        if (scale->depth == MAX_NESTING)
            return fail(error, "its groups nest too deep");
        scale->outer[scale->depth++] = scale->total++;
    } else if (c == ')') {
        if (scale->depth == 0)
            return fail(error, "a ) has no (");
        scale->last = scale->total - scale->outer[--scale->depth];
    } else if (is_one_of(c, "*?+{")) {
        weigh_repeat(scale, c == '{' ? cut_bound(rest) : c == '+' ? 2 : 1, c != '?');
    } else if (c == '\\') {
        if (rest->len && is_alnum(rest->ptr[0]) && !is_one_of(rest->ptr[0], "sSwW"))
            return fail(error, "\\%c is not in POSIX extended expressions", rest->ptr[0]);
        weigh_atom(scale, rest->len && is_one_of(rest->ptr[0], "<>`'") ? ANCHOR_WEIGHT : 1);
        *rest = span_skip(*rest, 1);
    } else {
        if (c == '[')
            skip_bracket(rest);
        weigh_atom(scale, is_one_of(c, "^$") ? ANCHOR_WEIGHT : 1);
    }
    return true;
}

static bool check_weight(span expression, struct error *error)
{
    struct scale scale = {0};
    for (span rest = expression; rest.len;) {
        if (!weigh_next(&scale, &rest, error))
            return false;
        if (scale.total > MAX_WEIGHT)
            return fail(error, "it is too long, or repeats too much");
    }
    return true;
}

struct pattern *pattern_compile(span expression, unsigned flags, struct error *error)
{
    if (!check_weight(expression, error))
        return NULL;
    /* Left to search, regexec() starts anew at each byte. Anchored, it makes one pass. */
    struct pattern *pattern = mem_alloc(sizeof *pattern);
    buf_printf(&pattern->text, flags & PATTERN_WHOLE ? "^(%.*s)$" : "^.*(%.*s)",
               SPAN_ARG(expression));
    const int status =
        regcomp(&pattern->regex, buf_string(&pattern->text),
                REG_EXTENDED | REG_NOSUB | (flags & PATTERN_ANY_CASE ? REG_ICASE : 0));
    if (status == 0)
        return pattern;
    regerror(status, &pattern->regex, error->text, sizeof error->text);
    buf_free(&pattern->text);
    free(pattern);
    return NULL;
}

bool pattern_matches(struct pattern *pattern, span text)
{
    buf_clear(&pattern->text);
    buf_add(&pattern->text, text);
    for (size_t i = 0; i < text.len; i++)
        if (pattern->text.ptr[i] == '\0')
            pattern->text.ptr[i] = ' ';
    return regexec(&pattern->regex, buf_string(&pattern->text), 0, NULL, 0) == 0;
}

void pattern_free(struct pattern *pattern)
{
    if (!pattern)
        return;
    regfree(&pattern->regex);
    buf_free(&pattern->text);
    free(pattern);
}
