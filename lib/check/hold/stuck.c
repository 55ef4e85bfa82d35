/* The two ways in which a call stays on hold although its user has resumed it. */
#include "call/relay.h"
#include "check/media/media.h"

/* RFC 6337 5.3: to be held is no wish of a party's own, and its offers must not repeat it. */
void check_stuck_offer(const struct exchange *exchange)
{
    const struct leg_event *event = exchange->event;
    const struct sip_msg *msg = exchange->checker->record->msg;
    const struct media *media = &event->dialog->media;
    const struct dialog_end *end = &dialog_notes(event->dialog)->ends[event->sender];
    const struct stream_states *offered = &exchange->checker->event->message->media.streams;
    /* A party that is asked for an offer starts no hold with it. */
    const stream_set own_doing = media->parties[event->sender].holding | event->media.resumed |
                                 (msg->is_request ? event->media.held : 0);
    const stream_set stuck = media->parties[other_side(event->sender)].holding & end->ever_sent &
                             offered->live & ~offered->sends & ~own_doing;
    /* RFC 4028 7.4: a session refresh repeats the last SDP as it was. */
    const bool is_refresh =
        msg->is_request && sip_first(msg, SIP_H_SESSION_EXPIRES) &&
        outline_fingerprint(&end->sent) == outline_fingerprint(&exchange->outline);
    for (size_t i = 0; !end->has_gap && !is_refresh && i < exchange->sdp->stream_count; i++) {
        const struct sdp_section *stream = &exchange->sdp->streams[i];
        if (stuck & STREAM_BIT(i))
            fault_in_message(exchange->checker, RULE_HOLD_STUCK, stream->media,
                             "a party that is held and does not hold offers stream %zu (%.*s) as "
                             "%s; expected sendrecv",
                             i + 1, EXCERPT(stream->media), sdp_direction_name(stream->direction));
    }
}

/* For a request that a proxy passes on. */
void check_resume_relayed(const struct exchange *exchange)
{
    struct transaction *transaction = exchange->event->transaction;
    const stream_set resumed = notes_of(transaction->cause)->resumed,
                     receives = exchange->checker->event->message->media.streams.receives;
    transaction_notes(transaction)->resumed = resumed & receives;
    if (resumed & ~receives)
        fault_in_message(exchange->checker, RULE_RESUME_LOST, NO_SPAN,
                         "a resume is passed on as an offer that still holds; expected the "
                         "directions of the resume");
}

/* The dialogs from the caller to the phone that answered, one for each leg. */
static size_t find_dialogs(const struct call *call, struct dialog **dialogs, size_t room)
{
    const struct participant *callee = participant_answering(call, NULL);
    size_t count = 0;
    for (const struct invite *at = callee ? callee->invite : NULL; at && count < room;
         at = at->parent)
        if (at->hop->dialog && (!count || dialogs[count - 1] != at->hop->dialog))
            dialogs[count++] = at->hop->dialog;
    return count;
}

/* The latest offer that the resuming side has begun in a dialog since the resume; or NULL. */
static const struct transaction *offer_since(const struct dialog *dialog, const struct hold *resume,
                                             bool *is_unclear)
{
    const struct transaction *found = NULL;
    for (const struct transaction *at = dialog->opening->leg->transactions;
         at && at->began.order >= resume->at.order; at = at->next) {
        if (at->dialog != dialog || (at->method != SIP_INVITE && at->method != SIP_UPDATE))
            continue;
        *is_unclear |= !at->request_seen || !sip_is_success(at->status);
        found = at->side == resume->side ? at : found;
    }
    return found;
}

/* The streams of a resume that the user has not held or resumed again since. */
static stream_set still_resumed(const struct hold *resume)
{
    stream_set streams = resume->streams;
    for (const struct hold *later = resume->leg->call->holds;
         later && later->at.order > resume->at.order; later = later->next)
        if (later->by && later->side == resume->side && later->acceptance != REFUSED)
            streams &= ~later->streams;
    return streams;
}

void check_resume_arrived(struct checker *checker, const struct hold *resume)
{
    struct dialog *dialogs[32];
    const struct call *call = resume->leg->call;
    const enum side side = resume->side;
    const size_t count = find_dialogs(call, dialogs, COUNT_OF(dialogs));
    const stream_set streams = still_resumed(resume);
    const struct dialog *stuck = NULL;
    const struct transaction *offer = NULL;
    bool is_unclear = call->has_losses;
    /* From the far end inward, for as long as the legs are still on hold. */
    for (size_t i = 0; i + 1 < count; i++) {
        struct dialog *dialog = dialogs[side == SIDE_CALLER ? i : count - 1 - i];
        if (!dialog->opening || !(dialog->media.parties[side].holding & streams))
            break;
        stuck = dialog;
        offer = offer_since(dialog, resume, &is_unclear);
    }
    if (!stuck || is_unclear)
        return;
    const struct moment now = model_now(&checker->model);
    const struct transaction *hop = stuck->opening;
    while (side == SIDE_CALLER && proxied_from(hop))
        hop = hop->cause;
    const struct node_address *node = side == SIDE_CALLER ? &hop->client : &hop->server;
    const timestamp waited =
        moment_between(&resume->at, stuck->bye.at.order ? &stuck->bye.at : &now);
    if (offer)
        fault_in_call(checker,
                      (struct blame){RULE_RESUME_LOST, false, &offer->began, hop->leg, node},
                      "a resume is passed on as an offer that still holds; expected the directions "
                      "of the resume");
    else if (waited >= 2 * SECOND || !stuck->bye.at.order)
        fault_in_call(checker,
                      (struct blame){RULE_RESUME_LOST, waited < 2 * SECOND && waited != NO_TIME,
                                     &resume->at, resume->leg, node},
                      "a resume is accepted and not passed on, though its hold was; expected an "
                      "offer that resumes on the other leg");
}
