/* Header fields: their names, and the splitting of a block of lines. Views are of that block. */
#ifndef MMTEL_SIP_HEADER_H
#define MMTEL_SIP_HEADER_H

#include "base/buf.h"

/* The fields that the library looks up: identifier, name, compact form (RFC 3261 7.3.3). */
#define SIP_KNOWN_HEADERS(X)                             \
    X(ACCEPT, "Accept", 0)                               \
    X(ACCEPT_CONTACT, "Accept-Contact", 'a')             \
    X(ACCEPT_ENCODING, "Accept-Encoding", 0)             \
    X(ALERT_INFO, "Alert-Info", 0)                       \
    X(ALLOW, "Allow", 0)                                 \
    X(ALLOW_EVENTS, "Allow-Events", 'u')                 \
    X(AUTHORIZATION, "Authorization", 0)                 \
    X(CALL_ID, "Call-ID", 'i')                           \
    X(CONTACT, "Contact", 'm')                           \
    X(CONTENT_DISPOSITION, "Content-Disposition", 0)     \
    X(CONTENT_ENCODING, "Content-Encoding", 'e')         \
    X(CONTENT_ID, "Content-ID", 0)                       \
    X(CONTENT_LANGUAGE, "Content-Language", 0)           \
    X(CONTENT_LENGTH, "Content-Length", 'l')             \
    X(CONTENT_TYPE, "Content-Type", 'c')                 \
    X(CSEQ, "CSeq", 0)                                   \
    X(DATE, "Date", 0)                                   \
    X(DIVERSION, "Diversion", 0)                         \
    X(EVENT, "Event", 'o')                               \
    X(EXPIRES, "Expires", 0)                             \
    X(FEATURE_CAPS, "Feature-Caps", 0)                   \
    X(FROM, "From", 'f')                                 \
    X(HISTORY_INFO, "History-Info", 0)                   \
    X(IDENTITY, "Identity", 'y')                         \
    X(MAX_FORWARDS, "Max-Forwards", 0)                   \
    X(MIN_SE, "Min-SE", 0)                               \
    X(P_ACCESS_NETWORK_INFO, "P-Access-Network-Info", 0) \
    X(P_ASSERTED_IDENTITY, "P-Asserted-Identity", 0)     \
    X(P_ASSERTED_SERVICE, "P-Asserted-Service", 0)       \
    X(P_ASSOCIATED_URI, "P-Associated-URI", 0)           \
    X(P_CALLED_PARTY_ID, "P-Called-Party-ID", 0)         \
    X(P_CHARGING_VECTOR, "P-Charging-Vector", 0)         \
    X(P_EARLY_MEDIA, "P-Early-Media", 0)                 \
    X(P_PREFERRED_IDENTITY, "P-Preferred-Identity", 0)   \
    X(P_PREFERRED_SERVICE, "P-Preferred-Service", 0)     \
    X(P_SERVED_USER, "P-Served-User", 0)                 \
    X(PATH, "Path", 0)                                   \
    X(PRIORITY, "Priority", 0)                           \
    X(PRIVACY, "Privacy", 0)                             \
    X(PROXY_AUTHORIZATION, "Proxy-Authorization", 0)     \
    X(PROXY_REQUIRE, "Proxy-Require", 0)                 \
    X(RACK, "RAck", 0)                                   \
    X(REASON, "Reason", 0)                               \
    X(RECORD_ROUTE, "Record-Route", 0)                   \
    X(REFER_TO, "Refer-To", 'r')                         \
    X(REFERRED_BY, "Referred-By", 'b')                   \
    X(REJECT_CONTACT, "Reject-Contact", 'j')             \
    X(REMOTE_PARTY_ID, "Remote-Party-ID", 0)             \
    X(REPLACES, "Replaces", 0)                           \
    X(REQUEST_DISPOSITION, "Request-Disposition", 'd')   \
    X(REQUIRE, "Require", 0)                             \
    X(RESOURCE_SHARE, "Resource-Share", 0)               \
    X(RETRY_AFTER, "Retry-After", 0)                     \
    X(ROUTE, "Route", 0)                                 \
    X(RSEQ, "RSeq", 0)                                   \
    X(SECURITY_CLIENT, "Security-Client", 0)             \
    X(SECURITY_SERVER, "Security-Server", 0)             \
    X(SECURITY_VERIFY, "Security-Verify", 0)             \
    X(SERVER, "Server", 0)                               \
    X(SERVICE_ROUTE, "Service-Route", 0)                 \
    X(SESSION_EXPIRES, "Session-Expires", 'x')           \
    X(SESSION_ID, "Session-ID", 0)                       \
    X(SUBJECT, "Subject", 's')                           \
    X(SUBSCRIPTION_STATE, "Subscription-State", 0)       \
    X(SUPPORTED, "Supported", 'k')                       \
    X(TO, "To", 't')                                     \
    X(UNSUPPORTED, "Unsupported", 0)                     \
    X(USER_AGENT, "User-Agent", 0)                       \
    X(VIA, "Via", 'v')                                   \
    X(WARNING, "Warning", 0)                             \
    X(WWW_AUTHENTICATE, "WWW-Authenticate", 0)           \
    X(X_CALL_ID, "X-Call-ID", 0)                         \
    X(X_CID, "X-CID", 0)

#define SIP_HEADER_ENUMERATOR(id, name, compact) SIP_H_##id,

enum sip_header_id {
    SIP_H_OTHER,
    SIP_H_STRAY, /* a line with no name and colon; it is kept, and its value is the whole line */
    SIP_KNOWN_HEADERS(SIP_HEADER_ENUMERATOR) SIP_H_COUNT
};

struct sip_header {
    span line;  /* with its continuation lines and its line end */
    span name;  /* as written */
    span value; /* trimmed; folds inside it remain */
    enum sip_header_id id;
    bool bare_lf; /* one of its lines ends without CR */
};

/* Indexes the names, as their first use would. Call it before a second thread starts. */
void sip_header_prepare(void);

/* By the long or the compact name, in any case. */
enum sip_header_id sip_header_id(span name);
const char *sip_header_name(enum sip_header_id id);

/* Content-Type and the others that belong to a body wherever it goes; not Content-Length. */
bool sip_describes_body(enum sip_header_id id);

/* Adds a field under its long name, with its line end. */
void sip_write_field(struct buf *out, enum sip_header_id id, span value);

/* Takes the next field from `rest`. False, with `rest` unchanged, at an empty line or the end. */
bool sip_cut_header(span *rest, struct sip_header *header);

/*
 * The same, and faster, for up to `room` fields in the form that nearly all have: one line, with
 * ": " after the name and CRLF after the value. It may stop at any field. Returns how many it took.
 */
size_t sip_cut_usual_headers(span *rest, struct sip_header *headers, size_t room);

#endif
