#include "capture/capture.h"

#include <stdlib.h>

#include "capture/file.h"

bool capture_recognise(struct source *source)
{
    return pcap_recognise(source) || pcapng_recognise(source);
}

void capture_read(struct source *source, const struct sink *sink, struct capture_stats *stats)
{
    struct capture_file file = {.source = source};
    const bool classic = pcap_recognise(source);
    struct sip_msg msg = {0};
    struct sip_framer framer = {0};
    struct buf stream = {0};
    struct record record = {.envelope.present = true, .msg = &msg};
    struct frame frame;
    for (enum file_step step;
         (step = classic ? pcap_step(&file, &frame) : pcapng_step(&file, &frame)) < FILE_END;) {
        if (step != FILE_FRAME)
            continue;
        stats->frames++;
        record.envelope.frame++;
        record.envelope.time = frame.time;
        const span ip = span_skip(frame.bytes, frame.link_type == 276   ? 20
                                               : frame.link_type == 113 ? 16
                                                                        : 14);
        const bool v6 = get8(ip, 0) >> 4 == 6;
        const span segment = span_skip(ip, v6 ? 40 : 20);
        if (segment.len < 8)
            continue;
        endpoint_set_address(&record.envelope.from, v6 ? field(ip, 8, 16) : field(ip, 12, 4),
                             get16(segment, 0));
        endpoint_set_address(&record.envelope.to, v6 ? field(ip, 24, 16) : field(ip, 16, 4),
                             get16(segment, 2));
        record.envelope.transport = TRANSPORT_UDP;
        if (get8(ip, v6 ? 6 : 9) == IP_UDP && sip_parse(&msg, span_skip(segment, 8)) == SIP_WHOLE)
            sink->message(sink->context, &record);
        if (get8(ip, v6 ? 6 : 9) != IP_TCP)
            continue;
        record.envelope.transport = TRANSPORT_TCP;
        buf_add(&stream, span_skip(segment, (size_t)(get8(segment, 12) >> 4) * 4));
        enum sip_framing framing;
        while ((framing = sip_frame(&framer, &msg, buf_span(&stream))) == SIP_WHOLE) {
            sink->message(sink->context, &record);
            buf_drop_front(&stream, msg.raw.len);
        }
        if (framing != SIP_INCOMPLETE)
            buf_clear(&stream);
    }
    buf_free(&stream);
    sip_msg_free(&msg);
    free(file.interfaces);
}
