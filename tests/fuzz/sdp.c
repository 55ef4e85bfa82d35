/* Session descriptions and the rules of hold. The input is a party's last, a "|", and an offer. */
#include "fuzz.h"
#include "service/hold/hold.h"
#include "sip/sdp/edit.h"

/* Parses what an edit wrote, which must be SDP with this many streams. */
static void reread(struct sdp *sdp, const struct buf *text, size_t stream_count)
{
    struct error error;
    REQUIRE(sdp_parse(sdp, buf_span(text), &error) && sdp->stream_count == stream_count);
}

static void offer(const struct sdp *last, enum hold_action action, stream_set streams,
                  bool session_level)
{
    struct buf out = {0};
    struct error error;
    struct sdp next;
    if (hold_offer(&out, last, action, streams, session_level, &error) == EDIT_DONE) {
        reread(&next, &out, last->stream_count);
        REQUIRE(sdp_version(&next).ptr && !span_equal(sdp_version(&next), sdp_version(last)));
        for (size_t i = 0; i < last->stream_count; i++) {
            const struct sdp_section *before = &last->streams[i];
            const bool affected = streams & STREAM_BIT(i);
            REQUIRE(before->rejected ||
                    next.streams[i].direction ==
                        (affected ? hold_direction(action, before->direction) : before->direction));
        }
        REQUIRE(hold_offer(&(struct buf){0}, &next, action, streams, session_level, &error) ==
                EDIT_NOT_DUE);
    }
    buf_free(&out);
}

static void answer(const struct sdp *last, const struct sdp *offered, stream_set holding)
{
    struct buf out = {0};
    struct error error;
    struct sdp next;
    if (hold_answer(&out, last, offered, holding, &error) == EDIT_DONE) {
        reread(&next, &out, offered->stream_count);
        /* RFC 3264 6.1 */
        for (size_t i = 0; i < next.stream_count; i++)
            REQUIRE(next.streams[i].rejected ||
                    (!offered->streams[i].rejected &&
                     !(next.streams[i].direction & ~sdp_mirror(offered->streams[i].direction))));
    }
    buf_clear(&out);
    if (hold_solicited_offer(&out, last, holding, &error) == EDIT_DONE)
        reread(&next, &out, last->stream_count);
    buf_clear(&out);
    if (sdp_version(last).ptr && offered->origin.ptr) {
        sdp_write_successor(&out, offered, last);
        reread(&next, &out, offered->stream_count);
    }
    buf_free(&out);
}

static void lower_bandwidth(const struct sdp *last)
{
    struct buf out = {0};
    struct sdp next;
    if (hold_lower_bandwidth(&out, last, 800, 800) == EDIT_DONE) {
        reread(&next, &out, last->stream_count);
        REQUIRE(span_equal(next.origin, last->origin));
        REQUIRE(hold_lower_bandwidth(&(struct buf){0}, &next, 800, 800) == EDIT_NOT_DUE);
    }
    buf_free(&out);
}

static void redirect(const struct sdp *last, stream_set streams)
{
    struct buf out = {0};
    struct patch patch = {0};
    struct error error;
    struct sdp next;
    sdp_redirect(&patch, last, streams, SPAN("IN IP4 192.0.2.9"), 40000);
    if (sdp_revise(&patch, last, &out, &error) == EDIT_DONE)
        reread(&next, &out, last->stream_count);
    buf_free(&out);
}

static void edit(const struct sdp *last, span offer_text)
{
    static const char *const some[] = {"1", "video", NULL};
    struct error error;
    struct sdp offered;
    stream_set choices[] = {ALL_STREAMS, 0};
    hold_choose_streams(last, some, &choices[1], &error);
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        offer(last, ACTION_HOLD, choices[i], false);
        offer(last, ACTION_HOLD, choices[i], true);
        offer(last, ACTION_RESUME, choices[i], false);
        offer(last, ACTION_RESUME, choices[i], true);
        redirect(last, choices[i]);
    }
    lower_bandwidth(last);
    if (sdp_parse(&offered, offer_text, &error))
        answer(last, &offered, choices[1]);
}

void fuzz(span input)
{
    const span text = exact_copy(span_cut(&input, '|'));
    struct error error;
    struct sdp last;
    if (sdp_parse(&last, text, &error))
        edit(&last, input);
    free_exact_copy(text);
}
