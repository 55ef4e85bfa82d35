#include "call/node/traits.h"

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* The most that is kept of a user part or a product, in bytes. */
enum { LONGEST_VALUE = 64 };

static size_t count_values(const struct sip_msg *msg, enum sip_header_id id)
{
    struct sip_values values = sip_values(msg, id);
    size_t count = 0;
    for (span value; sip_next_value(&values, &value);)
        count++;
    return count;
}

static struct sip_uri parse_uri(span text)
{
    struct sip_uri uri;
    return sip_uri_parse(text, &uri) ? uri : (struct sip_uri){0};
}

static bool is_at(const struct sip_uri *uri, const struct endpoint *address)
{
    struct endpoint named;
    return endpoint_parse(uri->host_port, &named) && endpoint_same_host(&named, address);
}

static void merge_value(struct seen_value *into, const struct seen_value *other)
{
    if (!into->text.len)
        *into = *other;
    else if (other->text.len)
        into->has_others |=
            other->has_others ||
            (into->identity.name ? !identity_resembles(&into->identity, &other->identity)
                                 : !span_equal(into->text, other->text));
}

static void add_value(struct arena *arena, struct seen_value *into, struct seen_value value)
{
    value.text = span_head(value.text, LONGEST_VALUE);
    if (!into->text.len && value.text.len)
        value.text = arena_copy(arena, value.text);
    merge_value(into, &value);
}

void traits_add_user(struct arena *arena, struct node_traits *traits, enum user_source source,
                     span uri)
{
    const struct identity identity = identity_of(uri);
    span user = parse_uri(uri).user;
    if (identity.name)
        add_value(arena, &traits->users[source],
                  (struct seen_value){.text = span_cut(&user, ';'), .identity = identity});
}

/* Operators name hosts after entities, as in scscf.ims.example.net or p-cscf2.example.net. */
static unsigned entity_in_host(span host)
{
    static const struct {
        const char *prefix;
        enum entity entity;
    } prefixes[] = {
        {"pcscf", ENTITY_P_CSCF},  {"p-cscf", ENTITY_P_CSCF}, {"icscf", ENTITY_I_CSCF},
        {"i-cscf", ENTITY_I_CSCF}, {"scscf", ENTITY_S_CSCF},  {"s-cscf", ENTITY_S_CSCF},
        {"as", ENTITY_AS},         {"tas", ENTITY_AS},        {"mmtel", ENTITY_AS},
        {"mrf", ENTITY_MRF},       {"mrfc", ENTITY_MRF},      {"ue", ENTITY_UE},
    };
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        const span rest = span_skip(host, strlen(prefixes[i].prefix));
        if (span_starts_nocase(host, prefixes[i].prefix) && (!rest.len || !is_alpha(*rest.ptr)))
            return prefixes[i].entity;
    }
    return 0;
}

/* TS 24.229 5.4.1.2.2F: an S-CSCF marks its Service-Route, commonly by the user part "orig". */
static unsigned entity_in_route(span value)
{
    const struct sip_uri uri = parse_uri(sip_address_parse(value).uri);
    const unsigned entity = entity_in_host(uri.host);
    return !entity && span_is(uri.user, "orig") ? ENTITY_S_CSCF : entity;
}

/* A handset may send to an outbound proxy that no Route names, so its first Route proves less. */
static void add_routes(const struct sip_msg *request, size_t vias, struct node_traits *receiver)
{
    const size_t routes = count_values(request, SIP_H_ROUTE);
    const unsigned first = entity_in_route(sip_top_value(request, SIP_H_ROUTE));
    if (vias > 1) {
        receiver->entities |= first;
        receiver->shown |= !routes ? TRAIT_GETS_UNROUTED : routes > 1 ? TRAIT_GETS_ROUTE_BACK : 0;
    } else if (first ? first == ENTITY_P_CSCF
                     : routes == 2 &&
                           entity_in_route(sip_last_value(request, SIP_H_ROUTE)) == ENTITY_S_CSCF) {
        /* TS 24.229 5.1.2A.1.1: its route is the P-CSCF, and then the Service-Route. */
        receiver->entities |= ENTITY_P_CSCF;
    }
}

static void add_register(struct arena *arena, const struct sip_msg *msg, size_t vias,
                         struct node_traits *sender)
{
    if (vias == 1 && !sip_first(msg, SIP_H_PATH) && !sip_first(msg, SIP_H_P_CHARGING_VECTOR))
        traits_add_user(arena, sender, SOURCE_REGISTERS, sip_uri_of(msg, SIP_H_TO));
    if (vias > 1)
        sender->shown |= TRAIT_FORWARDS_REGISTER;
    if (vias == 2 && sip_first(msg, SIP_H_PATH))
        sender->shown |= TRAIT_ADDS_PATH;
}

/*
 * A PBX or a gateway puts its own address in From, or calls its peer's address for a user who is
 * not the peer's. A number that is sent on to an address, and stays that number, is bound for a
 * trunk and not for a handset.
 */
static void add_invite(const struct sip_msg *invite, size_t vias, struct traits_at sender,
                       struct traits_at receiver)
{
    const span to_text = sip_uri_of(invite, SIP_H_TO);
    const struct sip_uri target = parse_uri(invite->uri), to = parse_uri(to_text),
                         from = parse_uri(sip_uri_of(invite, SIP_H_FROM));
    const struct identity called = identity_of(to_text), reached = identity_of(invite->uri);
    const bool is_to_receiver = is_at(&target, receiver.address);
    if (vias == 1 && !is_at(&from, sender.address) &&
        (!is_to_receiver || is_at(&from, receiver.address)))
        sender.traits->shown |= TRAIT_CALLS_FROM_DOMAIN;
    if (is_to_receiver && !is_at(&to, receiver.address) && !sip_first(invite, SIP_H_ROUTE) &&
        !(called.digits && identity_resembles(&called, &reached)))
        receiver.traits->shown |= TRAIT_IS_CONTACT | (target.user.len ? 0 : TRAIT_IS_DEVICE);
}

static void add_request(struct arena *arena, const struct sip_msg *msg, size_t vias,
                        struct traits_at sender, struct traits_at receiver)
{
    struct sip_via via = {0};
    if (sip_via_parse(sip_top_value(msg, SIP_H_VIA), &via))
        sender.traits->entities |= entity_in_host(via.sent_by);
    if (vias > 1)
        sender.traits->shown |= TRAIT_PROXY;
    if (sip_first(msg, SIP_H_P_ASSERTED_IDENTITY) || sip_first(msg, SIP_H_P_CHARGING_VECTOR))
        sender.traits->shown |= TRAIT_TRUSTED;
    /* TS 33.203 7.2: a handset agrees its security with the P-CSCF. */
    if (vias == 1 && span_starts_nocase(sip_value(msg, SIP_H_SECURITY_VERIFY), "ipsec-3gpp"))
        receiver.traits->entities |= ENTITY_P_CSCF;

    if (msg->method == SIP_REGISTER) {
        receiver.traits->shown |= TRAIT_GETS_REGISTER;
        add_register(arena, msg, vias, sender.traits);
        add_routes(msg, vias, receiver.traits);
    } else if (sip_is_initial_invite(msg)) {
        const struct sip_uri recorded = parse_uri(sip_uri_of(msg, SIP_H_RECORD_ROUTE));
        if (recorded.host.len && span_equal_nocase(recorded.host_port, via.sent_by))
            sender.traits->shown |= TRAIT_STAYS_IN_DIALOG;
        add_invite(msg, vias, sender, receiver);
        add_routes(msg, vias, receiver.traits);
    } else if (msg->method != SIP_ACK && sip_tag(msg, SIP_H_TO).len) {
        receiver.traits->shown |= TRAIT_STAYS_IN_DIALOG;
    }
}

static void add_response(const struct sip_msg *msg, size_t vias, struct traits_at sender)
{
    const struct sip_uri route = parse_uri(sip_uri_of(msg, SIP_H_SERVICE_ROUTE));
    if (msg->status == 180)
        sender.traits->shown |= TRAIT_IS_DEVICE;
    if (route.host.len && (vias > 2 || (vias == 2 && is_at(&route, sender.address))))
        sender.traits->shown |= TRAIT_GIVES_SERVICE_ROUTE;
}

/* A proxy passes Server and User-Agent on, but it makes its own 100 (RFC 3261 16.7). */
static void add_product(struct arena *arena, const struct sip_msg *msg, size_t vias,
                        struct node_traits *sender)
{
    const span server = sip_value(msg, SIP_H_SERVER);
    span value = server.len ? server : sip_value(msg, SIP_H_USER_AGENT);
    const bool is_own = msg->status == 100 || sip_is_request(msg, SIP_OPTIONS);
    if (!msg->is_request || vias == 1)
        add_value(arena, is_own ? &sender->own_product : &sender->sent_product,
                  (struct seen_value){.text = sip_cut_token(&value)});
}

void traits_add_message(struct arena *arena, const struct sip_msg *msg, struct traits_at sender,
                        struct traits_at receiver)
{
    const size_t vias = count_values(msg, SIP_H_VIA);
    const struct sip_uri contact = parse_uri(sip_uri_of(msg, SIP_H_CONTACT));
    if (is_at(&contact, sender.address))
        sender.traits->shown |= TRAIT_OWN_CONTACT;
    add_product(arena, msg, vias, sender.traits);
    if (msg->is_request)
        add_request(arena, msg, vias, sender, receiver);
    else
        add_response(msg, vias, sender);
}

void traits_merge(struct node_traits *into, const struct node_traits *other)
{
    into->shown |= other->shown;
    into->entities |= other->entities;
    for (size_t i = 0; i < SOURCE_COUNT; i++)
        merge_value(&into->users[i], &other->users[i]);
    merge_value(&into->own_product, &other->own_product);
    merge_value(&into->sent_product, &other->sent_product);
}

const struct seen_value *traits_user_in_calls(const struct node_traits *traits)
{
    return &traits->users[traits->users[SOURCE_CALLS].text.len ? SOURCE_CALLS : SOURCE_IS_CALLED];
}

bool traits_show_ims(const struct sip_msg *msg)
{
    return sip_first(msg, SIP_H_P_CHARGING_VECTOR) || sip_first(msg, SIP_H_SERVICE_ROUTE) ||
           sip_first(msg, SIP_H_P_SERVED_USER) || sip_first(msg, SIP_H_P_ASSOCIATED_URI) ||
           sip_first(msg, SIP_H_P_ACCESS_NETWORK_INFO);
}
