#include "draw/ends.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri.h"

enum evidence { NO_EVIDENCE, BY_USER, BY_VIA, BY_ENVELOPE };

/* One hop of one request, with its responses, its CANCEL and the ACK of a failure. */
struct branch {
    struct trace_node *nodes[END_COUNT];
    enum evidence evidence[END_COUNT];
};

static void suggest(struct branch *branch, enum end end, struct trace_node *node,
                    enum evidence evidence)
{
    if (node && evidence > branch->evidence[end]) {
        branch->nodes[end] = node;
        branch->evidence[end] = evidence;
    }
}

static struct branch *branch_of(struct ends *ends, const struct sip_msg *msg,
                                const struct sip_via *via)
{
    const span id = sip_param(via->params, "branch");
    const span parts[] = {via->sent_by, id, sip_value(msg, SIP_H_CALL_ID),
                          id.len ? NO_SPAN : sip_uri_of(msg, SIP_H_FROM)};
    buf_clear(&ends->text);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        buf_add(&ends->text, span_head(parts[i], UINT8_MAX));
        buf_add_char(&ends->text, '\n');
    }
    return map_obtain(&ends->branches, buf_span(&ends->text), sizeof(struct branch));
}

static struct trace_node *node_named(struct ends *ends, span name, const char *otherwise)
{
    struct endpoint endpoint;
    if (!endpoint_parse(span_head(name, MAX_NODE_NAME), &endpoint))
        endpoint_parse(span_of(otherwise), &endpoint);
    return nodes_obtain(&ends->nodes, &endpoint);
}

static struct trace_node *user_in(struct ends *ends, const struct sip_msg *msg,
                                  enum sip_header_id id)
{
    buf_clear(&ends->text);
    sip_user_key(&ends->text, sip_uri_of(msg, id));
    return node_named(ends, buf_span(&ends->text), id == SIP_H_FROM ? "client" : "server");
}

static struct trace_node *stated(struct ends *ends, const struct endpoint *endpoint)
{
    return endpoint->kind == ENDPOINT_UNKNOWN ? NULL : nodes_obtain(&ends->nodes, endpoint);
}

static bool next_via(struct sip_values *values, struct sip_via *via)
{
    span value;
    *via = (struct sip_via){0};
    return sip_next_value(values, &value) && sip_via_parse(value, via);
}

/* A host name leaves the address unknown, but its port still counts. */
static struct endpoint address_in(const struct sip_via *via)
{
    struct endpoint endpoint;
    span port = via->sent_by;
    uint64_t number;
    if (endpoint_parse(via->sent_by, &endpoint) && endpoint.kind != ENDPOINT_NAME)
        return endpoint;
    span_cut(&port, ':');
    return (struct endpoint){.port =
                                 span_to_number(port, UINT16_MAX, &number) ? (uint16_t)number : 0};
}

/* The node that got a request by one branch is the node that sent it on by the next. */
static void follow(struct branch *inbound, const struct branch *outbound,
                   const struct message_ends *message)
{
    struct trace_node *proxy = outbound->nodes[END_CLIENT], *receiver = inbound->nodes[END_SERVER];
    const bool both_stated =
        inbound->evidence[END_SERVER] == BY_ENVELOPE && message->stated[END_CLIENT];
    if (both_stated && inbound != outbound && receiver != message->stated[END_SERVER])
        nodes_join(receiver, message->stated[END_CLIENT]);
    suggest(inbound, END_SERVER, proxy, BY_VIA);
}

struct message_ends ends_add(struct ends *ends, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    const struct envelope *envelope = &record->envelope;
    struct trace_node *client = stated(ends, msg->is_request ? &envelope->from : &envelope->to),
                      *server = stated(ends, msg->is_request ? &envelope->to : &envelope->from),
                      *author = user_in(ends, msg, SIP_H_FROM);
    struct sip_values vias = sip_values(msg, SIP_H_VIA);
    struct sip_via top, below;
    const bool has_via = next_via(&vias, &top), was_forwarded = has_via && next_via(&vias, &below);

    struct branch *branch = branch_of(ends, msg, &top);
    const struct message_ends message = {{client, server}, branch, author};
    suggest(branch, END_CLIENT, client, BY_ENVELOPE);
    suggest(branch, END_SERVER, server, BY_ENVELOPE);
    suggest(branch, END_CLIENT, author, BY_USER);
    suggest(branch, END_SERVER, user_in(ends, msg, SIP_H_TO), BY_USER);
    if (client && server && has_via) {
        const struct endpoint sent_by = address_in(&top);
        nodes_announce(&ends->nodes, client, server, &sent_by);
    }
    if (was_forwarded) {
        suggest(branch, END_CLIENT, node_named(ends, top.sent_by, "proxy"), BY_VIA);
        follow(branch_of(ends, msg, &below), branch, &message);
    }
    return message;
}

struct trace_node *ends_node(const struct message_ends *message, enum end end)
{
    return message->stated[end] ? message->stated[end] : message->branch->nodes[end];
}

void ends_free(struct ends *ends)
{
    nodes_free(&ends->nodes);
    map_free(&ends->branches);
    buf_free(&ends->text);
}
