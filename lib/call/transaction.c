#include "call/transaction.h"

#include "sip/fields.h"
#include "sip/scan.h"

static struct transaction *find(const struct call *call, enum sip_method method, uint32_t cseq,
                                const struct marks *marks)
{
    for (struct transaction *at = call->transactions; at; at = at->next)
        if (at->cseq == cseq && at->method == method && at->from_tag == marks->from &&
            (at->to_tag == marks->to || !at->to_tag || !marks->to))
            return at;
    return NULL;
}

/* Most transactions have one hop, so the first is in the same block. */
static size_t own_size(const struct call_store *store)
{
    return part_size(sizeof(struct transaction) + store->transaction_state);
}

static size_t hop_size(const struct call_store *store)
{
    return sizeof(struct hop) + store->hop_state;
}

size_t transaction_size(const struct call_store *store)
{
    return own_size(store) + hop_size(store);
}

void transaction_release(struct call_store *store, const struct call *call,
                         struct transaction *transaction)
{
    for (struct hop *hop = transaction->hops ? transaction->hops->next : NULL, *next; hop;
         hop = next) {
        next = hop->next;
        pool_give(&store->pool, hop, hop_size(store));
    }
    part_give(store, call, transaction, transaction_size(store));
}

/* The oldest goes, but an INVITE that is still ringing goes last. */
static void make_room(struct call_store *store, struct call *call)
{
    struct transaction **oldest = NULL, **oldest_settled = NULL;
    size_t count = 0;
    for (struct transaction **at = &call->transactions; *at; at = &(*at)->next, count++) {
        oldest = at;
        oldest_settled = (*at)->pending ? oldest_settled : at;
    }
    if (count < MAX_CALL_TRANSACTIONS)
        return;
    struct transaction **place = oldest_settled ? oldest_settled : oldest, *victim = *place;
    store->overflows += victim->pending;
    *place = victim->next;
    transaction_release(store, call, victim);
}

/* A response whose request the trace lacks is taken for an initial one if it rings or refuses. */
static bool looks_initial(const struct call *call, const struct sip_msg *msg,
                          const struct marks *marks)
{
    if (msg->method != SIP_INVITE)
        return false;
    return !marks->to || (!msg->is_request && !call->dialogs && msg->status > 100 &&
                          !sip_is_success(msg->status));
}

static struct transaction *create(struct call_store *store, struct call *call,
                                  const struct sip_msg *msg, enum sip_method method,
                                  const struct marks *marks)
{
    make_room(store, call);
    struct transaction *transaction = part_take(store, call, transaction_size(store));
    transaction->initial = transaction->pending = looks_initial(call, msg, marks);
    transaction->from_tag = marks->from;
    transaction->to_tag = transaction->initial ? 0 : marks->to;
    transaction->cseq = msg->cseq;
    transaction->method = (uint8_t)method;
    transaction->next = call->transactions;
    call->transactions = transaction;
    return transaction;
}

static struct hop *find_hop(const struct transaction *transaction, uint64_t branch)
{
    struct hop *hop = transaction->hops;
    while (hop && hop->branch != branch)
        hop = hop->next;
    return hop;
}

static uint8_t via_depth(const struct sip_msg *msg)
{
    size_t depth = 0;
    SIP_EACH_HEADER (via, msg, SIP_H_VIA)
        for (span rest = via->value; rest.len;)
            depth += sip_cut_item(&rest, ',').len > 0;
    return (uint8_t)(depth < UINT8_MAX ? depth : UINT8_MAX);
}

static struct hop *add_hop(struct call_store *store, struct transaction *transaction,
                           const struct sip_msg *msg, uint64_t branch)
{
    struct hop **end = &transaction->hops;
    size_t count = 0;
    for (; *end && ++count < MAX_TRANSACTION_HOPS; end = &(*end)->next)
        continue;
    if (*end) {
        store->overflows++;
        pool_give(&store->pool, *end, hop_size(store));
    }
    struct hop *hop = *end = transaction->hops ? pool_take(&store->pool, hop_size(store))
                                               : (void *)((char *)transaction + own_size(store));
    hop->branch = branch;
    hop->depth = transaction->initial ? via_depth(msg) : 0;
    return hop;
}

/* Whether a response or ACK has been seen at any hop; it is remembered if not. */
static bool was_seen(struct transaction *transaction, uint32_t fingerprint)
{
    for (size_t i = 0; i < COUNT_OF(transaction->seen); i++)
        if (transaction->seen[i] == fingerprint)
            return true;
    transaction->seen[transaction->seen_count] = fingerprint;
    transaction->seen_count =
        (uint8_t)((transaction->seen_count + 1U) % COUNT_OF(transaction->seen));
    return false;
}

static uint32_t fingerprint_of(const struct sip_msg *msg, const struct marks *marks)
{
    uint32_t rseq = 0;
    if (msg->status < 200)
        sip_number(msg, SIP_H_RSEQ, &rseq);
    return ((uint32_t)marks->to + (msg->status + rseq * 1000) * 2) | 1;
}

/* A failure ends the attempt only where nobody further out can still try elsewhere. */
static bool has_failed(const struct transaction *transaction)
{
    uint8_t outermost = UINT8_MAX;
    for (const struct hop *hop = transaction->hops; hop; hop = hop->next)
        outermost = hop->depth < outermost ? hop->depth : outermost;
    for (const struct hop *hop = transaction->hops; hop; hop = hop->next)
        if (hop->depth == outermost && hop->final_status < 300)
            return false;
    return true;
}

static void add_response(const struct sip_msg *msg, const struct marks *marks,
                         struct call_event *event)
{
    struct transaction *transaction = event->transaction;
    struct hop *hop = event->hop;
    const uint32_t fingerprint = fingerprint_of(msg, marks);
    const bool seen = was_seen(transaction, fingerprint);
    event->copy = hop->last_response == fingerprint ? COPY_REPEAT
                  : seen                            ? COPY_OTHER_HOP
                                                    : COPY_FIRST;
    hop->last_response = fingerprint;
    if (msg->status < 200)
        hop->provisional_seen = true;
    else if (!hop->final_status)
        hop->final_status = (uint16_t)msg->status;
    if (transaction->pending && msg->status >= 200)
        transaction->pending = msg->status >= 300 && !has_failed(transaction);
}

static void add_request(const struct sip_msg *msg, const struct marks *marks,
                        struct call_event *event)
{
    struct transaction *transaction = event->transaction;
    struct hop *hop = event->hop;
    event->copy = hop->request_seen           ? COPY_REPEAT
                  : transaction->request_seen ? COPY_OTHER_HOP
                                              : COPY_FIRST;
    hop->request_seen = transaction->request_seen = true;
    if (transaction->initial && event->copy != COPY_REPEAT && event->call->phase != CALL_ANSWERED)
        transaction->pending = !has_failed(transaction);
    if (msg->method != SIP_CANCEL)
        return;
    event->invite = find(event->call, SIP_INVITE, msg->cseq, marks);
    struct hop *cancelled = event->invite ? find_hop(event->invite, hop->branch) : NULL;
    if (cancelled)
        cancelled->cancelled = true;
}

void transaction_add(struct call_store *store, const struct sip_msg *msg, const struct marks *marks,
                     struct call_event *event)
{
    const bool is_ack = sip_is_request(msg, SIP_ACK);
    const enum sip_method method = is_ack ? SIP_INVITE : msg->method;
    struct transaction *transaction = find(event->call, method, msg->cseq, marks);
    /* A re-INVITE that wrongly keeps the first CSeq is still no copy of the first INVITE. */
    if (transaction && transaction->initial && marks->to && sip_is_request(msg, SIP_INVITE))
        transaction = NULL;
    if (!transaction)
        transaction = create(store, event->call, msg, method, marks);
    event->transaction = transaction;

    event->hop = find_hop(transaction, marks->branch);
    if (is_ack) {
        event->copy =
            was_seen(transaction, fingerprint_of(msg, marks)) ? COPY_OTHER_HOP : COPY_FIRST;
        return;
    }
    if (!event->hop)
        event->hop = add_hop(store, transaction, msg, marks->branch);
    if (msg->is_request)
        add_request(msg, marks, event);
    else
        add_response(msg, marks, event);
}
