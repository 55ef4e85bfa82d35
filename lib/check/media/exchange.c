/* Follows each SDP of a dialog, and has it checked by the rules that apply to its sender. */
#include "check/media/media.h"
#include "sip/body/body.h"

static void read_formats(struct format_outline *formats, const struct exchange *exchange)
{
    const struct sdp *sdp = exchange->sdp;
    for (size_t i = 0; i < STREAMS_WITH_FORMATS; i++)
        formats[i] = i < sdp->stream_count
                         ? outline_formats(&exchange->checker->formats, &sdp->streams[i])
                         : (struct format_outline){0};
}

static void record_sent(struct dialog_end *end, const struct outline *outline, uint64_t order)
{
    if (outline->origin != end->sent.origin || outline->version > end->highest_version)
        end->highest_version = outline->version;
    for (size_t i = 0; i < outlined_streams(outline); i++)
        end->ever_sent |= outline->streams[i].direction & SDP_SENDS ? STREAM_BIT(i) : 0;
    end->sent_before = end->sent;
    end->sent = end->delivered = *outline;
    end->sent_at = order;
    end->has_gap = false;
}

/* A dialog starts with the offer of its INVITE, as the caller wrote it and as a proxy changed it.
 */
static void open_dialog(struct dialog *dialog, const struct transaction *opening)
{
    struct dialog_end *ends = dialog_notes(dialog)->ends, *caller = &ends[SIDE_CALLER];
    const struct transaction *hop = opening;
    ends[SIDE_CALLER] = ends[SIDE_CALLEE] = (struct dialog_end){0};
    for (; proxied_from(hop) && hop->cause->request_seen; hop = hop->cause) {
        if (outline_fingerprint(&notes_of(hop)->request_sdp) !=
            outline_fingerprint(&notes_of(hop->cause)->request_sdp)) {
            caller->editor = hop->client;
            caller->edited = notes_of(hop)->request_sdp;
        }
    }
    caller->cseq = opening->cseq;
    caller->has_cseq = true;
    caller->awaits_answer = notes_of(hop)->request_sdp.present;
    if (caller->awaits_answer)
        record_sent(caller, &notes_of(hop)->request_sdp, hop->began.order);
}

/* A CSeq that skips, a request that is missing or an offer left open shows a gap in the trace. */
static void note_gaps(const struct exchange *exchange)
{
    const struct leg_event *event = exchange->event;
    const struct transaction *transaction = event->transaction;
    struct dialog_end *ends = dialog_notes(event->dialog)->ends,
                      *requester = &ends[transaction->side];
    bool has_gap = event->media.role == SDP_OFFER &&
                   (ends[SIDE_CALLER].awaits_answer || ends[SIDE_CALLEE].awaits_answer);
    if (event->is_new_transaction && !transaction->is_initial &&
        (!requester->has_cseq || transaction->cseq > requester->cseq)) {
        has_gap |= !transaction->request_seen ||
                   (requester->has_cseq && transaction->cseq - requester->cseq > 1);
        requester->cseq = transaction->cseq;
        requester->has_cseq = true;
    }
    /* RFC 3261 14.1: a re-INVITE that fails after its answer undoes that answer. */
    has_gap |= event->is_first_final && transaction->status >= 300 &&
               transaction->provisional_seen && !event->media.role && !proxied_from(transaction) &&
               !requester->awaits_answer && requester->sent_at >= transaction->began.order;
    ends[SIDE_CALLER].has_gap |= has_gap;
    ends[SIDE_CALLEE].has_gap |= has_gap;
}

/* The model gives a role only to the first copy. Later ones have that of the copy received. */
static uint64_t trace_relay(struct exchange *exchange)
{
    const struct sip_msg *msg = exchange->checker->record->msg;
    struct transaction *transaction = exchange->event->transaction,
                       *before = proxied_from(transaction);
    struct transaction_notes *notes = transaction_notes(transaction);
    uint64_t received = 0;
    if (msg->is_request && msg->method != SIP_ACK) {
        if (transaction->is_initial)
            exchange->role = SDP_OFFER;
        if (before && notes_of(before)->request_sdp.present) {
            exchange->role = notes_of(before)->request_role;
            received = outline_fingerprint(&notes_of(before)->request_sdp);
        }
        notes->request_sdp = exchange->outline;
        notes->request_role = (uint8_t)exchange->role;
        notes->resumed = exchange->event->media.resumed;
        read_formats(notes->request_formats, exchange);
    } else if (!msg->is_request) {
        if (!exchange->role && notes->from_beyond.status == msg->status) {
            exchange->role = notes->from_beyond.role;
            received = notes->from_beyond.fingerprint;
        }
        if (before) {
            transaction_notes(before)->from_beyond.fingerprint =
                outline_fingerprint(&exchange->outline);
            transaction_notes(before)->from_beyond.role = (uint8_t)exchange->role;
            transaction_notes(before)->from_beyond.status = (uint16_t)msg->status;
        }
    }
    return received;
}

static void check_against_offer(const struct exchange *exchange)
{
    const struct leg_event *event = exchange->event;
    const struct transaction_notes *notes = notes_of(event->transaction);
    const struct dialog_end *peer = &dialog_notes(event->dialog)->ends[other_side(event->sender)];
    if (exchange->checker->record->msg->is_request && peer->delivered.present)
        check_answer(exchange, &peer->delivered, peer->offered);
    else if (!exchange->checker->record->msg->is_request && notes->request_sdp.present)
        check_answer(exchange, &notes->request_sdp, notes->request_formats);
}

/* A proxy answers only for what it changed. */
static void follow_relayed(const struct exchange *exchange, bool is_changed)
{
    const struct call_message *message = exchange->checker->event->message;
    struct dialog_end *end = &dialog_notes(exchange->event->dialog)->ends[exchange->event->sender];
    if (message->media.is_request && exchange->role == SDP_OFFER)
        check_resume_relayed(exchange);
    if (exchange->role == SDP_ANSWER && !message->media.is_request)
        check_against_offer(exchange);
    end->delivered = exchange->outline;
    if (is_changed && !address_is_known(&end->editor) && !end->edited.present) {
        end->editor = message->sender;
        end->edited = end->sent_before;
    }
    if (!is_changed || !address_same_host(&end->editor, &message->sender) ||
        end->edited_from == end->sent_at)
        return;
    check_version(exchange, &end->edited, NULL);
    end->edited = exchange->outline;
    end->edited_from = end->sent_at;
}

static void follow_written(const struct exchange *exchange)
{
    struct checker *checker = exchange->checker;
    const struct leg_event *event = exchange->event;
    struct dialog_end *ends = dialog_notes(event->dialog)->ends, *end = &ends[event->sender],
                      *peer = &ends[other_side(event->sender)];
    const struct outline *now = &exchange->outline;
    if (exchange->role != SDP_OFFER)
        peer->awaits_answer = false;
    if (exchange->role == SDP_ANSWER)
        peer->agreed = peer->sent;
    if (exchange->role == SDP_ANSWER && !now->present) {
        if (exchange->in_call && checker->record->msg->body.len == 0)
            fault_in_message(checker, RULE_ANSWER_MISSING, NO_SPAN,
                             "%u accepts an offer and has no SDP; expected the answer",
                             checker->record->msg->status);
        end->has_gap = true;
        end->agreed = (struct outline){0};
    }
    if (!now->present || exchange->role == SDP_REFUSAL)
        return;
    check_version(exchange, &end->sent, end);
    if (exchange->role == SDP_ANSWER) {
        check_against_offer(exchange);
        end->agreed = *now;
    } else {
        if (exchange->in_call)
            check_stuck_offer(exchange);
        if (now->stream_count < end->agreed.stream_count)
            fault_in_message(checker, RULE_OFFER_STREAMS, NO_SPAN,
                             "the number of m= lines falls to %u; expected %u, with port 0 for a "
                             "stream that is removed",
                             now->stream_count, end->agreed.stream_count);
        end->awaits_answer = true;
    }
    record_sent(end, now, checker->event->message->at.order);
}

static bool is_from_phone(const struct checker *checker)
{
    const struct leg_event *event = &checker->event->in_leg;
    const struct participant *user =
        participant_on_side(checker->event->leg->call, event->dialog, event->sender);
    return user && user->dialog == event->dialog &&
           participant_is_at(user, &checker->event->message->sender);
}

void check_media(struct checker *checker)
{
    const struct leg_event *event = &checker->event->in_leg;
    const struct sip_msg *msg = checker->record->msg;
    struct dialog *dialog = event->dialog;
    struct sdp sdp;
    struct error ignored;
    if (event->copy == COPY_REPEAT || msg->method == SIP_CANCEL)
        return;
    struct exchange exchange = {.checker = checker, .event = event, .role = event->media.role};
    uint64_t received = 0;
    if (checker->event->message->media.has_sdp && sdp_parse(&sdp, sip_sdp_text(msg), &ignored)) {
        exchange.sdp = &sdp;
        outline_read(&exchange.outline, &sdp);
        received = trace_relay(&exchange);
    }
    if (dialog && event->transaction == dialog->opening &&
        dialog_notes(dialog)->opened_by != dialog->opening) {
        open_dialog(dialog, dialog->opening);
        dialog_notes(dialog)->opened_by = dialog->opening;
    }
    if (dialog) {
        note_gaps(&exchange);
        exchange.in_call = dialog->media.confirmed && !event->transaction->is_initial;
        exchange.is_phones =
            !received && exchange.role && exchange.in_call && is_from_phone(checker);
    }
    check_hold(&exchange);
    if (!dialog || !exchange.role)
        return;
    if (!msg->is_request && exchange.role == SDP_OFFER && exchange.sdp)
        read_formats(dialog_notes(dialog)->ends[event->sender].offered, &exchange);
    if (received)
        follow_relayed(&exchange, received != outline_fingerprint(&exchange.outline));
    else
        follow_written(&exchange);
}
