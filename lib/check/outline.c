#include "check/outline.h"

#include "check/keys.h"

static void outline_stream(struct stream_outline *outline, const struct sdp_section *stream)
{
    const uint64_t line = hash_stable(hash_stable(0, stream->port), sdp_protocol(stream));
    *outline = (struct stream_outline){
        .media = (uint16_t)hash_stable(0, stream->media),
        .line = (uint16_t)hash_stable(line, sdp_formats(stream)),
        .direction = (uint8_t)stream->direction,
        .rejected = stream->rejected,
        .zero_address = stream->zero_address,
    };
}

/* RFC 8866 5: the attributes come last. */
static void outline_section(struct outline *outline, span text)
{
    while (text.len && text.ptr[0] != 'a') {
        const span line = span_trim_end(span_cut(&text, '\n'));
        if (span_starts(line, "m=") || span_starts(line, "c="))
            outline->essence = hash_keyed(outline->essence, line);
    }
    outline->detail = hash_keyed(outline->detail, span_trim_end(text));
}

void outline_read(struct outline *outline, const struct sdp *sdp)
{
    *outline = (struct outline){.stream_count = (uint8_t)sdp->stream_count, .present = true};
    const span version = sdp_version(sdp);
    if (span_to_number(version, UINT64_MAX, &outline->version))
        outline->origin = hash_keyed(hash_keyed(0, span_between(sdp->origin.ptr, version.ptr)),
                                     span_between(span_end(version), span_end(sdp->origin)));
    outline_section(outline, sdp->session.text);
    for (size_t i = 0; i < sdp->stream_count; i++) {
        outline_section(outline, sdp->streams[i].text);
        outline->essence = key_join(outline->essence, sdp->streams[i].direction);
        if (i < OUTLINED_STREAMS)
            outline_stream(&outline->streams[i], &sdp->streams[i]);
    }
}
