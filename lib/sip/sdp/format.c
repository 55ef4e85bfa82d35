#include "sip/sdp/format.h"

#include "sip/sdp/edit.h"

/* RFC 3551 6: the payload types that need no a=rtpmap. */
static const struct {
    const char *name;
    uint32_t clock_rate;
} static_types[] = {
    [0] = {"PCMU", 8000},   [3] = {"GSM", 8000},    [4] = {"G723", 8000},   [5] = {"DVI4", 8000},
    [6] = {"DVI4", 16000},  [7] = {"LPC", 8000},    [8] = {"PCMA", 8000},   [9] = {"G722", 8000},
    [10] = {"L16", 44100},  [11] = {"L16", 44100},  [12] = {"QCELP", 8000}, [13] = {"CN", 8000},
    [14] = {"MPA", 90000},  [15] = {"G728", 8000},  [16] = {"DVI4", 11025}, [17] = {"DVI4", 22050},
    [18] = {"G729", 8000},  [25] = {"CelB", 90000}, [26] = {"JPEG", 90000}, [28] = {"nv", 90000},
    [31] = {"H261", 90000}, [32] = {"MPV", 90000},  [33] = {"MP2T", 90000}, [34] = {"H263", 90000},
};

/* How the names of speech codecs begin: "AMR" stands for AMR-WB too, and "G7" for G.722 to G.729.
 */
static const char *const speech_codecs[] = {
    "AMR",  "EVS",  "IVAS",  "PCMU", "PCMA",   "G7", "GSM",  "opus", "iLBC",   "speex", "SILK",
    "iSAC", "EVRC", "QCELP", "SMV",  "VMR-WB", "BV", "DVI4", "LPC",  "codec2", "L16",   NULL};

/* Formats that only repair or protect another. */
static const char *const repair_formats[] = {"rtx", "red", "ulpfec", "flexfec", "parityfec", NULL};

static bool starts_with_any(span name, const char *const *prefixes)
{
    while (*prefixes && !span_starts_nocase(name, *prefixes))
        prefixes++;
    return *prefixes != NULL;
}

/* Reads "NAME/RATE/CHANNELS". The annex tables leave the rate out, so it has a default. */
static void read_encoding(struct sdp_format *format, span encoding, span media)
{
    uint64_t rate = span_is_nocase(media, "video") ? 90000 : 8000;
    format->name = span_cut(&encoding, '/');
    span_cut_number(&encoding, UINT32_MAX, &rate);
    format->clock_rate = (uint32_t)rate;
    format->channels = span_starts(encoding, "/") ? span_skip(encoding, 1) : NO_SPAN;
}

static void read_attribute(struct sdp_format_list *list, span line, span media)
{
    const span name = span_cut(&line, ':');
    const bool is_rtpmap = span_is(name, "a=rtpmap");
    if (!is_rtpmap && !span_is(name, "a=fmtp"))
        return;
    const span payload_type = span_cut_word(&line), value = span_trim(line);
    for (struct sdp_format *format = list->formats; format < list->formats + list->count;
         format++) {
        if (!span_equal(format->payload_type, payload_type))
            continue;
        if (is_rtpmap) {
            read_encoding(format, value, media);
            format->has_rtpmap = true;
        } else {
            format->parameters = value;
        }
    }
}

void sdp_read_formats(struct sdp_format_list *list, const struct sdp_section *stream)
{
    list->count = 0;
    if (!span_find_nocase(sdp_protocol(stream), SPAN("RTP/")))
        return;
    for (span rest = sdp_formats(stream); rest.len && list->count < MAX_SDP_FORMATS;) {
        struct sdp_format *format = &list->formats[list->count++];
        uint64_t number;
        *format = (struct sdp_format){.payload_type = span_cut_word(&rest)};
        if (span_to_number(format->payload_type, COUNT_OF(static_types) - 1, &number)) {
            format->name = span_of(static_types[number].name);
            format->clock_rate = static_types[number].clock_rate;
        }
    }
    for (span rest = stream->text; rest.len;)
        read_attribute(list, span_cut_line(&rest), stream->media);
}

static bool is_codec(const struct sdp_format *format, span media)
{
    if (span_is_nocase(media, "audio"))
        return starts_with_any(format->name, speech_codecs);
    return format->name.len && !starts_with_any(format->name, repair_formats);
}

static struct sdp_format events_for(const struct sdp_format_list *list,
                                    const struct sdp_format *codec)
{
    for (size_t i = 0; i < list->count; i++)
        if (span_is_nocase(list->formats[i].name, "telephone-event") &&
            list->formats[i].clock_rate == codec->clock_rate && &list->formats[i] != codec)
            return list->formats[i];
    return (struct sdp_format){0};
}

static bool is_named(const struct sdp_format *format, const char *const *names)
{
    for (; names && *names; names++)
        if (span_is_nocase(format->name, *names))
            return true;
    return false;
}

bool sdp_choose_formats(struct sdp_choice *choice, const struct sdp_section *offered,
                        const char *const *preferred)
{
    enum { USABLE = 1, WITH_EVENTS = 2, PREFERRED = 4 };
    struct sdp_format_list list;
    int best = 0;
    sdp_read_formats(&list, offered);
    for (size_t i = 0; i < list.count && !offered->rejected; i++) {
        const struct sdp_format *codec = &list.formats[i];
        const struct sdp_format events = events_for(&list, codec);
        const int rank = USABLE + (events.payload_type.len ? WITH_EVENTS : 0) +
                         (is_named(codec, preferred) ? PREFERRED : 0);
        if (is_codec(codec, offered->media) && rank > best) {
            *choice = (struct sdp_choice){*codec, events};
            best = rank;
        }
    }
    return best > 0;
}

void sdp_write_payload_types(struct buf *out, const struct sdp_choice *choice)
{
    buf_add(out, choice->codec.payload_type);
    if (choice->events.payload_type.len)
        buf_printf(out, " %.*s", SPAN_ARG(choice->events.payload_type));
}

static void write_format(struct buf *out, const struct sdp_format *format)
{
    if (format->has_rtpmap)
        buf_printf(out, "a=rtpmap:%.*s %.*s/%u%s%.*s\r\n", SPAN_ARG(format->payload_type),
                   SPAN_ARG(format->name), format->clock_rate, format->channels.len ? "/" : "",
                   SPAN_ARG(format->channels));
    if (format->parameters.len)
        buf_printf(out, "a=fmtp:%.*s %.*s\r\n", SPAN_ARG(format->payload_type),
                   SPAN_ARG(format->parameters));
}

void sdp_write_format_lines(struct buf *out, const struct sdp_choice *choice)
{
    write_format(out, &choice->codec);
    write_format(out, &choice->events);
}

static bool lists_format(const struct sdp_format_list *list, const struct sdp_format *wanted)
{
    for (const struct sdp_format *format = list->formats; format < list->formats + list->count;
         format++)
        if (span_equal(format->payload_type, wanted->payload_type) &&
            span_equal_nocase(format->name, wanted->name) &&
            format->clock_rate == wanted->clock_rate)
            return true;
    return false;
}

static bool offers_all_formats(const struct sdp_section *offered, const struct sdp_section *own)
{
    struct sdp_format_list theirs, ours;
    sdp_read_formats(&theirs, offered);
    sdp_read_formats(&ours, own);
    for (size_t i = 0; i < ours.count; i++)
        if (!lists_format(&theirs, &ours.formats[i]))
            return false;
    return true;
}

void sdp_answer_formats(struct patch *patch, const struct sdp *sdp, const struct sdp_section *own,
                        const struct sdp_section *offered)
{
    static const char *const format_lines[] = {"a=rtpmap:", "a=fmtp:", "a=rtcp-fb:", NULL};
    if (own->rejected || offered->rejected || offers_all_formats(offered, own))
        return;
    struct sdp_choice choice;
    struct buf in_use = {0}, lines = {0};
    if (sdp_choose_formats(&choice, own, NULL))
        buf_add(&in_use, choice.codec.name);
    if (sdp_choose_formats(&choice, offered, (const char *const[]){buf_string(&in_use), NULL})) {
        sdp_write_payload_types(patch_at(patch, sdp_formats(own)), &choice);
        sdp_write_format_lines(&lines, &choice);
        sdp_replace_lines(patch, sdp, own, format_lines, buf_span(&lines));
    } else {
        patch_replace(patch, own->port, SPAN("0"));
    }
    buf_free(&in_use);
    buf_free(&lines);
}
