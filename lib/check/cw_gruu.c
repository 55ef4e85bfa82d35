/* TS 24.615 4.5.5.2.2: a waiting call goes to the GRUU of the active one, with History-Info. */
#include "check/cw.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri.h"

static uint64_t told_key(const struct gruu_party *party, uint64_t node)
{
    return key_join(key_join(party->node.hash, party->call->node.hash), node);
}

/* Spares most Contacts a parse. */
static bool mentions_gr(span contact)
{
    for (span_cut(&contact, ';'); contact.len; span_cut(&contact, ';'))
        if (span_starts_nocase(contact, "gr"))
            return true;
    return false;
}

void gruu_note(struct gruu_parties *gruus, struct gruu_party *parties,
               const struct sighting *sighting)
{
    const struct sip_msg *msg = sighting->record->msg;
    if (!mentions_gr(sip_value(msg, SIP_H_CONTACT)) ||
        !sip_uri_is_gruu(sip_uri_of(msg, SIP_H_CONTACT)))
        return;
    struct gruu_party *party = &parties[sighting->event->sender];
    if (!party->call) {
        const span user = sip_uri_of(msg, msg->is_request ? SIP_H_FROM : SIP_H_TO);
        const uint64_t key = key_user(&gruus->scratch, user);
        if (key_is_crowded(&gruus->by_user, key))
            return;
        party->call = sighting->event->call;
        table_insert(&gruus->by_user, &party->node, key);
    }
    seen_add(&gruus->told, told_key(party, sighting->nodes.receiver));
}

void gruu_forget(struct gruu_parties *gruus, struct gruu_party *party)
{
    if (party->call)
        table_remove(&gruus->by_user, &party->node);
    party->call = NULL;
}

void gruu_free(struct gruu_parties *gruus)
{
    table_free(&gruus->by_user);
    seen_free(&gruus->told);
    buf_free(&gruus->scratch);
}

static void check_target(struct judge *judge, struct gruu_parties *gruus,
                         const struct attempt *attempt)
{
    const struct call *latest = NULL;
    for (struct table_node *node =
             table_first(&gruus->by_user, key_user(&gruus->scratch, attempt->target));
         node; node = table_next(node)) {
        const struct gruu_party *party = CONTAINER_OF(node, struct gruu_party, node);
        if (party->call->phase == CALL_ANSWERED &&
            seen_has(&gruus->told, told_key(party, attempt->nodes.sender)) &&
            (!latest || party->call->last_message > latest->last_message))
            latest = party->call;
    }
    if (latest)
        judge_message(judge, RULE_CW_GRUU_TARGET, NO_SPAN,
                      "the waiting call goes to %.*s; expected the GRUU that the user gave as "
                      "Contact in the call %.*s",
                      EXCERPT(attempt->target), EXCERPT(latest->id));
}

/* Items b and c. Returns what History-Info lacks, or NULL. */
static const char *history_fault(struct buf *scratch, const struct sip_msg *msg,
                                 const struct attempt *received)
{
    const uint64_t called = key_user(scratch, received->target);
    struct sip_values values = sip_values(msg, SIP_H_HISTORY_INFO);
    struct sip_address last = {0};
    bool has_received = false;
    for (span value; sip_next_value(&values, &value); last = sip_address_parse(value))
        has_received |=
            last.uri.len && (received->is_stand_in || key_user(scratch, last.uri) == called);
    if (!last.uri.ptr)
        return "no History-Info";
    if (!sip_uri_is_gruu(last.uri) || !sip_same_user(last.uri, msg->uri))
        return "another URI last in History-Info";
    if (!sip_param(last.params, "rc").len)
        return "no rc in its last History-Info entry";
    return has_received ? NULL : "no History-Info entry for the URI that was called";
}

void check_cw_gruu(struct judge *judge, struct gruu_parties *gruus, const struct attempt *attempt)
{
    const struct sip_msg *msg = judge->record->msg;
    const struct attempt *received = attempt->parent;
    if (!attempt->cw.form || received->cw.form)
        return;
    if (!sip_uri_is_gruu(msg->uri)) {
        if (is_marked_here(attempt))
            check_target(judge, gruus, attempt);
        return;
    }
    /* The caller may have chosen the GRUU, and then nothing was retargeted. */
    if (sip_uri_is_gruu(received->is_stand_in ? sip_uri_of(msg, SIP_H_TO) : received->target))
        return;
    const char *fault = history_fault(&gruus->scratch, msg, received);
    if (fault)
        judge_message(
            judge, RULE_CW_GRUU_HISTORY, NO_SPAN,
            "a waiting call sent to a GRUU has %s; expected an entry for the URI that was "
            "called, then the GRUU with rc",
            fault);
}
