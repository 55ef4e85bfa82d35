/* TS 24.615 4.5.5.2.2: a waiting call goes to the GRUU of the active one, with History-Info. */
#include "check/cw/cw.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* Spares most URIs a parse. */
static bool mentions_gr(span text)
{
    for (span_cut(&text, ';'); text.len; span_cut(&text, ';'))
        if (span_starts_nocase(text, "gr"))
            return true;
    return false;
}

/* What tells one of a user's devices from another; 0 if the URI is no GRUU (RFC 5627 3.1). */
static uint64_t device_of(span text)
{
    struct sip_uri uri;
    if (!mentions_gr(text) || !sip_uri_parse(text, &uri) || !sip_uri_is_gruu(text))
        return 0;
    const span instance = sip_uri_param(&uri, "gr");
    return hash_keyed(0, instance.len ? instance : uri.user) | 1;
}

/* Stands for: in this call, this side gave this node a GRUU; that of this device, if one is named.
 */
static uint64_t key_of(const struct call *call, enum side side, const struct node_address *node,
                       uint64_t device)
{
    return hash_keyed(hash_pair(call->began.order * 2 + side, device),
                      (span){node->bytes, sizeof node->bytes});
}

void note_gruu(struct checker *checker)
{
    const struct message_event *event = checker->event;
    const struct sip_msg *msg = checker->record->msg;
    if ((msg->method != SIP_INVITE && msg->method != SIP_UPDATE) ||
        !(msg->is_request || sip_is_success(msg->status)) ||
        !mentions_gr(sip_value(msg, SIP_H_CONTACT)))
        return;
    const struct call *call = event->leg->call;
    const struct node_address *node = &event->message->receiver;
    const enum side side = event->in_leg.sender;
    const uint64_t device = device_of(sip_uri_of(msg, SIP_H_CONTACT));
    if (!device)
        return;
    seen_add(&checker->gruus, key_of(call, side, node, device));
    if (!seen_add(&checker->gruus, key_of(call, side, node, 0)) && event->in_leg.dialog)
        dialog_notes(event->in_leg.dialog)->gruu_given[side] = event->message->at.order;
}

/* The check runs once the waiting call has settled, and the GRUU may have come in the meantime. */
static bool was_given_too_late(const struct participant *active, const struct invite *invite)
{
    for (const struct leg *leg = active->call->legs; leg; leg = leg->next)
        for (struct dialog *dialog = leg->dialogs; dialog; dialog = dialog->next)
            if (dialog_notes(dialog)->gruu_given[active->side] > invite->hop->began.order)
                return true;
    return false;
}

static bool was_given(const struct checker *checker, const struct participant *active,
                      const struct invite *invite, uint64_t device)
{
    return seen_has(&checker->gruus,
                    key_of(active->call, active->side, &invite->hop->client, device)) ||
           seen_has(&checker->gruus,
                    key_of(active->call, active->side, &invite->parent->hop->server, device));
}

void check_gruu_target(struct checker *checker, const struct invite *invite)
{
    size_t busy_calls;
    const struct participant *active =
        is_marked_here(invite) ? active_call_of(checker, invite, &busy_calls) : NULL;
    /* A call that was only ringing then is not clearly an active one. */
    if (!active || !active->dialog ||
        dialog_notes(active->dialog)->answered.order > invite->hop->began.order ||
        moment_precedes(&active->left, &invite->hop->began) ||
        !was_given(checker, active, invite, 0) || was_given_too_late(active, invite))
        return;
    /* A server that alerts each of the user's devices has one branch for the right one. */
    EACH_BRANCH (sibling, invite->parent->branches) {
        const uint64_t device = device_of(sibling->uri);
        if (device && (busy_calls > 1 || was_given(checker, active, invite, device)))
            return;
    }
    fault_in_call(checker,
                  (struct blame){RULE_CW_GRUU_TARGET, false, &invite->hop->began, invite->hop->leg,
                                 &invite->hop->client},
                  "the waiting call goes to %.*s; expected the GRUU that the user gave as Contact "
                  "in the call %.*s",
                  EXCERPT(invite->uri), EXCERPT(call_id_of(active->call)));
}

/* Items b and c. Returns what History-Info lacks, or NULL. */
static const char *history_fault(const struct sip_msg *msg, span called)
{
    struct sip_values values = sip_values(msg, SIP_H_HISTORY_INFO);
    struct sip_address last = {0};
    bool has_called = false;
    for (span value; sip_next_value(&values, &value); last = sip_address_parse(value))
        has_called |= last.uri.len && (!called.len || sip_same_user(last.uri, called));
    if (!last.uri.ptr)
        return "no History-Info";
    if (!sip_uri_is_gruu(last.uri) || !sip_same_user(last.uri, msg->uri))
        return "another URI last in History-Info";
    if (!sip_param(last.params, "rc").len)
        return "no rc in its last History-Info entry";
    return has_called ? NULL : "no History-Info entry for the URI that was called";
}

void check_gruu_history(struct checker *checker, const struct invite *invite)
{
    const struct sip_msg *msg = checker->record->msg;
    const struct invite *received = invite->parent;
    const span called = received ? received->uri : NO_SPAN;
    /* The caller may have chosen the GRUU, and then nothing was retargeted. */
    if ((received && received->request_signs) || !sip_uri_is_gruu(msg->uri) ||
        sip_uri_is_gruu(called.len ? called : invite->to.uri))
        return;
    const char *fault = history_fault(msg, called);
    if (fault)
        fault_in_message(checker, RULE_CW_GRUU_HISTORY, NO_SPAN,
                         "a waiting call sent to a GRUU has %s; expected an entry for the URI that "
                         "was called, then the GRUU with rc",
                         fault);
}
