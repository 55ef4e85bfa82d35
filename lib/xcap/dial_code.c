#include "xcap/dial_code.h"

#include "base/escape.h"
#include "sip/uri/uri.h"

static bool holds_only(span text, const char *set)
{
    for (size_t i = 0; i < text.len; i++)
        if (!is_one_of(text.ptr[i], set))
            return false;
    return true;
}

bool dial_code_is_valid(span code)
{
    return holds_only(code, "0123456789*#") && code.len > 0 && !span_is(code, "#");
}

/* RFC 4967 4: E and F stand for * and #, and P and X only pass time. */
static void add_key(struct buf *keys, char c, bool is_dial_string)
{
    if (is_dial_string && is_one_of(to_lower(c), "ef"))
        buf_add_char(keys, to_lower(c) == 'e' ? '*' : '#');
    else if (!is_one_of(c, "+-.()") && !(is_dial_string && is_one_of(to_lower(c), "px")))
        buf_add_char(keys, c);
}

/* The keys that a URI's user part or number stands for, without "+" and visual separators. */
static span keys_of(struct buf *keys, span text)
{
    struct sip_uri uri;
    buf_clear(keys);
    if (!sip_uri_parse(text, &uri) || uri.scheme == SIP_SCHEME_OTHER || sip_uri_is_gruu(text))
        return buf_span(keys);
    const bool is_dial_string = span_is_nocase(sip_uri_param(&uri, "user"), "dialstring");
    bool escaped;
    for (span rest = span_cut(&uri.user, ';'); rest.len;)
        add_key(keys, percent_cut(&rest, &escaped), is_dial_string);
    return buf_span(keys);
}

/* TS 22.030 6.5.2 and annex B. The document has one switch for all basic services. */
static bool parse_cw(span keys, enum dial_action *action)
{
    static const char *const codes[] = {
        [DIAL_ACTIVATE] = "*43", [DIAL_DEACTIVATE] = "#43", [DIAL_INTERROGATE] = "*#43"};
    for (*action = DIAL_ACTIVATE; *action < COUNT_OF(codes); (*action)++) {
        const span rest = span_skip(keys, strlen(codes[*action]));
        if (span_starts(keys, codes[*action]) && span_ends(rest, "#") &&
            is_one_of(rest.ptr[0], "*#") &&
            holds_only(span_head(rest, rest.len - 1), "0123456789*"))
            return true;
    }
    return false;
}

static span without_final_hash(span keys)
{
    return span_head(keys, keys.len - span_ends(keys, "#"));
}

static span fa_code(const struct server_settings *settings, enum dial_action action)
{
    return without_final_hash(action == DIAL_ACTIVATE     ? settings->fa_activate
                              : action == DIAL_DEACTIVATE ? settings->fa_deactivate
                                                          : settings->fa_interrogate);
}

/* CODE ["*"] [PILOT] ["#"] (TS 24.239 4.5.2). Returns PILOT; absent if the code is another. */
static span after_code(span keys, span code)
{
    if (code.len == 0 || !span_equal(span_head(keys, code.len), code))
        return NO_SPAN;
    const span rest = without_final_hash(span_skip(keys, code.len));
    return span_skip(rest, span_starts(rest, "*") && rest.len > 1 ? 1 : 0);
}

static span find_pilot(span dialled, const struct xml_file *file, const struct group *group)
{
    struct buf keys = {0};
    span pilot = NO_SPAN;
    for (const xmlNode *at = NULL; !pilot.ptr && (at = simservs_next_identity(file, at));)
        if (span_equal(keys_of(&keys, xml_text_view(at)), dialled) &&
            sip_uri_is_valid(xml_text_view(at)))
            pilot = xml_text_view(at);
    if (!pilot.ptr && group && span_equal(keys_of(&keys, group->pilot), dialled))
        pilot = group->pilot;
    buf_free(&keys);
    return pilot;
}

/* *FC and 1555... looks like *FC1 and 555...: the longest code that leaves a known pilot wins. */
static bool parse_fa(span keys, const struct server_settings *settings, const struct xml_file *file,
                     struct dial_code *code)
{
    size_t longest = 0;
    for (enum dial_action action = DIAL_ACTIVATE; action <= DIAL_INTERROGATE; action++) {
        const span candidate = fa_code(settings, action);
        const span dialled = after_code(keys, candidate);
        const span pilot = dialled.len ? find_pilot(dialled, file, settings->group) : NO_SPAN;
        if (!dialled.ptr || (dialled.len && !pilot.ptr) || candidate.len <= longest)
            continue;
        longest = candidate.len;
        *code = (struct dial_code){
            action,
            {.service = pilot.ptr ? SERVICE_FA_SPECIFIC : SERVICE_FA_DEFAULT, .pilot = pilot}};
    }
    return longest > 0;
}

bool dial_code_is_known(span uri, const struct server_settings *settings)
{
    struct buf buffer = {0};
    const span keys = keys_of(&buffer, uri);
    enum dial_action action;
    bool known = parse_cw(keys, &action);
    for (action = DIAL_ACTIVATE; action <= DIAL_INTERROGATE; action++)
        known = known || after_code(keys, fa_code(settings, action)).ptr;
    buf_free(&buffer);
    return known;
}

bool dial_code_parse(span uri, const struct server_settings *settings, const struct xml_file *file,
                     struct dial_code *code, struct error *error)
{
    struct buf buffer = {0};
    const span keys = keys_of(&buffer, uri);
    code->which = (struct service_switch){.service = SERVICE_CW, .release8 = settings->release8};
    const bool ok = parse_cw(keys, &code->action) || parse_fa(keys, settings, file, code);
    buf_free(&buffer);
    return ok || fail(error, "%s",
                      dial_code_is_known(uri, settings) ? "the user is in no group with that pilot"
                                                        : "no known dial code was dialled");
}
