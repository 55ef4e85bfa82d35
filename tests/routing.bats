#!/usr/bin/env bats
# Where the roles send their messages, and by which transport: RFC 3261 12.2.1.1, 16 and 18.

load common
load messages
load roles

target() {
    nth 1 | awk 'NR == 1 { print $2 }'
}

@test "a strict router is given itself as the Request-URI, and the target last in Route" {
    answered_call 'Record-Route: <sip:strict>, <sip:far;lr>' | mmtel-ue -t --bye >trace
    same "$(hops <trace | tail -n 1) $(nth -1 <trace | target)" 'UE>strict BYE sip:strict'
    same "$(nth -1 <trace | header Route | xargs)" '<sip:far;lr> <sip:c@192.0.2.1>'
    invite 'Route: <sip:AS;lr>, <sip:strict>' | mmtel-as -t >trace
    nth -1 <trace | reply '486 Busy Here' | mmtel-as trace - >out
    same "$(hops <out | head -n 1) $(target <out) $(header Route <out)" "AS>strict ACK sip:strict <$B>"
}

@test "a request from a strict router gets its target back (16.4)" {
    for method in BYE ACK; do
        message "$method sip:AS;lr" to="$TAGGED" 'Route: <sip:next;lr>, <sip:b@192.0.2.2>' | mmtel-as >out
        same "$(target <out) $(header Route <out)" 'sip:b@192.0.2.2 <sip:next;lr>'
    done
}

@test "a Route that has lost a bracket is still a loose one" {
    same "$(invite 'Route: sip:next;lr>' | mmtel-as | target)" "$B"
}

@test "a request takes the transport that its next hop asks for, or that the call has used" {
    by() { mmtel-ue -t --bye | tr -d '\r' | awk '/^#.* > / { hop = $3 } /^Via/ { via = $2 } END { print hop, via }'; }
    same "$(answered_call | by)" 'udp SIP/2.0/UDP'
    same "$(answered_call | sed 's,/UDP,/TCP,' | by)" 'tcp SIP/2.0/TCP'
    same "$(answered_call 'Record-Route: <sip:p;lr;transport=tcp>' | by)" 'tcp SIP/2.0/TCP'
    same "$(answered_call 'Record-Route: <sips:p;lr>' | by)" 'tls SIP/2.0/TLS'
    contains "$(invite | sed 's,/UDP,/TCP,' | mmtel-ue -t)" ' tcp UE > 192.0.2.1'
}

@test "a request goes to the node that the envelopes have shown its next hop to be" {
    { invite at=0 && response '200 OK' at=1 hop='UE-B > UE-C' 'Contact: <sip:b@192.0.2.2>' body="$(sdp 1)"; } >trace
    mmtel-ue -t --name UE-C trace | mmtel-ue -t --name UE-B --hold | mmtel-ue -t --name UE-C >held
    same "$(hops <held | tail -n 3 | xargs)" 'UE-C>UE-B ACK UE-B>UE-C INVITE UE-C>UE-B 200'
    { invite at=0 hop='UE-C > AS' && invite at=0 hop='AS > UE-B' via='AS;branch=z9hG4bKas'; } >first
    same "$(invite id=two at=1 hop='UE-A > AS' | mmtel-as first - | hops)" 'AS>UE-B INVITE'
}

@test "a proxy that did not record its route is left out" {
    { invite at=0 hop='P > UE' via='p.example.net;branch=z9hG4bKp' | mmtel-ue -t --answer; } >trace
    message 'ACK sip:UE' to="$(nth -1 <trace | header To)" branch=ack >>trace
    same "$(mmtel-ue --bye trace | hops)" 'UE>192.0.2.1:5060 BYE'
}
