/* The rules that a trace is judged by. Their names are a promise to users. */
#ifndef MMTEL_CHECK_RULES_H
#define MMTEL_CHECK_RULES_H

#include "base/span.h"

/* An error is a "shall" that the trace proves broken. */
enum severity { SEVERITY_WARNING, SEVERITY_ERROR };

/* Identifier, name, severity, clause, and what breaks it. */
/* clang-format off */
#define CHECK_RULES(X) \
    X(CW_BODY_SCHEMA, "cw-body-schema", ERROR, "TS 24.615 4.4.1", \
      "a CW body is not valid against its schema") \
    X(CW_BODY_TYPE, "cw-body-type", ERROR, "TS 24.615 4.4.1", \
      "a CW body is labelled with another media type") \
    X(CW_BODY_DISPOSITION, "cw-body-disposition", ERROR, "TS 24.615 4.5.5.2.2", \
      "a CW body lacks the disposition render;handling=optional") \
    X(CW_BODY_IDLE, "cw-body-idle", WARNING, "TS 24.615 4.5.5.2.2", \
      "a CW body holds no indication, or is not in an initial INVITE") \
    X(CW_BODY_RELEASE8, "cw-body-release8", WARNING, "TS 24.615 4.5.5.2", \
      "a Release 8 indication lacks its schema version or its disposition") \
    X(CW_URN_FORM, "cw-urn-form", ERROR, "TS 24.615 4.4.2", \
      "the call-waiting URN is misspelt or lacks its angle brackets") \
    X(CW_URN_PLACE, "cw-urn-place", ERROR, "TS 24.615 4.4.2", \
      "the call-waiting URN is in a message that cannot carry Alert-Info") \
    X(CW_URN_NOT_180, "cw-urn-not-180", WARNING, "TS 24.615 4.5.5.2.3", \
      "the call-waiting URN is in an INVITE, or a provisional response other than 180") \
    X(CW_URN_MISSING, "cw-urn-missing", ERROR, "TS 24.615 4.5.5.3.2", \
      "a UE rings for a marked INVITE without the call-waiting URN") \
    X(CW_URN_UNSEEN, "cw-urn-unseen", WARNING, "TS 24.615 4.5.5.3.2", \
      "a marked INVITE rings without the URN, at a hop away from the UE") \
    X(CW_GRUU_TARGET, "cw-gruu-target", ERROR, "TS 24.615 4.5.5.2.2", \
      "the AS does not send a waiting call to the GRUU of the active call") \
    X(CW_GRUU_HISTORY, "cw-gruu-history", ERROR, "TS 24.615 4.5.5.2.2", \
      "a marked INVITE to a GRUU lacks a History-Info entry or its rc parameter") \
    X(CW_415, "cw-415-not-486", ERROR, "TS 24.615 4.5.5.2.2", \
      "the AS does not turn a 415 to its marked INVITE into 486") \
    X(CW_EXPIRY_CANCEL, "cw-expiry-cancel", ERROR, "TS 24.615 4.5.5.2.1", \
      "the CANCEL on expiry of T(AS-CW) lacks Reason: SIP;cause=408") \
    X(CW_EXPIRY_RESPONSE, "cw-expiry-response", ERROR, "TS 24.615 4.5.5.2.1", \
      "the response on expiry of T(AS-CW) is not 480 with Reason: Q.850;cause=19") \
    X(CW_EXPIRY_DOUBTFUL, "cw-expiry-doubtful", WARNING, "TS 24.615 4.5.5.2.1", \
      "what may be an expiry of T(AS-CW) lacks its cause") \
    X(CW_TIMER_RANGE, "cw-timer-range", ERROR, "TS 24.615 4.7", \
      "T(AS-CW) is outside 30 to 120 seconds") \
    X(CW_TIMER_DOUBTFUL, "cw-timer-doubtful", WARNING, "TS 24.615 4.7", \
      "what may be T(AS-CW) is outside 30 to 120 seconds") \
    X(HOLD_DIRECTION, "hold-direction", ERROR, "TS 24.610 4.5.2.1", \
      "a sendrecv stream is held with inactive") \
    X(RESUME_WHILE_HELD, "resume-while-held", WARNING, "TS 24.610 4.5.2.1", \
      "an inactive stream is resumed with sendrecv, as only RFC 6337 allows") \
    X(RESUME_DIRECTION, "resume-direction", ERROR, "TS 24.610 4.5.2.1", \
      "a held sendonly stream is resumed with recvonly") \
    X(HOLD_OTHER_STREAM, "hold-other-stream", WARNING, "TS 24.610 4.5.2.1", \
      "a hold or resume changes a stream that it does not affect") \
    X(HOLD_BY_ADDRESS, "hold-by-address", ERROR, "TS 24.610 4.5.2.1", \
      "a stream is held by the address 0.0.0.0 in place of a direction") \
    X(HOLD_ZERO_ADDRESS, "hold-zero-address", WARNING, "RFC 3264 8.4", \
      "any other offer in a call has the address 0.0.0.0") \
    X(HOLD_EMERGENCY, "hold-emergency", ERROR, "TS 24.610 4.5.2.1", \
      "the caller holds an emergency call") \
    X(HOLD_CALLBACK, "hold-psap-callback", WARNING, "TS 24.610 4.5.2.4.1", \
      "the called user's hold of a PSAP callback is accepted") \
    X(HOLD_RTCP, "hold-rtcp-bandwidth", ERROR, "TS 24.610 4.5.2.4.2", \
      "a held stream has b=AS:0 without bandwidth for RTCP") \
    X(HOLD_SHARING, "hold-emergency-sharing", ERROR, "TS 24.610 4.5.2.4.4", \
      "an emergency call has a Resource-Share field") \
    X(FA_LEG_RINGING, "fa-leg-ringing", ERROR, "TS 24.239 4.5.5.2", \
      "a leg is left ringing after another has answered") \
    X(FA_ANSWER_LOST, "fa-answer-lost", ERROR, "TS 24.239 4.5.5.2", \
      "the caller is refused although a leg has answered") \
    X(FA_SECOND_ANSWER, "fa-second-answer", ERROR, "RFC 3261 13.2.2.4", \
      "a second 2xx to a forked call is not released") \
    X(FA_UNFINISHED, "fa-unfinished", WARNING, "TS 24.239 4.5.5.2", \
      "the trace ends with the caller served and a losing leg not yet cleared") \
    X(FA_BUSY_SINGLE, "fa-busy-single-user", ERROR, "TS 24.239 4.5.5.2", \
      "a member's 486 does not end the call to a single-user group") \
    X(FA_BUSY_MULTIPLE, "fa-busy-multiple-users", ERROR, "TS 24.239 4.5.5.2", \
      "a multiple-user group gives 486 too soon, or not when all are busy") \
    X(FA_MEMBER_MISSED, "fa-member-missed", WARNING, "TS 24.239 4.5.5.2", \
      "an active member is not invited") \
    X(FA_MEMBER_INACTIVE, "fa-member-inactive", WARNING, "TS 24.239 4.3.1", \
      "an inactive member, or one of a withdrawn group, is invited") \
    X(FA_IDENTITY, "fa-identity", ERROR, "TS 24.239 4.6.2", \
      "a member's identity is presented in place of the pilot's") \
    X(CANCEL_EARLY, "cancel-too-early", ERROR, "RFC 3261 9.1", \
      "CANCEL is sent before any provisional response") \
    X(REINVITE_TAG, "reinvite-to-tag", ERROR, "RFC 3261 12.2.1.1", \
      "an INVITE within a dialog has no To tag") \
    X(ANSWER_DIRECTION, "answer-direction", ERROR, "RFC 3264 6.1", \
      "an answer has a direction that its offer does not allow") \
    X(ANSWER_STREAMS, "answer-streams", ERROR, "RFC 3264 6", \
      "an answer's streams do not match those of its offer") \
    X(ANSWER_MISSING, "answer-missing", WARNING, "RFC 3264 4", \
      "an offer in a call is accepted without an answer") \
    X(OFFER_STREAMS, "offer-streams", ERROR, "RFC 3264 8", \
      "an offer has fewer streams than the session") \
    X(SDP_VERSION, "sdp-version", ERROR, "RFC 3264 8", \
      "streams change under the same o= version, or it does not rise by one") \
    X(SDP_VERSION_MINOR, "sdp-version-minor", WARNING, "RFC 3264 8", \
      "lesser lines change under the same version, or it skips in an early dialog") \
    X(SDP_ORIGIN, "sdp-origin", WARNING, "RFC 3264 8", \
      "a field of o= other than the version changes") \
    X(SDP_SYNTAX, "sdp-syntax", ERROR, "RFC 8866 5", \
      "an SDP line is malformed, or one that offer and answer need is missing") \
    X(SDP_LAYOUT, "sdp-layout", WARNING, "RFC 8866 5", \
      "SDP lines are out of order or empty, or s= or t= is missing") \
    X(SDP_BANDWIDTH, "sdp-bandwidth", ERROR, "RFC 8866 5.8", \
      "a bandwidth is not a whole number") \
    X(SDP_RTPMAP, "sdp-rtpmap", WARNING, "RFC 8866 6.6", \
      "an rtpmap attribute is malformed or lacks its clock rate") \
    X(SDP_DIRECTIONS, "sdp-directions", ERROR, "RFC 8866 6.7", \
      "one level of an SDP has two different directions") \
    X(BODY_TYPE, "body-type", ERROR, "RFC 3261 20.15", \
      "a body has no Content-Type, or a malformed one") \
    X(BODY_MULTIPART, "body-multipart", ERROR, "RFC 2046 5.1.1", \
      "a multipart body has a bad boundary, or is not delimited by it") \
    X(BODY_REFUSED, "body-refused", WARNING, "RFC 5621 8.4", \
      "an INVITE is refused with 415; the finding names its body") \
    X(ALERT_URN, "alert-urn", ERROR, "RFC 7462 7", \
      "an alert URN is malformed or lacks its angle brackets") \
    X(ALERT_INFO, "alert-info", WARNING, "RFC 3261 20.4", \
      "any other Alert-Info value is outside the grammar") \
    X(SIP_START_LINE, "sip-start-line", ERROR, "RFC 3261 7", \
      "a start line has wrong spacing, version or status code") \
    X(SIP_REQUEST_URI, "sip-request-uri", ERROR, "RFC 3261 19.1.1", \
      "the Request-URI is malformed or has headers") \
    X(SIP_HEADER_LINE, "sip-header-line", ERROR, "RFC 3261 7.3.1", \
      "a line of the header has no name and colon") \
    X(SIP_LINE_END, "sip-line-end", WARNING, "RFC 3261 7", \
      "a captured message has LF for CRLF, or no empty line after its header") \
    X(SIP_LENGTH, "sip-content-length", ERROR, "RFC 3261 20.14", \
      "Content-Length is not the body's length, or is missing on a stream") \
    X(SIP_LENGTH_DOUBTFUL, "sip-length-doubtful", WARNING, "RFC 3261 18.3", \
      "bytes follow the body, or Content-Length is wrong in text that was edited") \
    X(SIP_MISSING_FIELD, "sip-missing-field", ERROR, "RFC 3261 8.1.1", \
      "Via, From, To, Call-ID or CSeq is missing or empty") \
    X(SIP_MAX_FORWARDS, "sip-max-forwards", WARNING, "RFC 3261 8.1.1.6", \
      "a request has no Max-Forwards") \
    X(SIP_REPEATED_FIELD, "sip-repeated-field", ERROR, "RFC 3261 7.3.1", \
      "a field that takes one value is given two") \
    X(SIP_CSEQ, "sip-cseq", ERROR, "RFC 3261 8.1.1.5", \
      "CSeq is malformed, out of range or names another method") \
    X(SIP_VIA, "sip-via", ERROR, "RFC 3261 20.42", \
      "a Via value is malformed") \
    X(SIP_ADDRESS, "sip-address", ERROR, "RFC 3261 20.10", \
      "an address in From, To, Contact, Route or the like is malformed") \
    X(SIP_IDENTITY, "sip-identity", WARNING, "RFC 3325 9", \
      "an asserted, preferred or called identity is malformed") \
    X(SIP_NUMBER, "sip-number", ERROR, "RFC 3261 25.1", \
      "Max-Forwards, Expires or the like is not a number in its range") \
    X(SIP_TOKEN_LIST, "sip-token-list", ERROR, "RFC 3261 25.1", \
      "Supported, Require or Allow is not a list separated by commas") \
    X(SIP_DATE, "sip-date", ERROR, "RFC 3261 20.17", \
      "Date is not in the form of RFC 1123, in GMT") \
    X(SIP_WARNING, "sip-warning", WARNING, "RFC 3261 20.43", \
      "a Warning value is malformed") \
    X(SIP_REASON, "sip-reason", WARNING, "RFC 3326 2", \
      "a Reason value is malformed") \
    X(SIP_BLEMISH, "sip-blemish", WARNING, "RFC 3261 25.1", \
      "a character or escape is outside the grammar, but the meaning is plain")
/* clang-format on */

#define RULE_ENUMERATOR(id, name, severity, clause, description) RULE_##id,

enum rule_id { CHECK_RULES(RULE_ENUMERATOR) RULE_COUNT };

struct rule {
    const char *name;
    enum severity severity;
    const char *clause, *description;
};

extern const struct rule check_rules[RULE_COUNT];

bool rule_named(span name, enum rule_id *id);
const char *severity_name(enum severity severity);

#endif
