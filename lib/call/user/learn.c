/* What messages show of users: their aliases and their contacts. Each is kept until it expires. */
#include "base/table/hash.h"
#include "call/user/users.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

static const timestamp review_period = 60 * SECOND;
enum { DEFAULT_REGISTRATION_SECONDS = 3600 /* RFC 3261 10.2.1.1 */, MAX_VALUES_READ = 32 };

/* Keeps a user, and with it all its aliases; and for a binding, says who is at one contact. */
struct lease {
    struct table_node node; /* by contact, or by the user's name if it is no binding */
    struct link queue;
    struct user *user;
    span address_of_record; /* absent unless it is a binding */
    bool is_shared;         /* several users gave this contact, so it tells nothing */
    timestamp expires, review;
};

static struct lease *find_lease(const struct users *users, uint64_t key)
{
    struct table_node *node = table_first(&users->leases_by_key, key);
    return node ? CONTAINER_OF(node, struct lease, node) : NULL;
}

static struct lease *grant_lease(struct users *users, uint64_t key, const struct identity *identity,
                                 timestamp duration)
{
    struct lease *lease = find_lease(users, key);
    if (!lease) {
        lease = pool_alloc(users->pool, sizeof *lease);
        lease->user = users_refer(users, identity);
        lease->review = users->now + review_period;
        table_insert(&users->leases_by_key, &lease->node, key);
        list_append(&users->leases, &lease->queue);
    }
    if (lease->expires < users->now + duration)
        lease->expires = users->now + duration;
    return lease;
}

static void end_lease(struct users *users, struct lease *lease)
{
    list_remove(&users->leases, &lease->queue);
    table_remove(&users->leases_by_key, &lease->node);
    users_release(users, lease->user);
    pool_release_copy(users->pool, lease->address_of_record);
    pool_release(users->pool, lease, sizeof *lease);
}

static void review_leases(struct users *users)
{
    while (users->leases.first) {
        struct lease *lease = CONTAINER_OF(users->leases.first, struct lease, queue);
        if (lease->review > users->now)
            return;
        if (lease->expires < users->now && !lease->user->answered.first) {
            end_lease(users, lease);
            continue;
        }
        lease->review = users->now + review_period;
        list_remove(&users->leases, &lease->queue);
        list_append(&users->leases, &lease->queue);
    }
}

static void learn_alias(struct users *users, span uri, span other_uri, timestamp duration)
{
    const struct identity one = users_identify(users, uri),
                          other = users_identify(users, other_uri);
    if (!one.name || !other.name || one.is_host || other.is_host || identity_matches(&one, &other))
        return;
    const struct lease *lease =
        grant_lease(users, hash_pair(one.name, one.qualifier), &one, duration);
    struct user *alias = users_refer(users, &other);
    users_unite(lease->user, alias);
    users_release(users, alias);
}

static uint64_t contact_key(span contact)
{
    struct sip_uri uri;
    if (!sip_uri_parse(contact, &uri) || uri.host.len == 0)
        return 0;
    const span port = span_is(uri.port, "5060") ? NO_SPAN : uri.port;
    return hash_keyed(hash_keyed(hash_keyed(0, uri.user), uri.host), port);
}

static void learn_contact(struct users *users, span contact, span uri, timestamp duration)
{
    const struct identity identity = users_identify(users, uri);
    const uint64_t key = contact_key(contact);
    if (!key || !identity.name)
        return;
    struct lease *lease = grant_lease(users, key, &identity, duration);
    if (!lease->address_of_record.ptr)
        lease->address_of_record = pool_copy(users->pool, uri);
    lease->is_shared |= !users_same(users, &lease->user->identity, &identity);
}

span users_at_contact(const struct users *users, span contact)
{
    const struct lease *lease =
        users->leases_by_key.count ? find_lease(users, contact_key(contact)) : NULL;
    return lease && !lease->is_shared ? lease->address_of_record : NO_SPAN;
}

static timestamp registration_length(const struct sip_msg *msg, span contact_params)
{
    uint64_t seconds = DEFAULT_REGISTRATION_SECONDS;
    if (!span_to_number(sip_param(contact_params, "expires"), UINT32_MAX / 4, &seconds))
        span_to_number(sip_value(msg, SIP_H_EXPIRES), UINT32_MAX / 4, &seconds);
    return (timestamp)seconds * SECOND;
}

/* RFC 3261 10.3, and RFC 7315 4.1 for the identities that are registered along with To. */
static void learn_registration(struct users *users, const struct sip_msg *msg)
{
    const span to = sip_uri_of(msg, SIP_H_TO);
    const struct sip_address first = sip_address_parse(sip_top_value(msg, SIP_H_CONTACT));
    struct sip_values values = sip_values(msg, SIP_H_P_ASSOCIATED_URI);
    span value;
    for (size_t i = 0; i < MAX_VALUES_READ && sip_next_value(&values, &value); i++)
        learn_alias(users, to, sip_address_parse(value).uri,
                    registration_length(msg, first.params));
    values = sip_values(msg, SIP_H_CONTACT);
    for (size_t i = 0; i < MAX_VALUES_READ && sip_next_value(&values, &value); i++) {
        const struct sip_address contact = sip_address_parse(value);
        learn_contact(users, contact.uri, to, registration_length(msg, contact.params));
    }
}

/* RFC 3325 9.1: a SIP URI and a tel URI that are asserted together are one user's. */
static void learn_asserted(struct users *users, const struct sip_msg *msg)
{
    struct sip_values values = sip_values(msg, SIP_H_P_ASSERTED_IDENTITY);
    span first, second;
    if (!sip_next_value(&values, &first) || !sip_next_value(&values, &second))
        return;
    const uint64_t asserted =
        hash_keyed(hash_keyed((uint64_t)(users->now / SECOND), first), second);
    if (asserted == users->latest_asserted)
        return; /* the same INVITE on its next hop */
    users->latest_asserted = asserted;
    learn_alias(users, sip_address_parse(first).uri, sip_address_parse(second).uri, 0);
}

/* RFC 5502 6. The field may outlive a retargeting, so it counts only where there has been none. */
static void learn_served_user(struct users *users, const struct sip_msg *msg)
{
    const struct sip_address served = sip_address_parse(sip_value(msg, SIP_H_P_SERVED_USER));
    if (!span_is_nocase(sip_param(served.params, "sescase"), "term") ||
        sip_first(msg, SIP_H_HISTORY_INFO) || sip_first(msg, SIP_H_DIVERSION))
        return;
    const struct identity target = users_identify(users, msg->uri),
                          to = users_identify(users, sip_uri_of(msg, SIP_H_TO));
    if (identity_matches(&target, &to))
        learn_alias(users, served.uri, msg->uri, 0);
}

/* A phone may name its contact after its user, as in sip:b-7f3a@192.0.2.2. That is as good as the
 * REGISTER that a capture lacks. */
static void learn_named_contact(struct users *users, const struct sip_msg *msg)
{
    const span contact = sip_uri_of(msg, SIP_H_CONTACT),
               user = sip_uri_of(msg, msg->is_request ? SIP_H_FROM : SIP_H_TO);
    const char *at_sign = span_chr(user, '@');
    const span name = at_sign ? span_between(user.ptr, at_sign) : user;
    if (contact.len > name.len && span_equal(span_head(contact, name.len), name) &&
        is_one_of(contact.ptr[name.len], "-_"))
        learn_contact(users, contact, user, 0);
}

bool users_may_learn_from(const struct sip_msg *msg)
{
    if (!msg->is_request && !sip_is_success(msg->status))
        return false;
    return msg->method == SIP_REGISTER || msg->method == SIP_INVITE;
}

void users_learn(struct users *users, const struct record *record)
{
    const struct sip_msg *msg = record->msg;
    if (!users_may_learn_from(msg))
        return;
    users->now = record->envelope.time > 0 ? record->envelope.time : users->now;
    review_leases(users);
    if (msg->method == SIP_REGISTER) {
        learn_registration(users, msg);
        return;
    }
    if (sip_value(msg, SIP_H_P_ASSERTED_IDENTITY).len)
        learn_asserted(users, msg);
    if (msg->is_request && sip_value(msg, SIP_H_P_SERVED_USER).len)
        learn_served_user(users, msg);
    if (span_chr(sip_value(msg, SIP_H_CONTACT), '@'))
        learn_named_contact(users, msg);
}

void users_free(struct users *users)
{
    while (users->leases.first)
        end_lease(users, CONTAINER_OF(users->leases.first, struct lease, queue));
    table_free(&users->by_name);
    table_free(&users->leases_by_key);
}
