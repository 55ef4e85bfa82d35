#include "service/hold/hold.h"

#include "sip/sdp/edit.h"

static stream_set streams_named(const struct sdp *sdp, span name)
{
    stream_set streams = 0;
    uint64_t number = 0;
    span_to_number(name, MAX_SDP_STREAMS, &number);
    for (size_t i = 0; i < sdp->stream_count; i++)
        if (number == i + 1 || span_equal_nocase(sdp->streams[i].media, name))
            streams |= STREAM_BIT(i);
    return streams;
}

bool hold_choose_streams(const struct sdp *sdp, const char *const *names, stream_set *streams,
                         struct error *error)
{
    bool all_found = true;
    *streams = names ? 0 : ALL_STREAMS;
    for (const char *const *name = names; name && *name; name++) {
        const stream_set named = streams_named(sdp, span_of(*name));
        if (!named)
            all_found = fail(error, "the SDP has no stream '%s'", *name);
        *streams |= named;
    }
    return all_found;
}

/*
 * 4.5.2.1 allows one attribute for the session when all streams change, from and to the same
 * direction. We use it if asked to, and where the description has only that attribute already.
 */
static const enum sdp_direction *session_direction(const struct sdp *sdp,
                                                   const enum sdp_direction *wanted, bool asked)
{
    const struct sdp_section *first = NULL;
    const enum sdp_direction *common = NULL;
    for (size_t i = 0; i < sdp->stream_count; i++) {
        const struct sdp_section *stream = &sdp->streams[i];
        if (stream->rejected)
            continue;
        first = first ? first : stream;
        common = common ? common : &wanted[i];
        if (wanted[i] == stream->direction || wanted[i] != *common ||
            stream->direction != first->direction)
            return NULL;
        if (!asked && (stream->attribute.ptr || !sdp->session.attribute.ptr))
            return NULL;
    }
    return sdp->session.text.len ? common : NULL;
}

static void set_directions(struct patch *patch, const struct sdp *sdp,
                           const enum sdp_direction *wanted, bool session_level)
{
    const enum sdp_direction *common = session_direction(sdp, wanted, session_level);
    if (common)
        sdp_set_direction(patch, sdp, &sdp->session, *common);
    for (size_t i = 0; i < sdp->stream_count; i++) {
        const struct sdp_section *stream = &sdp->streams[i];
        if (common && !stream->rejected)
            sdp_remove_direction(patch, stream);
        else if (!stream->rejected && wanted[i] != stream->direction)
            sdp_set_direction(patch, sdp, stream, wanted[i]);
    }
}

enum edit_result hold_offer(struct buf *out, const struct sdp *last, enum hold_action action,
                            stream_set streams, bool session_level, struct error *error)
{
    enum sdp_direction wanted[MAX_SDP_STREAMS];
    for (size_t i = 0; i < last->stream_count; i++) {
        const struct sdp_section *stream = &last->streams[i];
        const bool affected = (streams & STREAM_BIT(i)) && !stream->rejected;
        if (affected && action == ACTION_RESUME && stream->zero_address) {
            fail(
                error,
                "stream %zu is held by the address 0.0.0.0; put its real address in c= to resume it",
                i + 1);
            return EDIT_FAILED;
        }
        wanted[i] = affected ? hold_direction(action, stream->direction) : stream->direction;
    }
    struct patch patch = {0};
    set_directions(&patch, last, wanted, session_level);
    return sdp_revise(&patch, last, out, error);
}

enum edit_result hold_solicited_offer(struct buf *out, const struct sdp *last, stream_set holding,
                                      struct error *error)
{
    enum sdp_direction wanted[MAX_SDP_STREAMS];
    for (size_t i = 0; i < last->stream_count; i++)
        wanted[i] = holding & STREAM_BIT(i) ? SDP_SENDONLY : SDP_SENDRECV;
    struct patch patch = {0};
    set_directions(&patch, last, wanted, false);
    return sdp_revise(&patch, last, out, error);
}

/* An answer edits and repeats the fields of m= lines, so it needs them to be there. */
static bool has_whole_streams(const struct sdp *sdp, const char *name, struct error *error)
{
    for (size_t i = 0; i < sdp->stream_count; i++)
        if (sdp->streams[i].port.len == 0)
            return fail(error, "stream %zu of the %s has no port in its m= line", i + 1, name);
    return true;
}

/* RFC 3264 6 and 8: streams match by position, and none ever goes away. */
static bool fits(const struct sdp *last, const struct sdp *offer, struct error *error)
{
    if (offer->stream_count < last->stream_count)
        return fail(error, "the offer has %zu streams, fewer than the session's %zu",
                    offer->stream_count, last->stream_count);
    for (size_t i = 0; i < last->stream_count; i++) {
        const struct sdp_section *own = &last->streams[i], *offered = &offer->streams[i];
        if (!own->rejected && !span_equal_nocase(own->media, offered->media))
            return fail(error, "stream %zu is %.*s in the offer, but %.*s in the session", i + 1,
                        SPAN_ARG(offered->media), SPAN_ARG(own->media));
    }
    return true;
}

enum edit_result hold_answer(struct buf *out, const struct sdp *last, const struct sdp *offer,
                             stream_set holding, struct error *error)
{
    if (!has_whole_streams(offer, "offer", error) || !has_whole_streams(last, "session", error) ||
        !fits(last, offer, error))
        return EDIT_FAILED;
    enum sdp_direction wanted[MAX_SDP_STREAMS];
    struct patch patch = {0};
    for (size_t i = 0; i < last->stream_count; i++) {
        const struct sdp_section *own = &last->streams[i], *offered = &offer->streams[i];
        const enum sdp_direction most = sdp_mirror(offered->direction);
        wanted[i] = offered->rejected         ? own->direction
                    : holding & STREAM_BIT(i) ? sdp_without_receiving(most)
                                              : most;
        if (offered->rejected && !own->rejected)
            patch_replace(&patch, own->port, SPAN("0"));
        if (!span_equal_nocase(own->media, offered->media))
            patch_replace(&patch, own->media, offered->media);
    }
    set_directions(&patch, last, wanted, false);
    for (size_t i = last->stream_count; i < offer->stream_count; i++)
        sdp_add_refusal(&patch, last, &offer->streams[i]);
    return sdp_revise(&patch, last, out, error);
}

enum edit_result hold_lower_bandwidth(struct buf *out, const struct sdp *answer, uint32_t rs,
                                      uint32_t rr)
{
    struct patch patch = {0};
    for (size_t i = 0; i < answer->stream_count; i++) {
        const struct sdp_section *stream = &answer->streams[i];
        if (stream->rejected || (stream->direction & SDP_SENDS))
            continue;
        sdp_set_bandwidth(&patch, answer, stream, "b=AS:", 0);
        sdp_set_bandwidth(&patch, answer, stream, "b=RS:", rs);
        sdp_set_bandwidth(&patch, answer, stream, "b=RR:", rr);
    }
    const bool due = patch.count > 0;
    if (due)
        patch_apply(&patch, answer->text, out);
    patch_free(&patch);
    return due ? EDIT_DONE : EDIT_NOT_DUE;
}
