/* RFC 3264: versions, the number of streams, and what an answer may say. */
#include <inttypes.h>

#include "check/exchange.h"

static bool is_same(const struct outline *a, const struct outline *b)
{
    return a->present && a->version == b->version && a->essence == b->essence;
}

/* 8, and RFC 6337 5.2.5: the count goes on from the last SDP sent, even if that was refused. */
static void check_version(const struct exchange *exchange, const struct path_end *end)
{
    struct judge *judge = exchange->judge;
    const struct outline *now = &exchange->outline, *last = &end->sent;
    const bool blurred = exchange->step.path->is_blurred;
    const uint64_t due = end->highest_version + 1;
    if (!last->origin || !now->origin || (blurred && exchange->step.media.role == SDP_ANSWER))
        return;
    if (now->origin != last->origin) {
        if (!blurred)
            judge_message(judge, RULE_SDP_ORIGIN, NO_SPAN,
                          "o= has become '%.*s'; expected the sender's last o= with a new version",
                          EXCERPT(exchange->sdp->origin));
    } else if (is_same(last, now)) {
        if (now->detail != last->detail && !blurred)
            judge_message(judge, RULE_SDP_VERSION_MINOR, NO_SPAN,
                          "attributes changed, but the o= version is still %" PRIu64
                          "; expected %" PRIu64,
                          now->version, due);
    } else if (now->version == last->version) {
        judge_message(
            judge, RULE_SDP_VERSION, NO_SPAN,
            "the SDP changed, but the o= version is still %" PRIu64 "%s; expected %" PRIu64,
            now->version,
            end->agreed.present && !is_same(&end->agreed, last) ? ", as in the offer that failed"
                                                                : "",
            due);
    } else if (!blurred && !is_same(&end->agreed, now) && now->version != last->version + 1 &&
               now->version != due && (now->version < last->version || !end->has_gap)) {
        /* Many a caller keeps one count for all of its early dialogs. */
        const bool minor = now->version > last->version && !exchange->step.in_call;
        judge_message(judge, minor ? RULE_SDP_VERSION_MINOR : RULE_SDP_VERSION, NO_SPAN,
                      "the o= version goes from %" PRIu64 " to %" PRIu64 "; expected %" PRIu64,
                      last->version, now->version, due);
    }
}

static const char *allowed_answers(enum sdp_direction offered)
{
    return offered == SDP_SENDONLY   ? "recvonly or inactive"
           : offered == SDP_RECVONLY ? "sendonly or inactive"
                                     : "inactive";
}

/* 6, 6.1 and 8.2. */
static void check_answer(const struct exchange *exchange, const struct outline *offer)
{
    struct judge *judge = exchange->judge;
    const struct outline *answer = &exchange->outline;
    if (answer->stream_count != offer->stream_count) {
        judge_message(judge, RULE_ANSWER_STREAMS, NO_SPAN,
                      "the number of m= lines in the answer is %u; expected %u, as in the offer",
                      answer->stream_count, offer->stream_count);
        return;
    }
    for (size_t i = 0; i < outlined_streams(answer); i++) {
        const struct stream_outline *offered = &offer->streams[i], *answered = &answer->streams[i];
        const span media = exchange->sdp->streams[i].media;
        if (answered->rejected)
            continue;
        if (offered->rejected || offered->media != answered->media)
            judge_message(judge, RULE_ANSWER_STREAMS, media,
                          "stream %zu of the answer is live %.*s; expected %s, as in the offer",
                          i + 1, EXCERPT(media),
                          offered->rejected ? "port 0" : "the same media type");
        else if (answered->direction & ~sdp_mirror(offered->direction))
            judge_message(judge, RULE_ANSWER_DIRECTION, media,
                          "stream %zu (%.*s) was offered %s and is answered %s; expected %s", i + 1,
                          EXCERPT(media), sdp_direction_name(offered->direction),
                          sdp_direction_name(answered->direction),
                          allowed_answers(offered->direction));
    }
}

/* An answer that the trace lacks leaves its sender's state unknown. */
static void miss_answer(const struct exchange *exchange, struct path_end *end)
{
    const struct sip_msg *msg = exchange->judge->record->msg;
    if (exchange->step.in_call && msg->body.len == 0 && !exchange->step.path->is_blurred)
        judge_message(exchange->judge, RULE_ANSWER_MISSING, NO_SPAN,
                      "%u accepts an offer and has no SDP; expected the answer", msg->status);
    end->has_gap = true;
    end->agreed = (struct outline){0};
}

void check_offer_answer(const struct exchange *exchange)
{
    struct path *path = exchange->step.path;
    const enum sdp_role role = exchange->step.media.role;
    struct path_end *end = &path->ends[exchange->event->sender],
                    *peer = &path->ends[other_side(exchange->event->sender)];
    const struct outline *now = &exchange->outline;
    if (role == SDP_ANSWER)
        peer->agreed = peer->sent;
    if (!now->present) {
        if (role == SDP_ANSWER)
            miss_answer(exchange, end);
        else
            end->has_gap |= exchange->sdp != NULL && !end->sent.present;
        return;
    }
    check_version(exchange, end);
    if (role == SDP_ANSWER) {
        if (peer->sent.present)
            check_answer(exchange, &peer->sent);
        end->agreed = *now;
    } else if (now->stream_count < end->agreed.stream_count) {
        judge_message(exchange->judge, RULE_OFFER_STREAMS, NO_SPAN,
                      "the number of m= lines falls to %u; expected %u, with port 0 for a stream "
                      "that is removed",
                      now->stream_count, end->agreed.stream_count);
    }
    if (now->origin != end->sent.origin || now->version > end->highest_version)
        end->highest_version = now->version;
    end->sent = *now;
    end->has_gap = false;
}
