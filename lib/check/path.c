#include "check/path.h"

enum { MAX_CALL_PATHS = 256 };

static uint64_t path_key(uint64_t caller_tag, uint64_t callee_tag, enum side sender,
                         struct nodes nodes)
{
    const uint64_t parts[] = {caller_tag, callee_tag,
                              sender == SIDE_CALLER ? nodes.sender : nodes.receiver,
                              sender == SIDE_CALLER ? nodes.receiver : nodes.sender};
    return hash_keyed(0, (span){(const char *)parts, sizeof parts});
}

/* The link to the path with this key; failing that, the list's end, or the last if it is full. */
static struct path **find(struct path **paths, uint64_t key)
{
    for (size_t count = 1; *paths && (*paths)->key != key && count < MAX_CALL_PATHS; count++)
        paths = &(*paths)->next;
    return paths;
}

static void drop(struct pool *pool, struct path **place)
{
    struct path *path = *place;
    *place = path->next;
    pool_give(pool, path, sizeof *path);
}

void paths_release(struct pool *pool, struct path **paths)
{
    while (*paths)
        drop(pool, paths);
}

static struct path *take_existing(struct path **paths, uint64_t key)
{
    struct path *path = *find(paths, key);
    return path && path->key == key ? path : NULL;
}

static struct path *create(struct pool *pool, struct path **paths, uint64_t key, struct path start)
{
    struct path **old = find(paths, key);
    if (*old)
        drop(pool, old);
    start.key = key;
    start.next = *paths;
    *paths = pool_take(pool, sizeof **paths);
    **paths = start;
    return *paths;
}

/* The forks of an initial INVITE differ in branch, yet are one pass. */
static uint64_t pass_of(const struct call_event *event)
{
    return event->transaction->initial ? event->hop->depth : event->hop->branch;
}

/* An initial INVITE starts a path without a callee, from which each of its dialogs begins. */
static struct path_step open_path(struct pool *pool, struct path **paths, const struct sip_msg *msg,
                                  const struct call_event *event, struct nodes nodes)
{
    const uint64_t key = path_key(event->transaction->from_tag, 0, SIDE_CALLER, nodes);
    struct path *path = take_existing(paths, key);
    if (path && path->ends[SIDE_CALLER].cseq == msg->cseq) {
        path->is_blurred |= path->ends[SIDE_CALLER].pass != pass_of(event);
        return (struct path_step){0};
    }
    path = create(pool, paths, key,
                  (struct path){.ends[SIDE_CALLER] = {
                                    .pass = pass_of(event), .cseq = msg->cseq, .has_cseq = true}});
    struct offer *offer = &path->media.parties[SIDE_CALLER].offer;
    if (event->copy == COPY_FIRST)
        *offer = event->call->opening;
    else
        media_read_offer(offer, msg);
    return (struct path_step){
        .path = path, .media.role = offer->state == OFFER_IN_REQUEST ? SDP_OFFER : SDP_NO_PART};
}

static struct path *dialog_path(struct pool *pool, struct path **paths,
                                const struct call_event *event, struct nodes nodes)
{
    const uint64_t *tags = event->dialog->tags;
    const uint64_t key = path_key(tags[SIDE_CALLER], tags[SIDE_CALLEE], event->sender, nodes);
    struct path *path = take_existing(paths, key);
    const struct path *opening =
        path && !event->transaction->initial
            ? NULL
            : take_existing(paths, path_key(tags[SIDE_CALLER], 0, event->sender, nodes));
    /* A callee may use its tag again when the call is offered again. */
    if (opening && (!path || (!path->media.confirmed &&
                              path->ends[SIDE_CALLER].cseq < opening->ends[SIDE_CALLER].cseq)))
        return create(pool, paths, key, *opening);
    return path ? path
                : create(pool, paths, key,
                         (struct path){.media.confirmed = event->dialog->media.confirmed &&
                                                          !event->transaction->initial});
}

static void note_gap(struct path *path)
{
    path->ends[SIDE_CALLER].has_gap = path->ends[SIDE_CALLEE].has_gap = true;
}

/* A node may send from one address and listen on another, so that an exchange takes another path.
 */
static void count_requests(struct path *path, const struct sip_msg *msg,
                           const struct call_event *event)
{
    struct dialog_count *count = (void *)event->dialog->state;
    count->requests += event->copy == COPY_FIRST && msg->is_request && msg->method != SIP_ACK;
    if (count->requests - path->requests > (msg->is_request && msg->method != SIP_ACK))
        note_gap(path);
    path->requests = count->requests;
}

/* An ACK or a further offer, while an offer still waits, shows that the trace lacks its outcome. */
static bool skips_outcome(const struct path *path, enum side sender, const struct sip_msg *msg)
{
    const struct offer *own = &path->media.parties[sender].offer;
    if (msg->method == SIP_ACK)
        return own->state != OFFER_NONE && own->method == SIP_INVITE && own->cseq == msg->cseq;
    return msg->is_request && (msg->method == SIP_INVITE || msg->method == SIP_UPDATE) &&
           (own->state != OFFER_NONE ||
            path->media.parties[other_side(sender)].offer.state != OFFER_NONE);
}

/* Whether the message is new on its path. A CSeq that skips shows that the trace lacks something.
 */
static bool advances(struct path *path, const struct sip_msg *msg, const struct call_event *event)
{
    struct path_end *requester =
        &path->ends[msg->is_request ? event->sender : other_side(event->sender)];
    if (msg->method == SIP_ACK)
        return !path->is_blurred;
    if (!event->hop)
        return false;
    const bool is_latest = requester->has_cseq && msg->cseq == requester->cseq;
    const bool is_newer = !requester->has_cseq || msg->cseq > requester->cseq;
    if (is_newer && (!msg->is_request || (requester->has_cseq && msg->cseq - requester->cseq > 1)))
        note_gap(path);
    if (is_newer || (msg->is_request && event->copy == COPY_FIRST && is_latest)) {
        requester->cseq = msg->cseq;
        requester->has_cseq = true;
        requester->pass = pass_of(event);
        return true;
    }
    const bool other_pass = is_latest && requester->pass != pass_of(event);
    if (msg->is_request)
        path->is_blurred |= other_pass;
    return !msg->is_request && !(path->is_blurred && other_pass);
}

struct path_step path_add(struct pool *pool, struct path **paths, const struct sip_msg *msg,
                          const struct call_event *event, struct nodes nodes)
{
    if (!event->dialog)
        return event->transaction->initial && sip_is_request(msg, SIP_INVITE)
                   ? open_path(pool, paths, msg, event, nodes)
                   : (struct path_step){0};
    if (msg->method == SIP_CANCEL || msg->method == SIP_BYE)
        return (struct path_step){0};
    struct path *path = dialog_path(pool, paths, event, nodes);
    count_requests(path, msg, event);
    if (!advances(path, msg, event))
        return (struct path_step){0};
    if (skips_outcome(path, event->sender, msg))
        note_gap(path);
    const struct media_step media = media_add(&path->media, event->sender, msg);
    return (struct path_step){path, media, path->media.confirmed && !event->transaction->initial};
}
