#include "trace/read.h"

/* Stands between a reader and the caller's sink, to count messages and speak of their flaws. */
struct reading {
    const struct sink *sink;
    struct trace_stats *stats;
};

static NEVER_INLINE void report_flaws(const struct sink *sink, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    const struct problem where = {.frame = record->envelope.frame, .line = record->line};
    const size_t present = (size_t)(span_end(msg->raw) - msg->body.ptr);
    if (msg->flaws & SIP_FLAW_BAD_LENGTH)
        sink_report(sink, where, "Content-Length is not one number");
    if (msg->flaws & (SIP_FLAW_SHORT_BODY | SIP_FLAW_EXCESS))
        sink_report(sink, where, "Content-Length is %llu, but %zu bytes follow the header fields",
                    (unsigned long long)msg->declared_length, present);
    if (msg->flaws & SIP_FLAW_STRAY_LINE)
        sink_report(sink, where, "kept a line that is no header field: %.*s",
                    SPAN_ARG(span_head(sip_value(msg, SIP_H_STRAY), 60)));
}

static void pass_message(void *context, const struct record *record)
{
    const struct reading *reading = context;
    reading->stats->messages++;
    if (record->msg->flaws)
        report_flaws(reading->sink, record);
    reading->sink->message(reading->sink->context, record);
}

static void pass_note(void *context, span text)
{
    const struct sink *sink = ((const struct reading *)context)->sink;
    sink->note(sink->context, text);
}

static void pass_problem(void *context, const struct problem *problem)
{
    const struct sink *sink = ((const struct reading *)context)->sink;
    sink->problem(sink->context, problem);
}

static const char *why_not_sip(const struct text_summary *summary)
{
    switch (summary->kind) {
    case TEXT_EMPTY:
    case TEXT_SIP:
        return NULL;
    case TEXT_SDP:
        return "this is a bare SDP, not a SIP message; sdp-hold edits those";
    case TEXT_XML:
        return "this is XML, not SIP; xcap-cw reads simservs documents";
    case TEXT_HTTP:
        return "this is HTTP, not SIP; xcap-cw --serve reads XCAP requests";
    case TEXT_DECODED_TREE:
        return "this is tshark's decoded tree, which has lost the bytes of the messages; give the capture itself, or the output of: tshark -r FILE -q -z follow,udp,ascii,0";
    case TEXT_OWN_JSON:
        return "this is the JSON of sip-cat, which is not read back; leave out --json to get a trace";
    case TEXT_BINARY:
        return "no SIP message found: this is binary data, but not pcap, pcapng or gzip; unpack any other archive first, or convert another kind of capture with editcap";
    case TEXT_OTHER:
        break;
    }
    return summary->lists_packets
               ? "no SIP message found in this list of packets; give the capture itself, or the output of tcpdump -A"
               : "no SIP message found; give a capture, or text with whole messages: see mmtel-trace(5)";
}

static void read_text(struct source *source, const struct sink *sink, struct trace_stats *stats,
                      struct buf *sdp)
{
    struct text_summary summary = {0};
    source_decode_text(source);
    text_read(source, sink, &summary);
    stats->repaired += summary.repaired;
    stats->skipped_lines += summary.skipped_lines;
    if (summary.kind == TEXT_SDP && sdp)
        buf_add(sdp, buf_span(&summary.sdp));
    else if (why_not_sip(&summary) && !source->failed)
        sink_report(sink, (struct problem){.is_trouble = true}, "%s", why_not_sip(&summary));
    else if (summary.opens_binary && !source->failed)
        sink_report(
            sink, (struct problem){0},
            "this is binary data, but not pcap or pcapng, so it was searched as text and messages may be missing; editcap converts other kinds of capture");
    buf_free(&summary.sdp);
}

void trace_read(struct source *source, const struct sink *sink, struct trace_stats *stats,
                struct buf *sdp)
{
    struct reading reading = {sink, stats};
    const struct sink between = {&reading, pass_message, pass_note, pass_problem};
    if (capture_recognise(source))
        capture_read(source, &between, &stats->capture);
    else
        read_text(source, &between, stats, sdp);
}
