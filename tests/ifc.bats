#!/usr/bin/env bats
# sip-pick --ifc: TS 29.228 B.2.2 and annex F.

load common
load messages

picked() {
    sip-pick --ifc "$@" trace | header Call-ID | xargs
}

# criterion CNF SPT...
criterion() {
    echo "<InitialFilterCriteria><Priority>0</Priority><TriggerPoint><ConditionTypeCNF>$1</ConditionTypeCNF>"
    printf '<SPT>%s</SPT>\n' "${@:2}"
    echo '</TriggerPoint><ApplicationServer><ServerName>sip:as</ServerName></ApplicationServer></InitialFilterCriteria>'
}

@test "the criteria of the three annexes B pick initial INVITEs, and one spares a callback" {
    { answered_call id=1 && invite id=2 'Priority: psap-callback' && invite id=3 to="$TAGGED" && message 'MESSAGE sip:b@example.net' id=4; } >trace
    same "$(picked "$EXAMPLES/ifc-cw.xml")|$(picked "$EXAMPLES/ifc-hold.xml")|$(picked "$EXAMPLES/ifc-hold-no-psap.xml")" '1 2|1 2|1'
}

@test "CNF is AND between groups, and DNF is OR" {
    { invite id=1 's: x' && invite id=2 && message 'MESSAGE sip:b@example.net' id=3 'Subject: x' && message 'OPTIONS sip:b@example.net' id=4; } >trace
    triggers=('<Group>0</Group><Method>INVITE</Method>' '<Group>1</Group><SIPHeader><Header>Subject</Header></SIPHeader>')
    criterion 1 "${triggers[@]}" >cnf.xml
    criterion 0 "${triggers[@]}" >dnf.xml
    same "$(picked cnf.xml)|$(picked dnf.xml)" '1|1 2 3'
}

@test "RequestURI sees the host only, and SessionDescription one line at a time" {
    { invite id=1 && invite id=2 body="$(sdp 1 audio:- video:-)"; } >trace
    criterion 0 '<Group>0</Group><RequestURI>^b@</RequestURI>' >user.xml
    criterion 0 '<Group>0</Group><RequestURI>^example\.net$</RequestURI>' >host.xml
    criterion 0 '<Group>0</Group><SessionDescription><Line>m</Line><Content>^video</Content></SessionDescription>' >video.xml
    run -1 sip-pick --ifc user.xml trace
    same "$(picked host.xml)|$(picked video.xml)" '1 2|2'
}

@test "the real Cx profile sends presence requests to its server, by session case" {
    need_corpus
    { message 'PUBLISH sip:b@example.net' id=1 'Event: presence' && message 'SUBSCRIBE sip:b@example.net' id=2 'o: presence' &&
        message 'SUBSCRIBE sip:b@example.net' id=3 'Event: reg' && invite id=4; } >trace
    profile=$CORPUS/xml/ifc/cx-saa-plain-f700.xml
    same "$(picked "$profile" --session-case 0)|$(picked "$profile" --session-case 1)|$(picked "$profile")" '1|2|1 2'
}
