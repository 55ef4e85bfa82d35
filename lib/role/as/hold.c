/* The server of a user who holds (TS 24.610 4.5.2.4.1 to 4.5.2.4.3). */
#include "role/as/as.h"

#include "role/own_sdp.h"
#include "service/emergency.h"
#include "service/hold/hold.h"
#include "sip/body/edit.h"
#include "sip/sdp/edit.h"

/* 4.5.2.4.1. The served user of a callback is the one whom the PSAP called. */
bool as_hold_admits(struct node *node, const struct node_transaction *server)
{
    const struct as *as = node->role.state;
    const struct node_msg *request = server->request;
    const struct node_transaction *invite = server->call->invite;
    if (!as->rejects_psap_hold || !request->step.held ||
        !as_party(server->call, request->sender)->is_served)
        return true;
    if (invite ? request->sender != SIDE_CALLEE || !emergency_is_callback(invite->request->msg)
               : !emergency_is_callback(request->msg))
        return true;
    node_note(node, "refuses to hold a PSAP callback");
    send_response(node, server, 403);
    return false;
}

/* The streams of a description that carry our announcement: held by a served user, and not to a
 * conference (4.6.6). */
static stream_set announced_streams(const struct node_msg *received, const struct sdp *sdp)
{
    stream_set streams = 0;
    for (enum side holder = SIDE_CALLER; holder <= SIDE_CALLEE; holder++) {
        if (!as_party(received->call, holder)->is_served ||
            received->dialog->parties[other_side(holder)].is_focus)
            continue;
        for (size_t i = 0; i < sdp->stream_count; i++)
            if (!sdp->streams[i].rejected &&
                sdp->streams[i].direction ==
                    (holder == received->sender ? SDP_SENDONLY : SDP_RECVONLY))
                streams |= received->holding[holder] & STREAM_BIT(i);
    }
    return streams;
}

/* 4.5.2.4.3 and A.1.2: both parties are given our address for those streams, for as long as the
 * hold lasts. */
static bool put_self_in_path(struct node *node, const struct node_msg *received,
                             const struct sdp *sdp, struct buf *out)
{
    const stream_set streams = announced_streams(received, sdp);
    const struct media_step *step = &received->step;
    if (step->role == SDP_OFFER && (step->held & streams))
        node_note(node, "joins the media path, to play an announcement");
    else if (step->role == SDP_OFFER && step->resumed &&
             as_party(received->call, step->by)->is_served &&
             !received->dialog->parties[other_side(step->by)].is_focus)
        node_note(node, "stops the announcement and leaves the media path");
    if (!streams)
        return false;
    struct patch patch = {0};
    sdp_redirect(&patch, sdp, streams, own_connection(node, sdp),
                 own_port(node, received->call->id, 0));
    patch_apply(&patch, sdp->text, out);
    patch_free(&patch);
    return true;
}

/* 4.5.2.4.2: an answer on its way to a served user who holds. If the trace lacks the request, any
 * 2xx counts as such an answer. */
static bool is_answer_to_holder(const struct node_msg *received)
{
    const enum side recipient = other_side(received->sender);
    if (!received->dialog)
        return !received->transaction && sip_is_success(received->msg->status);
    return received->step.role == SDP_ANSWER && received->holding[recipient] &&
           as_party(received->call, recipient)->is_served;
}

static bool lower_bandwidth(struct node *node, const struct node_msg *received,
                            const struct sdp *sdp, struct buf *out)
{
    if (!is_answer_to_holder(received) ||
        hold_lower_bandwidth(out, sdp, HOLD_RTCP_BANDWIDTH, HOLD_RTCP_BANDWIDTH) != EDIT_DONE)
        return false;
    node_note(node, "lowers the bandwidth of the held streams");
    return true;
}

static void edit_sdp(struct node *node, const struct node_msg *received,
                     bool (*edit)(struct node *, const struct node_msg *, const struct sdp *,
                                  struct buf *))
{
    struct sip_part part;
    struct sdp sdp;
    struct error ignored;
    struct buf text = {0};
    if (sip_find_sdp(&node->draft.msg, &part) && sdp_parse(&sdp, part.content, &ignored) &&
        edit(node, received, &sdp, &text))
        sip_replace_content(&node->draft, &part, buf_span(&text));
    buf_free(&text);
}

void as_hold_edit(struct node *node, const struct node_msg *received)
{
    const struct as *as = node->role.state;
    if (as->hold && as->announces && received->dialog)
        edit_sdp(node, received, put_self_in_path);
    if (as->lowers_bandwidth)
        edit_sdp(node, received, lower_bandwidth);
}
