#include "trace/write.h"

#include "text/envelope.h"

static void start_line(struct trace_writer *writer, struct buf *out)
{
    if (writer->inside_line)
        buf_add_char(out, '\n');
    writer->inside_line = false;
}

void trace_write_record(struct trace_writer *writer, struct buf *out, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    if (record->envelope.present) {
        start_line(writer, out);
        /* After a last CR, the LF that ends the line would read as part of the body. */
        const bool frames_itself = !msg->flaws && !span_ends(msg->raw, "\r");
        envelope_write(out, &record->envelope, frames_itself ? 0 : msg->raw.len);
    }
    buf_add(out, msg->raw);
    writer->inside_line = !span_ends(msg->raw, "\n");
}

void trace_write_note(struct trace_writer *writer, struct buf *out, span text)
{
    start_line(writer, out);
    buf_add_char(out, '#');
    buf_add(out, text);
    buf_add_char(out, '\n');
}
