#!/usr/bin/env bats
# xcap-cw --serve with dial codes (TS 24.238 4.2, TS 24.239 4.5).

load common
load xcap

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cat "$EXAMPLES/simservs.xml" >doc.xml
    serve=(xcap-cw --serve doc.xml --fa-code 55)
}

# invite URI: as it is typed.
invite() {
    cat <<END
INVITE $1 SIP/2.0
Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1
Record-Route: <sip:proxy.example.net;lr>
From: <sip:bob@example.net>;tag=b
To: <$1>
Call-ID: dial@example.net
CSeq: 7 INVITE
Content-Type: application/sdp

v=0
o=- 1 1 IN IP4 192.0.2.1
s=-
c=IN IP4 192.0.2.1
t=0 0
m=audio 4000 RTP/AVP 97 0
a=rtpmap:97 AMR/8000
m=video 4002 RTP/AVP 31
END
}

# dials URI STATUS [WARNING]
dials() {
    invite "$1" | wire | "${serve[@]}" >response
    same "$(status_code)" "$2"
    contains "$(field Warning)" "${3-399}"
}

keys() {
    echo "sip:${1//#/%23};phone-context=example.net@example.net;user=dialstring"
}

@test "each form of the URI switches CW" {
    local form
    for form in 'sip:CODE;phone-context=example.net@example.net;user=dialstring' \
        'sip:+CODE@example.net;user=phone' 'tel:CODE;phone-context=example.net'; do
        dials "${form/CODE/%2343%23}" 200 '399 example.net "communication-waiting is inactive"'
        same "$(active_of communication-waiting doc.xml)" false
        dials "${form/CODE/*#43#}" 200 'is inactive'
        dials "${form/CODE/%2A43*11#}" 200 'is active'
        cmp doc.xml "$EXAMPLES/simservs.xml"
    done
    dials "$(keys F4-3pF)" 200 'is inactive'
}

@test "other numbers and other users change nothing" {
    local code
    for code in '#43' '#431#' '#21#' 43 '#43#1'; do
        dials "$(keys "$code")" 404
    done
    dials 'sip:%2343%23@example.net;gr=1' 404
    serve_with --user sip:ann@example.net
    dials "$(keys '#43#')" 403
    cmp doc.xml "$EXAMPLES/simservs.xml"
}

@test "FA's feature codes, with and without a pilot" {
    dials "$(keys '*550')" 200 'flexible-alerting-default is inactive'
    same "$(active_of flexible-alerting-default doc.xml)" false
    dials "$(keys '*551')" 200 'flexible-alerting-default is inactive'
    dials "$(keys '*55#')" 200 'flexible-alerting-default is active'
    dials "$(keys '*55115550199')" 200 'tel:+15550199 is inactive'
    dials "$(keys '*5515550199')" 200 'tel:+15550199 is active'
    contains "$(<doc.xml)" '<identity active="true">tel:+15550199'
    dials "$(keys '*55*15550198#')" 404 'no group'
    serve_with --fa-deactivate '#55'
    dials "$(keys '#55*+15550199#')" 200 'tel:+15550199 is inactive'
    cmp doc.xml "$EXAMPLES/simservs.xml"
}

@test "a permanent member is refused, and a member on demand may be new to the document" {
    fa_group permanent >group.xml
    serve_with --group group.xml
    dials "$(keys '*550')" 403 permanent
    dials "$(keys '*55015550199')" 403 permanent
    cmp doc.xml "$EXAMPLES/simservs.xml"
    fa_group demand >group.xml
    rm doc.xml
    dials "$(keys '*55015550199')" 200
    same "$(active_of identity doc.xml)" false
}

@test "the 200 makes a dialog and answers the offer, as tshark reads it" {
    dials "$(keys '*43#')" 200
    od -Ax -tx1 -v response | text2pcap -q -u 5060,5060 - response.pcap
    run -0 --separate-stderr tshark -r response.pcap -Y '!_ws.malformed && sip.to.tag' -T fields -E separator='|' \
        -e sip.Via.branch -e sip.CSeq -e sip.Record-Route -e sip.contact.uri -e sdp.media -e sdp.media_attr
    same "$output" 'z9hG4bK1|7 INVITE|<sip:proxy.example.net;lr>|sip:example.net|audio 9 RTP/AVP 97,video 0 RTP/AVP 31|rtpmap:97 AMR/8000,inactive'
    invite "$(keys '*43#')" | sed '/^Content-Type/d; /^$/q' | wire | "${serve[@]}" >response
    contains "$(body)" m=audio
}

@test "a typed INVITE and one in a trace get the same response" {
    dials "$(keys '#43#')" 200
    invite "$(keys '#43#')" | "${serve[@]}" | cmp - response
    {
        echo '# 2026-09-21T14:13:19.000000Z udp UE > AS'
        invite sip:ann@example.net | wire
        echo '# 2026-09-21T14:13:20.000000Z udp UE > AS'
        invite "$(keys '#43#')" | wire
    } | "${serve[@]}" >trace
    echo '# 2026-09-21T14:13:20.000000Z udp AS > UE' | cat - response | cmp - <(sed '1s/\r//' trace)
}

@test "an INVITE is answered while its connection stays open" {
    mkfifo connection
    exec 7<>connection
    invite "$(keys '#43#')" | wire >&7
    timeout 20 "${serve[@]}" <connection >response
    same "$(status_code)" 200
}

@test "a request that is not a whole initial INVITE is refused, and so is a broken document" {
    refuses() {
        invite "$(keys '#43#')" | sed "$2" | wire | "${serve[@]}" >response
        same "$(status_code)" "$1"
    }
    refuses 400 /^Call-ID/d
    refuses 405 s/INVITE/OPTIONS/
    refuses 481 '/^To/s/$/;tag=a/'
    cmp doc.xml "$EXAMPLES/simservs.xml"
    echo '<simservs' >doc.xml
    dials "$(keys '#43#')" 500 'line 2'
}
