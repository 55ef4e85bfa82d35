/* RFC 3261 14: a dialog has one INVITE transaction at a time, and each gets its final response. */
#include "call/relay.h"
#include "check/dialog/dialog.h"

static bool is_reinvite_in(const struct transaction *transaction, const struct dialog *dialog)
{
    return transaction->method == SIP_INVITE && !transaction->is_initial &&
           transaction->dialog == dialog;
}

/* The sender's re-INVITE before this one, on the same hop; or NULL. */
static const struct transaction *find_previous(const struct transaction *reinvite)
{
    for (const struct transaction *at = reinvite->next; at; at = at->next)
        if (is_reinvite_in(at, reinvite->dialog) && at->side == reinvite->side &&
            at->cseq < reinvite->cseq && at->request_seen && at->via_count == reinvite->via_count)
            return at;
    return NULL;
}

enum proof { UNFOUNDED, SUSPECTED, PROVED };

/* A lost response and its lost ACK would look the same, so it takes more than silence to prove it.
 */
static enum proof proof_of_overlap(const struct transaction *reinvite)
{
    const struct transaction *last = find_previous(reinvite);
    if (!last || moment_precedes(&last->ended, &reinvite->began) ||
        moment_between(&last->began, &reinvite->began) >= TRANSACTION_TIMEOUT)
        return UNFOUNDED;
    /* A 2xx that comes later may be a retransmission, but its ACK would then have come earlier. */
    if (last->status || notes_of(last)->request_repeated.order > reinvite->began.order)
        return notes_of(last)->acknowledged && notes_of(last)->acknowledged < reinvite->began.order
                   ? UNFOUNDED
                   : PROVED;
    if (last->is_acknowledged || sip_is_success(reinvite->status))
        return UNFOUNDED;
    if (reinvite->status == 500 || reinvite->status == 491)
        return PROVED;
    const struct transaction *effect = relay_effect(last);
    return reinvite->status || (effect && effect->status) || (last->cause && last->cause->status)
               ? UNFOUNDED
               : SUSPECTED;
}

/* 14.1 */
static void check_overlap(struct checker *checker, const struct transaction *reinvite)
{
    const enum proof proof = proof_of_overlap(reinvite);
    const struct transaction *cause = reinvite->cause;
    if (!proof || proxied_from(reinvite) ||
        (cause && cause->dialog && (!cause->request_seen || proof_of_overlap(cause))))
        return;
    fault_in_call(checker,
                  (struct blame){RULE_REINVITE_OVERLAP, proof != PROVED, &reinvite->began,
                                 reinvite->leg, &reinvite->client},
                  "a re-INVITE is sent before the last one has its final response; expected it to "
                  "wait for that");
}

/* Whether a request was on its last hop in the dialog, and so went to a user agent. */
static bool is_last_hop(const struct transaction *transaction)
{
    const struct transaction *effect = relay_effect(transaction);
    return !effect || effect->dialog != transaction->dialog;
}

/*
 * 14.2. Requests may cross anywhere, so only the two that one user agent sent and received count.
 * Messages in one direction keep their order however far away the tap is.
 */
static bool crosses(const struct transaction *own, const struct transaction *received)
{
    return is_reinvite_in(own, received->dialog) && own->side != received->side &&
           own->request_seen && own->ended.order && !proxied_from(own) &&
           own->began.order < received->ended.order && received->began.order < own->ended.order &&
           (!address_is_known(&own->client) ||
            address_is_node(&own->client, &received->server, &received->client));
}

static void check_glare(struct checker *checker, const struct transaction *received)
{
    if (!received->status || received->status == 491 || status_invites_retry(received->status))
        return;
    for (const struct transaction *own = received->leg->transactions; own; own = own->next) {
        if (!crosses(own, received) || !is_last_hop(received))
            continue;
        /* A B2BUA that passed both requests on has only relayed the far end's response. */
        const struct transaction *effect = relay_effect(received);
        if (own->cause && effect && effect->status == received->status)
            return;
        fault_in_call(checker,
                      (struct blame){RULE_REINVITE_GLARE, received->status >= 300, &received->ended,
                                     received->leg, &received->server},
                      "a re-INVITE that crosses this node's own gets %u; expected 491",
                      received->status);
        return;
    }
}

/* A later INVITE that is answered, or a response on the hop before, shows that this one ended. */
static bool ended_unseen(const struct transaction *reinvite)
{
    for (const struct transaction *at = reinvite->leg->transactions; at != reinvite; at = at->next)
        if (is_reinvite_in(at, reinvite->dialog) && at->status && at->status < 300)
            return true;
    for (const struct transaction *at = reinvite->cause; at; at = at->cause)
        if (at->status && at->status != 408 && at->status < 500)
            return true;
    return false;
}

/* Silence tells something only in a trace that shows this node's responses. */
static bool shows_responses(const struct transaction *reinvite)
{
    for (const struct transaction *at = reinvite->leg->transactions; at; at = at->next)
        if ((at->status || at->provisional_seen) &&
            (address_same_host(&at->server, &reinvite->server) || !address_is_known(&at->server)))
            return true;
    for (const struct transaction *at = reinvite->leg->transactions; at; at = at->next)
        if (at->request_seen && address_same_host(&at->client, &reinvite->server))
            return true;
    return false;
}

/* 14.2 and 17.1.1.2 */
static void check_unanswered(struct checker *checker, const struct transaction *reinvite)
{
    if (reinvite->status || reinvite->is_acknowledged || ended_unseen(reinvite) ||
        !shows_responses(reinvite))
        return;
    const struct transaction *effect = relay_effect(reinvite);
    const struct moment now = model_now(&checker->model);
    const struct moment *end = reinvite->dialog->bye.at.order ? &reinvite->dialog->bye.at : &now;
    const timestamp repeated =
                        moment_between(&reinvite->began, &notes_of(reinvite)->request_repeated),
                    silent = moment_between(&reinvite->began, end);
    const bool timed_out = reinvite->cause && reinvite->cause->status >= 408;
    if ((effect && !effect->status) ||
        (repeated < SECOND && silent < TRANSACTION_TIMEOUT - SECOND && !timed_out))
        return;
    fault_in_call(checker,
                  (struct blame){RULE_REINVITE_UNANSWERED,
                                 repeated < 3 * SECOND &&
                                     (silent < TRANSACTION_TIMEOUT - SECOND || end == &now),
                                 &reinvite->began, reinvite->leg, &reinvite->server},
                  "a re-INVITE to this node %s; expected a final response",
                  repeated >= SECOND ? "is retransmitted and never answered" : "is never answered");
}

void check_reinvite(struct checker *checker, const struct transaction *reinvite)
{
    check_overlap(checker, reinvite);
    check_glare(checker, reinvite);
    check_unanswered(checker, reinvite);
}
