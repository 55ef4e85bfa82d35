#include "chain.h"

#include <stdio.h>
#include <string.h>

#define SBC_ACCESS "203.0.113.1"
#define SBC_CORE "198.18.0.1"
#define PROXY "198.18.0.2"
#define SERVER "198.18.0.3"
#define IDENTITY "<sip:+1555%07ld@ims.example.net>"

enum { LEG_COUNT = 4 };

/* Each pair of addresses has the caller's side first. NULL stands for the phone on that side. */
static const struct hop {
    int leg;
    const char *ends[2], *leg_ends[2];
} hops[] = {
    {0, {NULL, SBC_ACCESS}, {NULL, SBC_ACCESS}}, {1, {SBC_CORE, PROXY}, {SBC_CORE, SERVER}},
    {1, {PROXY, SERVER}, {SBC_CORE, SERVER}},    {2, {SERVER, PROXY}, {SERVER, SBC_CORE}},
    {2, {PROXY, SBC_CORE}, {SERVER, SBC_CORE}},  {3, {SBC_ACCESS, NULL}, {SBC_ACCESS, NULL}},
};

/* One message on one hop. A side is 0 for the caller's and 1 for the callee's. */
struct crossing {
    const struct chain_call *call;
    const struct chain_message *message;
    int hop;
    const char *ends[2], *leg_ends[2];
    int client, sender; /* sides */
    bool in_core;
    unsigned long long leg_id;
};

static bool is(const char *text, const char *start)
{
    return text && strncmp(text, start, strlen(start)) == 0;
}

bool is_first_invite(const struct chain_message *message)
{
    return is(message->method, "INVITE") && !message->status && message->cseq == 1;
}

/* Whether the message belongs to the first INVITE, and comes before the callee's tag is known. */
static bool is_outside_dialog(const struct chain_message *message)
{
    return is_first_invite(message) || is(message->method, "CANCEL") || is(message->status, "100");
}

static long called_number(const struct crossing *at)
{
    return at->hop < FORK_HOP ? at->call->dialled : at->call->callee.number;
}

static void write_start_line(const struct crossing *at)
{
    const struct chain_message *message = at->message;
    if (message->status) {
        printf("SIP/2.0 %s\r\n", message->status);
        return;
    }
    if (at->hop != CALLEE_HOP && (is_first_invite(message) || message->hop_by_hop))
        printf("%s sip:+1555%07ld@ims.example.net SIP/2.0\r\n", message->method, called_number(at));
    else
        printf("%s sip:%s:5060 SIP/2.0\r\n", message->method, at->leg_ends[!at->client]);
    printf("Max-Forwards: %d\r\n", is(at->ends[at->client], PROXY) ? 69 : 70);
}

static void write_via(const struct workload *run, const struct crossing *at, const char *sent_by)
{
    const struct chain_message *message = at->message;
    printf("Via: SIP/2.0/%s %s:5060;branch=z9hG4bK%014llx%c%c%d\r\n", via_transport(run), sent_by,
           at->leg_id * 3 >> 8, strcmp(sent_by, PROXY) == 0 ? 'p' : 'u',
           message->hop_by_hop ? 'I' : message->method[0], message->cseq);
}

static void write_dialog_fields(const struct workload *run, const struct crossing *at)
{
    const struct chain_message *message = at->message;
    char parties[2][96];
    snprintf(parties[0], sizeof parties[0], IDENTITY ";tag=%012llx", at->call->caller.number,
             at->leg_id * 5 >> 16);
    snprintf(parties[1], sizeof parties[1],
             is_outside_dialog(message) ? IDENTITY : IDENTITY ";tag=%012llx", at->call->dialled,
             at->leg_id * 7 >> 16);
    write_via(run, at, at->ends[at->client]);
    if (is(at->ends[at->client], PROXY) && !message->hop_by_hop)
        write_via(run, at, at->leg_ends[at->client]);
    printf("From: %s\r\nTo: %s\r\nCall-ID: %016llx@%s\r\nCSeq: %d %s\r\n", parties[at->client],
           parties[!at->client], at->leg_id, at->leg_ends[0], message->cseq, message->method);
}

static void write_route(const struct crossing *at)
{
    const struct chain_message *message = at->message;
    if (!at->in_core)
        return;
    if (!message->status && is(at->ends[!at->sender], PROXY))
        printf("Route: <sip:" PROXY ";lr>\r\n");
    else if (message->cseq == 1 && (is_first_invite(message) || is(message->status, "180") ||
                                    (message->status && message->direction)))
        printf("Record-Route: <sip:" PROXY ";lr>\r\n");
}

static void write_first_invite_fields(const struct crossing *at)
{
    printf("P-%s-Identity: " IDENTITY "\r\n", at->hop == CALLER_HOP ? "Preferred" : "Asserted",
           at->call->caller.number);
    if (at->hop > FORK_HOP)
        printf("P-Called-Party-ID: " IDENTITY "\r\n", at->call->callee.number);
    if (at->in_core)
        printf("P-Charging-Vector: icid-value=\"%020llx\"\r\n", scatter(at->call->serial) * 11);
    printf("Accept-Contact: *;%s\r\n", SERVICE);
    write_capabilities();
}

static struct crossing locate(const struct chain_call *call, const struct chain_message *message,
                              int hop)
{
    const char *phones[2] = {call->caller.address, call->callee.address};
    const int branch = hop < FORK_HOP ? 0 : call->branch;
    struct crossing at = {
        .call = call,
        .message = message,
        .hop = hop,
        .client = message->callee_asked,
        .sender = message->status ? !message->callee_asked : message->callee_asked,
        .in_core = hop != CALLER_HOP && hop != CALLEE_HOP,
        .leg_id = scatter((call->serial * MOST_BRANCHES + branch) * LEG_COUNT + hops[hop].leg),
    };
    for (int side = 0; side < 2; side++) {
        at.ends[side] = hops[hop].ends[side] ? hops[hop].ends[side] : phones[side];
        at.leg_ends[side] = hops[hop].leg_ends[side] ? hops[hop].leg_ends[side] : phones[side];
    }
    return at;
}

void write_on_hop(struct workload *run, const struct chain_call *call,
                  const struct chain_message *message, int hop)
{
    const struct crossing at = locate(call, message, hop);
    const bool rings = is(message->status, "180");
    write_envelope(run, at.ends[at.sender], at.ends[!at.sender]);
    write_start_line(&at);
    write_dialog_fields(run, &at);
    write_route(&at);
    if (rings || message->direction)
        printf("Contact: <sip:%s:5060>;%s\r\n", at.leg_ends[at.sender], SERVICE);
    if (is_first_invite(message))
        write_first_invite_fields(&at);
    if (rings && call->waits)
        printf("Alert-Info: <urn:alert:service:call-waiting>\r\n");
    if (is(message->method, "CANCEL") && !message->status)
        printf("Reason: SIP;cause=200;text=\"Call completed elsewhere\"\r\n");
    write_body((struct session_description){
        .direction = message->direction,
        .address = at.leg_ends[at.sender],
        .id = at.leg_id + (unsigned)at.sender,
        .version = message->cseq,
        .marked = call->waits && is_first_invite(message) && hop >= FORK_HOP,
    });
}
