/* Which nodes a trace shows: the one that a role should play, and one that never acts. */
#include "role/stage/item.h"
#include "sip/fields.h"
#include "sip/uri/uri.h"

bool stage_mentions(const struct stage *stage, const struct routing *routing)
{
    for (size_t i = 0; i < stage->count; i++)
        if (stage_item_involves(routing, &stage->items[i]))
            return true;
    return false;
}

struct endpoint stage_first_callee(struct stage *stage, span user)
{
    struct endpoint first = {0};
    for (size_t i = 0; i < stage->count; i++) {
        struct stage_item *item = &stage->items[i];
        const struct sip_msg *msg = item->is_note ? NULL : stage_message(stage, item);
        if (msg && sip_is_initial_invite(msg) && (!user.ptr || sip_same_user(msg->uri, user)))
            return item->record.envelope.to;
        if (first.kind == ENDPOINT_UNKNOWN)
            first = item->record.envelope.to;
    }
    return first;
}

struct endpoint stage_first_handset(struct stage *stage, span user)
{
    struct endpoint handset = stage_first_callee(stage, user);
    span caller = NO_SPAN;
    for (size_t i = 0; i < stage->count; i++) {
        const struct envelope *hop = &stage->items[i].record.envelope;
        const struct sip_msg *msg =
            stage->items[i].is_note ? NULL : stage_message(stage, &stage->items[i]);
        const bool is_invite = msg && sip_is_initial_invite(msg);
        if (is_invite && !caller.ptr && endpoint_equal(&hop->to, &handset))
            caller = sip_uri_of(msg, SIP_H_FROM);
        else if (!msg || !caller.ptr || !endpoint_same_host(&hop->from, &handset))
            continue;
        if (is_invite && sip_same_user(sip_uri_of(msg, SIP_H_FROM), caller))
            handset = hop->to;
        else if (hop->from.port != handset.port && !endpoint_same_host(&hop->to, &handset))
            handset.port = 0; /* it sends from another port, as under IPsec (TS 33.203 7.1) */
    }
    return handset;
}

static bool has_acted(const struct stage *stage, const struct endpoint *node)
{
    for (size_t i = 0; i < stage->count; i++) {
        const struct routing sender = {.self = stage->items[i].record.envelope.from};
        if (route_is_self(&sender, node) || endpoint_same_host(&sender.self, node))
            return true;
    }
    return false;
}

/* Its message is then the stage's. NULL if there is no request. */
static const struct stage_item *last_request(struct stage *stage)
{
    for (size_t i = stage->count; i > 0; i--) {
        struct stage_item *item = &stage->items[i - 1];
        if (!item->is_note && stage_message(stage, item)->is_request)
            return item;
    }
    return NULL;
}

void stage_warn_of_stray_request(struct stage *stage, const struct node *node)
{
    const struct stage_item *last = node->last_output ? NULL : last_request(stage);
    if (!last || stage_item_involves(&node->routing, last) ||
        has_acted(stage, &last->record.envelope.to))
        return;
    /* Where a script runs its nodes in turn, one that a Route names has just not had its turn. */
    if (sip_first(&stage->msg, SIP_H_ROUTE) && stage_mentions(stage, &node->routing))
        return;
    struct buf to = {0};
    endpoint_write(&to, &last->record.envelope.to);
    sink_report(&stage->sink, (struct problem){0},
                "nothing new is addressed to %s, while the last %.*s waits for a node called %s "
                "(see --name and --route)",
                node->host.ptr, SPAN_ARG(stage->msg.method_name), buf_string(&to));
    buf_free(&to);
}
