#include "check/media/outline.h"

#include "base/table/hash.h"
#include "sip/sdp/format.h"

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
        outline->essence = hash_pair(outline->essence, sdp->streams[i].direction);
        if (i < OUTLINED_STREAMS)
            outline_stream(&outline->streams[i], &sdp->streams[i]);
    }
}

uint64_t outline_fingerprint(const struct outline *outline)
{
    return hash_pair(hash_pair(outline->origin, outline->version), outline->essence);
}

static uint16_t hash_codec(const struct sdp_format *format)
{
    char lower[32];
    const span name = span_head(format->name, sizeof lower);
    for (size_t i = 0; i < name.len; i++)
        lower[i] = to_lower(name.ptr[i]);
    return (uint16_t)hash_stable(format->clock_rate, (span){lower, name.len});
}

static struct format_outline read_formats(const struct sdp_section *stream)
{
    struct sdp_format_list list;
    struct format_outline outline = {0};
    sdp_read_formats(&list, stream);
    for (const struct sdp_format *format = list.formats; format < list.formats + list.count;
         format++) {
        /* Tones and comfort noise carry no speech (RFC 4733, RFC 3389). */
        if (span_is_nocase(format->name, "telephone-event") || span_is_nocase(format->name, "CN"))
            continue;
        if (!format->name.len || outline.count == OUTLINED_FORMATS)
            return (struct format_outline){0};
        outline.codecs[outline.count++] = hash_codec(format);
    }
    return outline;
}

struct format_outline outline_formats(struct format_cache *cache, const struct sdp_section *stream)
{
    const uint64_t key =
        hash_keyed(0, span_between(span_end(stream->port), span_end(stream->text)));
    const size_t slot = key % COUNT_OF(cache->slots);
    if (cache->slots[slot].key != key) {
        cache->slots[slot].key = key;
        cache->slots[slot].formats = read_formats(stream);
    }
    return cache->slots[slot].formats;
}

bool outline_shares_format(const struct format_outline *offer, const struct format_outline *answer)
{
    for (size_t i = 0; i < offer->count; i++)
        for (size_t j = 0; j < answer->count; j++)
            if (offer->codecs[i] == answer->codecs[j])
                return true;
    return !offer->count || !answer->count;
}
