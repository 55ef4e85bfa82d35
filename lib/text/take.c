#include "text/take.h"

#include "text/mend.h"
#include "text/opening.h"
#include "text/wire.h"

static bool is_logged(const struct origin *origin)
{
    return origin->banner.facts.envelope.present && !origin->in_trace;
}

static void deliver(struct taker *taker, const struct origin *origin, struct stamp stamp,
                    uint64_t line, unsigned repairs)
{
    const struct banner *banner = &origin->banner;
    struct record record = {banner->facts.envelope, &taker->msg, line, repairs};
    taker->summary->kind = TEXT_SIP;
    if (banner->style & BANNER_REPEAT)
        return;
    if (!origin->in_trace) {
        const bool announced = banner->stamp.time != NO_TIME;
        if (announced && (record.envelope.present || stamp.time == NO_TIME))
            stamp = banner->stamp;
        record.envelope.time = calendar_place(&taker->calendar, stamp);
        record.envelope.present |= origin->in_log || record.envelope.time != NO_TIME;
    }
    taker->summary->repaired += repairs != 0;
    taker->sink->message(taker->sink->context, &record);
}

/* Words before a request line make a request line too, with the first of them for a method. */
static bool has_prefix(const struct sip_msg *msg, const struct origin *origin)
{
    if (!msg->is_request || msg->method != SIP_OTHER_METHOD || origin->in_trace)
        return false;
    const span start = find_start_line(msg->start_line, origin->banner.style & BANNER_HEADERS);
    return start.ptr && start.ptr != msg->start_line.ptr &&
           (is_usual_start_line(start) || span_starts(start, "SIP/"));
}

/* The index tells how many lines a plain head has, so only the body need be searched. */
static uint64_t count_lines(const struct sip_msg *msg)
{
    enum { START_AND_EMPTY_LINE = 2 };
    if (msg->flaws || msg->is_folded)
        return count_newlines(msg->raw);
    return START_AND_EMPTY_LINE + msg->header_count +
           (msg->body.len ? count_newlines(msg->body) : 0);
}

bool take_wire_form(struct taker *taker, struct lines *lines, const struct origin *origin)
{
    const size_t exact_size = origin->in_trace ? (size_t)origin->banner.facts.size : 0;
    if (!(exact_size && wire_frame_exact(lines, &taker->msg, exact_size)) &&
        (!wire_frame(lines, &taker->msg, is_logged(origin)) || has_prefix(&taker->msg, origin)))
        return false;
    deliver(taker, origin, NO_STAMP, lines->number, 0);
    lines_pass(lines, taker->msg.raw.len, count_lines(&taker->msg));
    return true;
}

void report_cut_off(const struct taker *taker, uint64_t line)
{
    taker->summary->kind = TEXT_SIP;
    sink_report(taker->sink, (struct problem){.is_trouble = true, .line = line},
                "the text is cut off in the middle of this message");
}

void refuse_too_large(const struct taker *taker, uint64_t line)
{
    struct error error;
    sip_explain_too_large(&error);
    taker->summary->kind = TEXT_SIP;
    sink_report(taker->sink, (struct problem){.is_trouble = true, .line = line}, "%s", error.text);
}

static void mend_and_deliver(struct taker *taker, struct lines *lines, const struct origin *origin,
                             struct stamp stamp)
{
    struct gathered *gathered = &taker->gathered;
    struct error warning;
    unsigned repairs = mend_message(gathered, origin->banner.facts.size, &taker->mended, &warning);
    const span mended = buf_span(&taker->mended),
               raw = span_head(lines_window(lines), gathered->end);
    if (sip_parse(&taker->msg, mended) != SIP_WHOLE) {
        refuse_too_large(taker, lines->number);
        return;
    }
    if (repairs ? !gathered->crlf || gathered->gaps || taker->page.prefix.len || !gathered->closed
                : !span_equal(mended, raw))
        repairs |= REPAIR_LAYOUT;
    if (!(origin->banner.style & BANNER_REPEAT)) {
        const uint64_t doubtful =
            lines->number + count_newlines(span_head(raw, gathered->doubt_at));
        if (gathered->doubt)
            sink_report(taker->sink, (struct problem){.line = doubtful}, "%s", gathered->doubt);
        if (repairs & REPAIR_WRONG_LENGTH)
            sink_report(taker->sink, (struct problem){.line = lines->number}, "%s", warning.text);
    }
    deliver(taker, origin, stamp, lines->number, repairs);
}

/* Whether no line follows what was gathered, but for one that has no end. */
static bool runs_to_end(struct taker *taker, const struct origin *origin)
{
    struct gathered *gathered = &taker->gathered;
    const struct line next = origin->may_grow ? page_skip_blanks(&taker->page, gathered->end, NULL)
                                              : page_line(&taker->page, gathered->end);
    uint64_t stated;
    gathered_length(gathered, &stated);
    if (next.kind == LINE_TEXT && !next.ended && next.text.len < 3 && stated > gathered->body.len)
        gathered->last_ended = false;
    else if (next.kind == LINE_TEXT && !next.ended && !gathered->closed && !gathered->length_at)
        gathered->last_ended = next.foreign || span_chr(next.text, ' ');
    return next.kind == LINE_NONE || (next.kind == LINE_TEXT && !next.ended);
}

/* As tcpdump -v does at the first byte that is not ASCII, and ngrep where a packet is short. */
static bool is_cut_by_logger(const struct gathered *gathered, const struct origin *origin)
{
    const uint64_t size = origin->banner.facts.size;
    return is_logged(origin) && !gathered->length_at && gathered->body.len == 0 &&
           (gathered->broken_off || gathered->head.len < size - size / 4);
}

/* Returns how many bytes the message takes up. */
static uint64_t conclude(struct taker *taker, struct lines *lines, const struct origin *origin,
                         struct stamp stamp, size_t body_at)
{
    struct gathered *gathered = &taker->gathered;
    uint64_t stated;
    gathered_length(gathered, &stated);
    if (gathered->too_large) {
        refuse_too_large(taker, lines->number);
        return gathered->crlf && body_at + stated > gathered->end ? body_at + stated
                                                                  : gathered->end;
    }
    if (!is_whole_by_length(gathered) && runs_to_end(taker, origin) &&
        is_cut_off(gathered, origin->banner.facts.envelope.present)) {
        report_cut_off(taker, lines->number);
        return lines_window(lines).len;
    }
    if (is_cut_by_logger(gathered, origin)) {
        taker->summary->kind = TEXT_SIP;
        sink_report(taker->sink, (struct problem){.is_trouble = true, .line = lines->number},
                    "this message is cut off: the log shows only its first %zu bytes",
                    gathered->head.len);
    } else {
        mend_and_deliver(taker, lines, origin, stamp);
    }
    return gathered->end;
}

enum taken take_mended(struct taker *taker, struct lines *lines, const struct origin *origin)
{
    struct gathered *gathered = &taker->gathered;
    struct opening opening;
    page_start(&taker->page, lines);
    if (!open_message(&taker->page, origin->banner.style & BANNER_HEADERS, &opening,
                      &gathered->head))
        return TAKEN_NOTHING;
    const bool logged = is_logged(origin) || opening.stamp.time != NO_TIME;
    buf_clear(&gathered->body);
    *gathered = (struct gathered){
        .amid_prose = logged || (!origin->in_trace && taker->summary->skipped_lines),
        .logged = is_logged(origin),
        .crlf = opening.crlf,
        .end = opening.next,
        .head = gathered->head,
        .body = gathered->body,
    };
    gather_fields(gathered, &taker->page);
    const size_t body_at = gathered->end;
    if (!gathered->too_large)
        gather_body(gathered, &taker->page);
    if (origin->may_grow && !gathered->too_large && !is_whole_by_length(gathered) &&
        runs_to_end(taker, origin))
        return TAKEN_NOT_YET;
    lines_consume(lines, conclude(taker, lines, origin, opening.stamp, body_at));
    return TAKEN_MESSAGE;
}

void taker_free(struct taker *taker)
{
    sip_msg_free(&taker->msg);
    page_free(&taker->page);
    gathered_free(&taker->gathered);
    buf_free(&taker->mended);
}
