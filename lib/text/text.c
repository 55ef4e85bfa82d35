#include "text/text.h"

#include "text/envelope.h"

static void mend(span *rest, struct buf *out, struct sip_msg *msg)
{
    struct buf body = {0};
    bool in_body = false;
    buf_clear(out);
    do {
        const span line = span_cut_line(rest);
        if (!in_body && line.len == 0) {
            in_body = true;
        } else if (in_body || !span_starts_nocase(line, "Content-Length")) {
            buf_add(in_body ? &body : out, line);
            buf_add_string(in_body ? &body : out, "\r\n");
        }
    } while (rest->len && rest->ptr[0] != '#' && sip_match_start_line(*rest) != SIP_WHOLE);
    body.len = span_trim_end(buf_span(&body)).len;
    if (body.len)
        buf_add_string(&body, "\r\n");
    buf_printf(out, "Content-Length: %zu\r\n\r\n", body.len);
    buf_add(out, buf_span(&body));
    sip_parse(msg, buf_span(out));
    buf_free(&body);
}

void text_read(struct source *source, const struct sink *sink, struct text_summary *summary)
{
    while (source_read_more(source))
        continue;
    span rest = source_window(source);
    if (span_starts(rest, "v=0")) {
        summary->kind = TEXT_SDP;
        buf_add(&summary->sdp, rest);
        return;
    }
    struct sip_msg msg = {0};
    struct buf mended = {0};
    struct record record = {.envelope = NO_ENVELOPE, .msg = &msg, .line = 1};
    size_t exact = 0;
    while (rest.len) {
        if (sip_match_start_line(rest) != SIP_WHOLE) {
            const span line = span_cut_line(&rest);
            if (span_starts(line, "#") &&
                !envelope_parse(span_skip(line, 1), &record.envelope, &exact)) {
                record.envelope = NO_ENVELOPE;
                sink->note(sink->context, span_skip(line, 1));
            } else if (line.len && line.ptr[0] != '#' && summary->kind == TEXT_EMPTY) {
                summary->kind = TEXT_OTHER;
            }
            continue;
        }
        struct sip_framer framer = {0};
        if (exact ? sip_parse(&msg, span_head(rest, exact)) == SIP_WHOLE
                  : sip_frame(&framer, &msg, rest) == SIP_WHOLE && !msg.flaws)
            rest = span_skip(rest, msg.raw.len);
        else
            mend(&rest, &mended, &msg);
        summary->kind = TEXT_SIP;
        sink->message(sink->context, &record);
        record.envelope = NO_ENVELOPE;
        exact = 0;
    }
    buf_free(&mended);
    sip_msg_free(&msg);
}
