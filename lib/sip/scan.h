/* The lexical rules that header values share (RFC 3261 25.1). Views are of the text given. */
#ifndef MMTEL_SIP_SCAN_H
#define MMTEL_SIP_SCAN_H

#include "base/buf.h"

extern const bool sip_token_chars[256];

static inline bool sip_is_token_char(char c)
{
    return sip_token_chars[(unsigned char)c];
}

bool sip_is_token(span text);

/* Takes white space and then a token, which may be empty. */
span sip_cut_token(span *rest);

/* Takes white space and then `mark`. False, with `rest` unchanged, if something else is next. */
bool sip_cut_mark(span *rest, char mark);

/* The length, with its quotes, of the quoted string that starts `text`; 0 if it is not closed. */
size_t sip_quoted_length(span text);

/* What is inside the quotes, or all of `text` if it has none. Backslashes remain. */
span sip_unquote(span text);

/* The long way of sip_cut_item(). */
span sip_cut_first_item(span *rest, char separator);

/* Takes what precedes the first `separator` outside quotes and angle brackets, trimmed. */
static inline span sip_cut_item(span *rest, char separator)
{
    if (span_chr(*rest, separator))
        return sip_cut_first_item(rest, separator);
    const span item = span_trim(*rest);
    *rest = (span){span_end(*rest), 0};
    return item;
}

struct sip_param {
    span name;
    span value; /* as written; absent if there is no "=" */
};

/* Takes the next of a list such as ";lr;tag=1". The first semicolon may be missing. */
bool sip_cut_param(span *rest, struct sip_param *param);

/* A parameter's value without quotes: empty if it has none, absent if the parameter is. Of two, the
 * last counts. */
span sip_param(span params, const char *name);

/* What precedes the parameters, as in "render;handling=optional", and the parameters. */
span sip_before_params(span value);
span sip_params_of(span value);

/* Adds `value` with each run of white space that holds a line end as one space. */
void sip_unfold(struct buf *out, span value);

#endif
