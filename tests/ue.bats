#!/usr/bin/env bats
# The handset: TS 24.615 4.5.5.1 and 4.5.5.3, TS 24.610 4.5.2.1 and 4.5.2.9.

load common
load messages
load roles

with_body() {
    invite type='multipart/mixed;boundary=x' body="$(parts application/sdp "$(sdp 1)" "$1" "$CW_XML")"
}

REQUIRED=application/vnd.3gpp.cw+xml
OPTIONAL=$REQUIRED$'\nContent-Disposition: render;handling=optional'

@test "a free handset rings with a complete 180, and a busy one adds the URN" {
    invite via='p;branch=z9hG4bKp' 'Record-Route: <sip:p;lr>' >invite
    mmtel-ue invite >free
    same "$(starts <free)" 180
    same "$(grep -E '^(Via|Record-Route|From|Call-ID|CSeq)' free | sort)" "$(grep -E '^(Via|Record-Route|From|Call-ID|CSeq)' invite | sort)"
    contains "$(header To <free)" '<sip:b@example.net>;tag='
    same "$(header Alert-Info <free)" ''
    mmtel-ue --busy invite | grep -v Alert-Info | cmp - free
    contains "$(mmtel-ue --busy invite)" "$URN"
}

@test "4.5.5.3.2 d and e: only a body that is required and understood spares the URN" {
    contains "$(with_body "$OPTIONAL" | mmtel-ue)" "$URN"
    contains "$(with_body "$OPTIONAL" | mmtel-ue --busy --no-cw-body)" "$URN"
    run -0 mmtel-ue --busy < <(with_body "$REQUIRED")
    same "$(starts <<<"$output") $(header Alert-Info <<<"$output")" '180 '
    lacks "$(with_body "$OPTIONAL" | mmtel-ue --no-cw-body)" Alert-Info
}

@test "RFC 5621: 415 with Accept for a required part or a multipart that is not understood" {
    run -0 mmtel-ue --no-cw-body < <(with_body "$REQUIRED")
    same "$(starts <<<"$output") $(header Accept <<<"$output")" '415 application/sdp, multipart/mixed'
    same "$(with_body "$OPTIONAL" | mmtel-ue --no-multipart | starts)" 415
    same "$(invite | cw-mark --release8 | mmtel-ue --no-cw-body | starts)" 415
    same "$(with_body text/x-unknown | mmtel-ue | starts)" 415
    same "$(with_body $'text/x-unknown\nContent-Disposition: render;HANDLING=Optional' | mmtel-ue | starts)" 180
}

@test "an extension that the handset lacks is refused with 420, and other methods with 405" {
    same "$(invite 'Require: precondition, x-magic' | mmtel-ue | header Unsupported)" x-magic
    same "$({ message "OPTIONS $B" && message "PUBLISH $B" id=2; } | mmtel-ue | starts)" '200 405'
    same "$({ message "BYE $B" to="$TAGGED" && message "CANCEL $B" id=2; } | mmtel-ue | starts)" '481 481'
}

@test "UDUB: 486 once as many calls wait as may" {
    { invite id=1 && invite id=2 && invite id=3; } >invites
    same "$(mmtel-ue --busy invites | starts)" '180 486 486'
    same "$(mmtel-ue --busy --max-waiting 2 invites | starts)" '180 180 486'
    same "$(mmtel-ue --max-waiting 0 invites | starts)" '180 486 486'
}

@test "a handset short of bandwidth refuses with Warning 370, and takes the marked call" {
    run -0 mmtel-ue --busy --no-bandwidth < <(invite)
    same "$(starts <<<"$output") $(header Warning <<<"$output")" '486 370 UE "Insufficient bandwidth"'
    same "$(invite | cw-mark | mmtel-ue --busy --no-bandwidth | starts)" 180
}

@test "the user is shown the waiting call with its time to expiry, and the caller that it waits" {
    contains "$(invite 'Expires: 45' | mmtel-ue -t --busy | notes)" 'waiting call from sip:c@example.net, 45 s to expiry'
    same "$(invite 'Expires: 45' | mmtel-ue -t | notes)" ''
    same "$(second_call | b | as | added c | notes)" 'shows that its call is waiting'
    same "$(c --call "$B" </dev/null | as | b | as | added c)" ''
}

@test "T(UE-CW) ends a waiting call with 480 and cause 19, and no other call" {
    invite at=0 | b --busy --timer 20 | b --busy --timer 20 --wait 19.9 >trace
    same "$(starts <trace)" 'INVITE 180'
    added b --busy --timer 20 --wait 5 <trace >last
    same "$(starts <last)" 480
    contains "$(header Reason <last)" 'Q.850;cause=19'
    contains "$(cat last)" '# 2026-09-21T14:00:20.000000Z udp UE-B > UE-C'
    same "$(invite | mmtel-ue --timer 20 --wait 25 | starts)" 180
    run -2 mmtel-ue --timer 0 </dev/null
}

@test "an INVITE's own Expires ends it with 487 (RFC 3261 13.3.1)" {
    same "$(invite 'Expires: 10' | mmtel-ue --wait 11 | starts)" '180 487'
}

@test "4.5.5.3.3: the waiting call is answered after a hold or a release" {
    second_call | b >trace
    added b --answer <trace >new
    same "$(starts <new) $(directions <new)" 'INVITE 200 sendonly sendrecv'
    same "$(added b --bye --answer <trace | starts)" 'BYE 200'
    same "$(b --hold <trace | as | a | as | b | added b --answer --timer 20 --wait 5 | starts)" 200
}

@test "4.5.5.3.4: C's CANCEL or BYE ends the waiting, and A's BYE stops the timer" {
    second_call | b --timer 20 | as >trace
    c --cancel <trace | as | added b --timer 20 --wait 30 >new
    same "$(starts <new)" '200 487'
    contains "$(notes <new)" 'stops the CW indication and T(UE-CW)'
    invite | mmtel-ue -t --busy >early
    message 'BYE sip:UE' to="$(nth 2 <early | header To)" cseq='2 BYE' >>early
    same "$(mmtel-ue --busy early | starts)" '200 487'
    a --bye <trace | as | b --timer 20 | b --timer 20 --wait 30 >released
    same "$(hops <released | tail -n 1)" 'UE-B>AS 200'
    contains "$(notes <released)" 'stops the CW indication'
    same "$(added b --answer <released | starts)" 200
}

@test "--reject is 486, and --deflect a 302 to the new target" {
    same "$(invite | mmtel-ue --busy --reject | starts)" '180 486'
    same "$(invite | mmtel-ue --deflect tel:+15550100 | nth 2 | header Contact)" '<tel:+15550100>'
}

@test "hold and resume are requests in the dialog, with its route and the next CSeq and version" {
    b_in_a_call | added a --hold >hold
    same "$(hops <hold) $(header CSeq <hold) $(header Route <hold) $(directions <hold) $(version <hold)" 'UE-A>AS INVITE 2 INVITE <sip:AS;lr> sendonly 2'
    b_in_a_call | a --hold | as | b | as | a | as | added a --resume --update >resume
    same "$(header CSeq <resume) $(directions <resume) $(version <resume)" '3 UPDATE sendrecv 3'
}

@test "one stream is held, the other stays, and nothing is sent when nothing changes" {
    a --call "$B" --video </dev/null | as | b --answer | as | a | as | a --hold --stream video | as | b | as | a >trace
    same "$(directions <trace | cut -d ' ' -f 9-10,13-14)" 'sendrecv sendonly sendrecv recvonly'
    as <trace >settled
    run -0 --separate-stderr mmtel-ue --name UE-A --hold --stream video settled
    same "$output" ''
    contains "$stderr" 'no stream would change'
    same "$(mmtel-ue --name UE-B --resume settled 2>/dev/null)" ''
}

@test "when both hold, each answer keeps its own side's hold (RFC 6337 5.3)" {
    b_in_a_call | a --hold | as | b | as | a | as | b --hold | as | a | as | b | as >trace
    same "$(directions <trace | cut -d ' ' -f 5-)" 'sendonly sendonly recvonly recvonly inactive inactive inactive inactive'
    same "$(a --resume <trace | as | added b | directions)" sendonly
}

@test "an INVITE with no offer gets sendrecv from a held party, and sendonly from one that holds" {
    reinvite() { invite to="$TAGGED" "$@"; }
    ack() { message 'ACK sip:UE' to="$TAGGED" "$@"; }
    { reinvite body="$(sdp 2 audio:sendonly)" && ack && reinvite cseq='2 INVITE' body=; } | mmtel-ue >out
    same "$(directions <out) $(version <out)" 'recvonly sendrecv 1 2'
    { reinvite && ack; } | mmtel-ue -t --hold >trace
    nth -1 <trace | reply '200 OK' body="$(sdp 2 audio:recvonly)" >ok
    same "$(cat trace ok <(reinvite cseq='2 INVITE' body=) | mmtel-ue | directions)" sendonly
}

@test "after a refused offer the session is as it was, and the version goes on (RFC 3264 8)" {
    SERVICE=(--reject-psap-hold)
    a --psap --video --call "$B" </dev/null | as | b --answer | as | a | as | b --hold | as | b | as >trace
    added b --hold --stream video <trace >new
    same "$(directions <new) $(version <new)" 'sendrecv sendonly 3'
}

@test "offers that cross are both refused with 491" {
    b_in_a_call | a --hold | b --hold | as | a | b >trace
    same "$(hops <trace | tail -n 2 | xargs)" 'UE-A>AS 491 UE-B>AS 491'
}

@test "a handset does not hold an emergency call that it made or was told of" {
    mmtel-ue -t --name UE-A --call urn:service:sos --route PSAP </dev/null | mmtel-ue -t --name PSAP --answer | a >trace
    run -2 --separate-stderr mmtel-ue --name UE-A --hold trace
    contains "$stderr" 'emergency call'
    same "$output" ''
    same "$(mmtel-ue --name PSAP --hold trace | starts)" INVITE
    a --call tel:+15550100 </dev/null >told
    nth 1 <told | reply '200 OK' 'P-Asserted-Identity: <tel:112>' body="$(sdp 1)" >ok
    run -2 a --hold told ok
}

@test "each fork's reliable 180 gets its own PRACK, and a second 200 gets ACK and then BYE" {
    a --call "$B" </dev/null >trace
    for tag in x y; do nth 1 <trace | reply '180 Ringing' tag=$tag 'Require: 100rel' 'RSeq: 5' body="$(sdp 1)"; done >ringing
    for tag in x y; do nth 1 <trace | reply '200 OK' tag=$tag; done >answers
    mmtel-ue --name UE-A trace ringing answers >out
    same "$(hops <out | xargs)" 'UE-A>x.example.net PRACK UE-A>y.example.net PRACK UE-A>x.example.net ACK UE-A>y.example.net ACK UE-A>y.example.net BYE'
    same "$(header RAck <out | xargs)" '5 1 INVITE 5 1 INVITE'
}

@test "a move that makes no sense is a clear error, and the trace goes on unchanged" {
    b_in_a_call >trace
    for move in answer:'nothing is ringing' reject:'nothing is ringing' cancel:'no unanswered'; do
        run -2 --separate-stderr b "--${move%%:*}" trace
        contains "$stderr" "${move#*:}"
        same "$output" "$(cat trace)"
    done
    run -2 mmtel-ue --hold </dev/null
    run -2 mmtel-ue --bye </dev/null
    run -2 a --cancel < <(a --call "$B" </dev/null)
    contains "$output" 'RFC 3261 9.1'
    run -2 mmtel-ue --reliable --answer < <(invite 'Supported: 100rel')
    contains "$output" PRACK
}

@test "a repeated stage adds nothing, with a move or without, enveloped or bare" {
    for stage in 'b --busy' 'b --answer' 'b --wait 2 --reject' "b --call sip:x@example.net"; do
        invite | $stage >once
        $stage <once | cmp - once
    done
    same "$(invite | mmtel-ue | cat <(invite) - | mmtel-ue)" ''
    same "$({ invite && invite; } | mmtel-ue | starts)" 180
}

@test "a message that lacks what a response needs is reported, and the rest is served" {
    run -2 --separate-stderr mmtel-ue < <(invite | grep -v ^From && invite id=2)
    contains "$stderr" 'line 1: cannot act on this message: it has no From'
    same "$(header Call-ID <<<"$output")" 2
}

@test "a handset takes up a real capture as the node at an address" {
    need_corpus
    sip-cat "$CORPUS/captures/baresip-waiting-hold-sll2.pcap" | sed '/frame=6$/,$d' >trace
    mmtel-ue --name 127.0.0.1:5020 --answer trace >out
    same "$(hops <out | xargs)" '127.0.0.1:5020>127.0.0.1:5030 180 127.0.0.1:5020>127.0.0.1:5010 INVITE 127.0.0.1:5020>127.0.0.1:5030 200'
    contains "$(nth 1 <out)" "$URN"
    same "$(nth 2 <out | version)" $(($(nth 3 <trace | version) + 1))
}

@test "a call that was typed is taken from the side of the handset's user" {
    made_by_b() { answered_call id=old from="$TAGGED" "$@" | sed 's/^To: <sip:b@/To: <sip:a@/'; }
    { made_by_b && invite; } | mmtel-ue --answer >out
    same "$(starts <out) $(nth 2 <out | header From) $(nth 2 <out | header CSeq)" "180 INVITE 200 $TAGGED 2 INVITE"
    same "$(made_by_b | mmtel-ue --user "$B" --bye | header From)" "$TAGGED"
    same "$(answered_call | mmtel-ue --bye | header From)" "$TAGGED"
    { answered_call && by_b 'INVITE sip:c@192.0.2.1' branch=hold body="$(sdp 2 audio:sendonly)"; } | mmtel-ue >out
    same "$(starts <out) $(directions <out)" '200 recvonly'
    run -2 mmtel-ue --hold < <(answered_call | sed "s/$B/urn:service:sos/")
    contains "$output" 'emergency call'
}

@test "with no name it is the node at which the first call ended up" {
    invite | mmtel-as -t | mmtel-ue -t --busy | mmtel-as -t >trace
    same "$(hops <trace | xargs)" '192.0.2.1:5060>AS INVITE AS>example.net INVITE example.net>AS 180 AS>192.0.2.1:5060 180'
    { invite at=0 hop='192.0.2.1:5060 > 192.0.2.2:6000' && response '180 Ringing' at=0 hop='192.0.2.2:6001 > 192.0.2.1:5060'; } >ports
    same "$(mmtel-ue --answer ports | starts)" 200
}

@test "a re-INVITE is inspected like a first one (RFC 3261 8.2)" {
    again() { { answered_call && invite to="$TAGGED" cseq='2 INVITE' "$@"; } | mmtel-ue; }
    same "$(again 'Require: x-one, timer, x-two' | header Unsupported)" 'x-one, x-two'
    same "$(again type=text/plain body=hello | starts)" 415
    same "$(again | starts)" 200
}

@test "a copy of the INVITE by another path gets 482, and the first rings on (RFC 3261 8.2.2.2)" {
    { invite && invite branch=other; } | mmtel-ue --answer >out
    same "$(starts <out) $(nth 3 <out | header Via)" "180 482 200 $(invite | header Via)"
}

@test "a BYE may cross ours, but one after the end gets 481" {
    bye() { message 'BYE sip:UE' to="$TAGGED" cseq="$1 BYE"; }
    same "$({ answered_call && bye 2 && bye 3; } | mmtel-ue | starts)" '200 481'
    same "$({ answered_call | mmtel-ue -t --bye && bye 2; } | mmtel-ue | starts)" 200
}

@test "a hold that times out ends the call, and one that is refused does not (RFC 3261 12.2.1.2)" {
    answered_call | mmtel-ue -t --hold >trace
    same "$(mmtel-ue --wait 31 trace | starts),$(mmtel-ue --wait 32 trace | starts)" ,BYE
    same "$(nth -1 <trace | reply '408 Request Timeout' | mmtel-ue trace - | starts)" 'ACK BYE'
    same "$(nth -1 <trace | reply '488 Not Acceptable Here' | mmtel-ue trace - | starts)" ACK
}

@test "an IPv6 offer gets an IPv6 answer (RFC 6157 4.1)" {
    invite body="$(sdp 1 | sed 's/IP4 192.0.2.1/IP6 2001:db8::1/')" >offer
    contains "$(mmtel-ue --answer offer)" 'c=IN IP6 2001:2::'
    contains "$(mmtel-ue --name '[2001:db8::2]' --answer offer)" $'c=IN IP6 2001:db8::2\r'
    contains "$(invite | mmtel-ue --name '[2001:db8::2]' --answer)" 'c=IN IP4 '
}

@test "one ACK serves a 200 that a spiral shows twice" {
    out() { invite at=0 hop='UE > P' "$@"; }
    ok() { response '200 OK' at=0 hop='P > UE' 'Contact: <sip:P>' body="$(sdp 1)" "$@"; }
    { out && out branch=inner && ok && ok branch=inner; } | mmtel-ue -t --bye >trace
    same "$(starts <trace)" 'INVITE INVITE 200 200 ACK BYE'
    run -2 mmtel-ue --hold trace
    same "$({ out && out branch=inner && ok; } | mmtel-ue | starts)" ACK
}

@test "within a dialog the handset keeps the Contact that the trace shows it to have given" {
    answered_call | sed 's/<sip:b@192.0.2.2>/<sip:b@example.net;gr=one>;isfocus/' >trace
    same "$(mmtel-ue --hold trace | header Contact)" '<sip:b@example.net;gr=one>;isfocus'
    same "$(invite to="$TAGGED" cseq='2 INVITE' | mmtel-ue trace - | header Contact)" '<sip:b@example.net;gr=one>;isfocus'
}

@test "each failure gets one ACK, though two INVITEs have one branch" {
    out() { invite at=0 hop='UE > P' "$@"; }
    { out && response '486 Busy Here' at=0 hop='P > UE' && out to="$TAGGED"; } >trace
    same "$(response '486 Busy Here' at=0 hop='P > UE' | mmtel-ue trace - | starts)" 'ACK ACK'
}
