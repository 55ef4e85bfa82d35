#include "sip/history.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri.h"

static bool is_index(span text)
{
    while (span_chr(text, '.'))
        if (!span_is_digits(span_cut(&text, '.')))
            return false;
    return span_is_digits(text);
}

static struct sip_address last_entry(const struct sip_msg *msg)
{
    const span last = sip_last_value(msg, SIP_H_HISTORY_INFO);
    return last.len ? sip_address_parse(last) : (struct sip_address){0};
}

/* 10.2, 10.1.1: why a target was left, and its privacy, are headers of its URI. tel has none. */
static void add_uri_headers(struct buf *out, span old_uri, const struct retarget *target)
{
    struct sip_uri uri;
    if (!sip_uri_parse(old_uri, &uri) || uri.host.len == 0)
        return;
    char separator = uri.headers.ptr ? '&' : '?';
    if (target->reason) {
        buf_printf(out, "%cReason=SIP%%3Bcause%%3D%u", separator, target->reason);
        separator = '&';
    }
    if (target->hide_old_target)
        buf_printf(out, "%cPrivacy=history", separator);
}

void sip_retarget(struct sip_draft *draft, const struct retarget *target)
{
    const struct sip_msg *msg = &draft->msg;
    const struct sip_address last = last_entry(msg);
    const span last_index = sip_param(last.params, "index");
    span last_uri = last.uri;
    struct buf index = {0}, entries = {0};
    if (is_index(last_index))
        buf_add(&index, last_index);

    if (index.len && sip_uri_equal(span_cut(&last_uri, '?'), msg->uri)) {
        add_uri_headers(patch_at(&draft->patch, (span){span_end(last.uri), 0}), last.uri, target);
    } else {
        /* 9.1, and 10.3 rule 6: a hop that left no entry is a level numbered 0. */
        buf_add_string(&index, index.len ? ".0.1" : "1");
        buf_add_char(&entries, '<');
        buf_add(&entries, msg->uri);
        add_uri_headers(&entries, msg->uri, target);
        buf_printf(&entries, ">;index=%s, ", buf_string(&index));
    }
    const char *parent = buf_string(&index);
    buf_printf(&entries, "<%.*s>;index=%s.%u;%s=%s", SPAN_ARG(target->uri), parent, target->branch,
               target->same_user ? "rc" : "mp", parent);
    sip_draft_set_uri(draft, target->uri);
    sip_draft_add(draft, SIP_H_HISTORY_INFO, buf_span(&entries));
    buf_free(&index);
    buf_free(&entries);
}
