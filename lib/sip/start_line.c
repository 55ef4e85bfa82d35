#include "sip/start_line.h"

#include "base/bounds.h"
#include "sip/scan.h"

/* SIP-Version = "SIP/" 1*DIGIT "." 1*DIGIT */
static inline bool is_version(span text)
{
    if (span_is(text, "SIP/2.0"))
        return true;
    span minor = span_skip(text, 4);
    return span_starts_nocase(text, "SIP/") && span_is_digits(span_cut(&minor, '.')) &&
           span_is_digits(minor);
}

static bool parse_status_line(struct sip_msg *msg, span line)
{
    enum { VERSION_LENGTH = 7, CODE_AT = 8, CODE_LENGTH = 3, PHRASE_AT = 12 };
    uint64_t status = 0;
    msg->is_request = false;
    msg->method_name = NO_SPAN;
    msg->uri = NO_SPAN;
    if (line.len >= PHRASE_AT && span_starts(line, "SIP/2.0 ") && line.ptr[PHRASE_AT - 1] == ' ' &&
        span_to_number((span){line.ptr + CODE_AT, CODE_LENGTH}, 999, &status)) {
        msg->version = (span){line.ptr, VERSION_LENGTH};
        msg->status = (unsigned)status;
        msg->phrase = (span){line.ptr + PHRASE_AT, line.len - PHRASE_AT};
        return true;
    }
    msg->version = span_cut_word(&line);
    const span code = span_cut_word(&line);
    msg->status =
        code.len == CODE_LENGTH && span_to_number(code, 999, &status) ? (unsigned)status : 0;
    msg->phrase = span_skip(line, 1);
    return is_version(msg->version) && span_is_digits(code);
}

static bool parse_request_line(struct sip_msg *msg, span line)
{
    msg->method_name = sip_cut_token(&line);
    line = span_trim_end(line);
    size_t before_version = span_ends(line, " SIP/2.0") ? line.len - 7 : line.len;
    while (before_version > 0 && !is_blank(line.ptr[before_version - 1]))
        before_version--;
    msg->version = span_skip(line, before_version);
    msg->uri = span_trim(span_head(line, before_version));
    msg->is_request = true;
    msg->status = 0;
    msg->phrase = NO_SPAN;
    return msg->uri.len && is_blank(line.ptr[0]) && is_version(msg->version);
}

bool sip_parse_start_line(struct sip_msg *msg, span line)
{
    msg->start_line = line;
    if (line.len == 0 || !sip_is_token_char(line.ptr[0]))
        return false;
    return line.len > 3 && line.ptr[3] == '/' &&
                   (span_starts(line, "SIP") || span_starts_nocase(line, "SIP"))
               ? parse_status_line(msg, line)
               : parse_request_line(msg, line);
}

/* Whether a line whose end has not come could still be a start line. */
static bool may_become_start_line(span bytes)
{
    span rest = bytes;
    if (bytes.len && !sip_is_token_char(bytes.ptr[0]))
        return false;
    sip_cut_token(&rest);
    if (rest.len && !is_blank(rest.ptr[0]) && !span_starts_nocase(bytes, "SIP/"))
        return false;
    for (size_t i = 0; i < rest.len; i++)
        if ((unsigned char)rest.ptr[i] < ' ' && !is_space(rest.ptr[i]))
            return false;
    return bytes.len <= MAX_MESSAGE_SIZE;
}

enum sip_framing sip_match_start_line(span bytes)
{
    struct sip_msg scratch;
    if (bytes.len && !sip_is_token_char(bytes.ptr[0]))
        return SIP_NOT_SIP;
    if (!span_chr(bytes, '\n'))
        return may_become_start_line(bytes) ? SIP_INCOMPLETE : SIP_NOT_SIP;
    return sip_parse_start_line(&scratch, span_cut_line(&bytes)) ? SIP_WHOLE : SIP_NOT_SIP;
}
