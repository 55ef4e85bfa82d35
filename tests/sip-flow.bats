#!/usr/bin/env bats
# Needs xmllint (libxml2-utils) and script (bsdutils).

load common

# hop SECONDS FROM TO START-LINE [HEADER]... [-- BODY-LINE...]
# CALL, CSEQ, VIA, CALLER, CALLEE and TO_TAG set the usual headers. A time of "bare" gives no envelope.
hop() {
    local time=$1 from=$2 to=$3 start=$4 head body
    shift 4
    [[ $time == bare ]] || printf '# 2026-01-01T00:00:%sZ udp %s > %s\n' "$time" "$from" "$to"
    printf -v head '%s\n' "$start" "Via: SIP/2.0/UDP ${VIA:-pc.example.net;branch=z9hG4bK1}" \
        "From: <sip:${CALLER:-a}@example.net>;tag=${CALLER:-a}" \
        "To: <sip:${CALLEE:-b}@example.net>${TO_TAG:+;tag=$TO_TAG}" \
        "Call-ID: ${CALL:-one}" "CSeq: ${CSEQ:-1 INVITE}"
    while [[ $# -gt 0 && $1 != -- ]]; do
        head+=$1$'\n'
        shift
    done
    printf -v body '%s\n' '' "${@:2}"
    wire_form "$head$body"
}

INVITE='INVITE sip:b@example.net SIP/2.0'
OK='SIP/2.0 200 OK'
SDP=('Content-Type: application/sdp' -- v=0 'o=- 1 1 IN IP4 192.0.2.1' s=- 'c=IN IP4 192.0.2.1'
    't=0 0' 'm=audio 4000 RTP/AVP 0')
CW=('Content-Type: application/vnd.3gpp.cw+xml' --
    '<ims-cw xmlns="urn:3gpp:ns:cw:1.0"><communication-waiting-indication/></ims-cw>')

waiting_call() {
    hop 00 UE-A AS "$INVITE" "${SDP[@]}"
    hop 00.010 AS UE-B "$INVITE" "${SDP[@]}"
    TO_TAG=t hop 01 UE-B AS "$OK" "${SDP[@]}"
    CALL=two CALLER=c hop 05 UE-C AS "$INVITE"
    CALL=two CALLER=c hop 05.010 AS UE-B "$INVITE" 'Expires: 30' "${CW[@]}"
    echo '# 2026-01-01T00:00:05.010Z UE-B: a call is waiting'
    CALL=two CALLER=c TO_TAG=u hop 05.020 UE-B AS 'SIP/2.0 180 Ringing' \
        'Alert-Info: <urn:alert:service:call-waiting>'
    echo '# 2026-01-01T00:00:05.020Z AS: timer started'
    echo '# warning: some-rule: a doubt (TS 24.615 4.5.5)'
    echo '# error: other-rule: a fault (TS 24.615 4.5.5)'
    echo '# look here'
}

# chain N: one INVITE through N hosts, with long labels and notes.
chain() {
    local i
    for ((i = 1; i < $1; i++)); do
        hop 00 "198.51.100.$i:5060" "198.51.100.$((i + 1)):5060" "$INVITE" 'Expires: 30' \
            'Alert-Info: <urn:alert:priority:high>' "${CW[@]}"
        echo "# - 198.51.100.$i: a note that is long enough to need wrapping on any narrow page END"
    done
    hop 01 "198.51.100.$1:5060" "198.51.100.$1:5060" "$OK"
}

hostile() {
    local text=$'<script>x</script> "q" \'s\' a;b #35; %%{init}%% %date() **b** \\n \e[31m \xff &amp;'
    CALL=$text hop 00 '<b>"A"' 'end' 'INVITE sip:b@example.net SIP/2.0' "Subject: $text" -- '</pre>]]>'
    hop 01 end '<b>"A"' 'SIP/2.0 200 <i>;#%%'$'\e'
    echo '# - end: wrap: style classDef a:#'
    printf '# - end: %s\n# @enduml\n# !include x\n' "$text"
}

# The headings from the left, each with its lines joined by commas.
columns() {
    sip-flow --format mermaid "$@" | sed -n 's|<br/>|,|g; s/^participant n[0-9]* as //p' | paste -sd '|'
}

# path HOST...: one INVITE through proxies at those hosts. HEADERS_n adds a field to hop n, from 1.
path() {
    local n=0 vias='' field
    while (($# > 1)); do
        field=HEADERS_$((++n))
        vias="$1;branch=z9hG4bK$n${CALL:-}${vias:+, SIP/2.0/UDP $vias}"
        VIA=$vias hop "${AT:-00}" "$1" "$2" "${START:-$INVITE}" ${!field:+"${!field}"}
        shift
    done
}

# The arrows, with their columns as n0, n1...
arrows() {
    sip-flow --format mermaid "$@" | sed -n 's|<br/>| |g; /^n[0-9]/p'
}

labels() {
    arrows "$@" | cut -d ' ' -f 2-
}

xpath() {
    xmllint --xpath "$1" "$2"
}

@test "text has arrows between lifelines, times from the first message, tags and a legend" {
    waiting_call >trace
    COLUMNS=80 sip-flow trace >out
    grep -Eq '^ +UE-A +UE-C +AS +UE-B$' out
    grep -Eq '^0\.000 \[1\] \|-+INVITE \(sendrecv\)-+>\| +\|$' out
    grep -Eq '^5\.020 \[2\] \| +\| +\|<-+180 Ringing \(call-waiting\)-+\|$' out
    grep -Eq '^5\.020 +\| +\| +\* timer started +\|$' out
    grep -Eq '^5\.010 .* a call is waiting \*$' out
    grep -Fxq '[2] call from sip:c@example.net to sip:b@example.net, Call-ID two' out
    same "$(LC_ALL=C tr -d ' -~\n' <out)" ''
}

@test "errors, warnings and comments follow their message, and differ without colour" {
    same "$(waiting_call | sip-flow | grep -A3 'timer started' | tail -3 | sed 's/^ *//')" \
        '! warning: some-rule: a doubt (TS 24.615 4.5.5)
!! error: other-rule: a fault (TS 24.615 4.5.5)
# look here'
}

@test "one call needs no tag" {
    lacks "$(hop 00 A B "$INVITE" | sip-flow)" '[1]'
}

@test "no line exceeds the width, and no detail is lost, whatever the number of nodes" {
    for nodes in 2 4 10 30; do
        chain "$nodes" >trace
        for width in 40 61 80 132; do
            COLUMNS=$width sip-flow trace >out
            (($(LC_ALL=C.UTF-8 wc -L <out) <= width))
            text=$(<out)
            for word in INVITE Expires priority:high END; do
                rest=${text//$word/}
                (((${#text} - ${#rest}) / ${#word} >= nodes - 1))
            done
            contains "$text" "198.51.100.$nodes"
        done
    done
}

@test "--width overrides COLUMNS, and a pipe gets 100 columns" {
    chain 6 >trace
    same "$(COLUMNS=200 sip-flow --width 60 trace)" "$(COLUMNS=60 sip-flow trace)"
    same "$(env -u COLUMNS sip-flow trace)" "$(sip-flow --width 100 trace)"
}

@test "wide characters count as two cells" {
    { hop 00 A B "$INVITE"; echo "# - B: $(printf '着信%.0s' {1..60})"; } >trace
    (($(sip-flow --width 50 trace | LC_ALL=C.UTF-8 wc -L) <= 50))
}

@test "colour is for a terminal, and not under NO_COLOR" {
    waiting_call >trace
    contains "$(TERM=xterm NO_COLOR='' script -qec 'sip-flow trace' /dev/null)" $'\e[1;31merror'
    lacks "$(TERM=xterm NO_COLOR=1 script -qec 'sip-flow trace' /dev/null)" $'\e'
}

@test "labels show the signs of waiting, alerting and release" {
    {
        hop 00 A B "$INVITE" 'Expires: 30' "${CW[@]}"
        hop 01 A B "$INVITE" 'Expires: 30'
        hop 02 A B "$INVITE" 'Content-Type: application/3gpp-ims+xml' -- \
            '<ims-3gpp version="1"><alternative-service><type/><reason/><action><call-waiting-indication/></action></alternative-service></ims-3gpp>'
        hop 03 A B 'INVITE sip:d@example.net;cause=486 SIP/2.0' 'P-Early-Media: supported'
        hop 04 B A 'SIP/2.0 180 Ringing' 'Require: 100rel' 'RSeq: 1' 'P-Early-Media: sendonly' \
            'Alert-Info: <urn:alert:priority:high>, <urn:alert:service:call-waiting>'
        hop 05 B A 'SIP/2.0 486 Busy Here' 'Warning: 370 b "Insufficient bandwidth"'
        CSEQ='1 CANCEL' hop 06 A B 'CANCEL sip:b@example.net SIP/2.0' 'Reason: SIP;cause=200'
        CSEQ='1 CANCEL' hop 07 A B 'CANCEL sip:b@example.net SIP/2.0' 'Reason: Q.850;cause=26'
        CSEQ='1 CANCEL' hop 08 A B 'CANCEL sip:b@example.net SIP/2.0' 'Reason: SIP;cause=408'
        CSEQ='1 CANCEL' hop 09 B A "$OK"
    } >trace
    same "$(labels trace)" 'INVITE (CW body, Expires 30)
INVITE
INVITE (Rel-8 CW body)
INVITE (diverted 486)
180 Ringing (call-waiting, alert priority:high, 100rel, P-Early-Media sendonly)
486 Busy Here (INVITE, Warning 370)
CANCEL (Reason SIP 200, answered elsewhere)
CANCEL (Reason Q.850 26, answered elsewhere)
CANCEL (Reason SIP 408)
200 OK (CANCEL)'
}

@test "labels show hold and resume at every hop, and each stream's direction" {
    {
        hop 00 A P "$INVITE" "${SDP[@]}"
        export TO_TAG=t
        hop 01 P A "$OK" "${SDP[@]}"
        CSEQ='2 INVITE' hop 02 A P "$INVITE" "${SDP[@]}" a=sendonly
        CSEQ='2 INVITE' VIA='p;branch=z9hG4bK2' hop 02 P B "$INVITE" "${SDP[@]}" a=sendonly
        CSEQ='2 INVITE' hop 03 P A "$OK" 'Resource-Share: media-sharing;o' "${SDP[@]}" b=AS:0 a=recvonly
        CSEQ='3 UPDATE' hop 04 A P 'UPDATE sip:b@example.net SIP/2.0' "${SDP[@]}" \
            'm=text 4002 RTP/AVP 98' 'm=video 0 RTP/AVP 31'
    } >trace
    same "$(labels trace | tail -4)" 're-INVITE (hold, sendonly)
re-INVITE (hold, sendonly)
200 OK (INVITE, recvonly b=AS:0, Resource-Share media-sharing)
UPDATE (resume, audio+text sendrecv, video off)'
}

@test "a second tap's copy is told from a retransmission" {
    same "$(for time in 00 00.001 00.500; do hop $time 192.0.2.1:5060 192.0.2.2:5060 "$INVITE"; done | labels)" \
        'INVITE
INVITE (copy)
INVITE (retransmission)'
}

@test "handsets stand at the edges, and the network between them in the order of the call" {
    { path P-CSCF UE-B; CALL=two CALLER=c AT=01 path UE-C S-CSCF AS S-CSCF P-CSCF; } >trace
    same "$(columns trace)" 'UE-C|S-CSCF|AS|P-CSCF|UE-B'
    { path a proxy b; CALL=two CALLER=c AT=01 path c proxy; } >trace
    same "$(columns trace)" 'a|c|proxy|b'
    { hop 00 UE-1 AS "$INVITE"; for to in UE-3 mail UE-2; do hop 01 AS $to "$INVITE"; done; } >trace
    same "$(columns trace)" 'UE-1|AS|mail|UE-2|UE-3'
    same "$(mmtel-run fa | columns)" 'UE-1|S-CSCF|AS|UE-2|UE-3'
}

@test "a host's ports make one column" {
    {
        hop 00 192.0.2.1:40001 '[2001:db8::2]:5060' "$INVITE"
        hop 01 '[2001:db8::2]:5100' 192.0.2.1:6100 "$OK"
    } >trace
    same "$(columns trace)" 'UE a,192.0.2.1|[2001:db8::2]'
}

@test "where a host talks to itself, ports are nodes, and Via accounts for source ports" {
    local first='127.0.0.1:5070;branch=z9hG4bK1'
    {
        VIA=$first hop 00 127.0.0.1:40001 127.0.0.1:5060 "$INVITE"
        VIA="p.example.net;branch=z9hG4bK2, SIP/2.0/TCP $first" hop 01 127.0.0.1:5100 127.0.0.1:5080 "$INVITE"
        VIA=$first hop 02 127.0.0.1:5060 127.0.0.1:40001 "$OK"
        VIA='a.example.net:5070;branch=z9hG4bK3' TO_TAG=t CSEQ='2 BYE' \
            hop 03 127.0.0.1:40002 127.0.0.1:5060 'BYE sip:b@example.net SIP/2.0'
    } >trace
    same "$(columns trace)" 'UE a,127.0.0.1:5070|proxy,127.0.0.1:5060|127.0.0.1:5080'
    same "$(columns --name 127.0.0.1:5070=A --name 127.0.0.1=lab trace)" 'A,127.0.0.1:5070|lab,127.0.0.1:5060'
}

@test "a B2BUA with two addresses is one column, and its legs share a mark" {
    {
        hop 00 192.0.2.1:5060 192.0.2.2:5060 "$INVITE"
        CALL=far VIA='198.51.100.2;branch=z9hG4bK2' hop 00.010 198.51.100.2:5060 198.51.100.3:5060 "$INVITE"
        CALL=other CALLER=c CALLEE=d hop 09 192.0.2.9:5060 192.0.2.2:5060 'INVITE sip:d@example.net SIP/2.0'
    } >trace
    same "$(columns trace)" 'UE a,192.0.2.1|UE c,192.0.2.9|B2BUA,192.0.2.2,198.51.100.2|198.51.100.3'
    same "$(labels trace | paste -sd ' ')" '[1] INVITE [1] INVITE [2] INVITE'
    sip-flow trace | grep -Fxq '[1] call from sip:a@example.net to sip:b@example.net, Call-ID one and 1 more'
    contains "$(columns --name 198.51.100.2=SBC trace)" '|SBC,192.0.2.2,198.51.100.2|'
    same "$(columns --name 198.51.100.2=out --name 192.0.2.2=in trace | tr '|' '\n' |
        grep -Fxc -e in,192.0.2.2 -e out,198.51.100.2)" 2
}

@test "the phones of a fork on one host get a column each" {
    local first='192.0.2.1;branch=z9hG4bK1' port
    {
        VIA=$first hop 00 192.0.2.1:5060 192.0.2.2:5060 "$INVITE"
        for port in 5071 5072; do
            VIA="192.0.2.2;branch=z9hG4bK$port, SIP/2.0/UDP $first" \
                hop 00 192.0.2.2:5060 192.0.2.3:$port "INVITE sip:192.0.2.3:$port SIP/2.0"
        done
    } >trace
    same "$(columns trace)" 'UE a,192.0.2.1|proxy,192.0.2.2|UE b,192.0.2.3:5071|UE b,192.0.2.3:5072'
}

@test "Path and Service-Route name the CSCFs of a registration" {
    local vias='192.0.2.3;branch=z9hG4bK3, SIP/2.0/UDP 192.0.2.2;branch=z9hG4bK2, SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1'
    local CSEQ='1 REGISTER' CALLEE=a
    START='REGISTER sip:example.net SIP/2.0' HEADERS_2='Path: <sip:192.0.2.2;lr>' path 192.0.2.{1,2,3,4} >trace
    same "$(columns trace)" 'UE a,192.0.2.1|proxy,192.0.2.2|proxy,192.0.2.3|192.0.2.4'
    VIA=$vias hop 01 192.0.2.4 192.0.2.3 "$OK" 'Service-Route: <sip:x.example.net;lr>' >>trace
    same "$(columns trace)" 'UE a,192.0.2.1|P-CSCF,192.0.2.2|I-CSCF,192.0.2.3|S-CSCF,192.0.2.4'
}

@test "Route and host names name the CSCFs and the AS of a call" {
    HEADERS_1='Route: <sip:192.0.2.2;lr>, <sip:orig@192.0.2.3;lr>' HEADERS_2='Route: <sip:scscf1.example.net;lr>' \
        HEADERS_3='Route: <sip:192.0.2.4;lr>, <sip:odi@192.0.2.3;lr>' HEADERS_4='P-Served-User: <sip:a@example.net>' \
        HEADERS_5='Route: <sip:asterisk.example.net;lr>' path 192.0.2.{1,2,3,4,3,5} >trace
    same "$(columns trace)" 'UE a,192.0.2.1|P-CSCF,192.0.2.2|S-CSCF,192.0.2.3|AS,192.0.2.4|192.0.2.5'
}

@test "a product names a server only if the server itself wrote it" {
    HEADERS_1='User-Agent: Acme/1.0' HEADERS_2='User-Agent: Acme/1.0' path 192.0.2.{1,2,3} >trace
    same "$(columns trace)" 'UE a,192.0.2.1,Acme|proxy,192.0.2.2|192.0.2.3'
    VIA='192.0.2.1;branch=z9hG4bK1' hop 01 192.0.2.2 192.0.2.1 'SIP/2.0 100 Trying' 'Server: Relay (2.1)' >>trace
    same "$(columns trace)" 'UE a,192.0.2.1,Acme|Relay,192.0.2.2|192.0.2.3'
}

@test "a trunk, a PBX and a relay of registrations are not taken for handsets" {
    same "$(hop 00 192.0.2.1 192.0.2.2 "$INVITE" 'P-Asserted-Identity: <sip:a@example.net>' | columns)" '192.0.2.1|192.0.2.2'
    same "$(hop 00 192.0.2.1 192.0.2.2 "$INVITE" 'User-Agent: Asterisk PBX 20' | columns)" 'Asterisk,192.0.2.1|192.0.2.2'
    same "$({ path 192.0.2.{1,2}; CALL=two CALLER=c CALLEE=d path 192.0.2.{1,2}; } | columns)" '192.0.2.1|192.0.2.2'
    local CSEQ='1 REGISTER' START='REGISTER sip:example.net SIP/2.0'
    same "$({ path 192.0.2.{1,2}; CALL=two path 192.0.2.{2,3}; } | columns)" 'UE b,192.0.2.1|192.0.2.2|192.0.2.3'
}

@test "--name takes a host, a port or a node, and equal labels merge" {
    {
        hop 00 192.0.2.1:5060 192.0.2.2:5060 "$INVITE"
        hop 01 192.0.2.2:6060 '[2001:db8::3]:5060' "$INVITE"
        hop 02 '[2001:db8::3]:5060' edge "$INVITE"
    } >trace
    same "$(columns --name 192.0.2.1=A --name 192.0.2.2=P --name 2001:db8::3=P --name EDGE=B=1 trace)" \
        'A,192.0.2.1|P,192.0.2.2,[2001:db8::3]|B=1'
    same "$(columns --name 192.0.2.2:6060=S trace | tr '|' '\n' | grep -Fxc -e 192.0.2.2 -e S,192.0.2.2)" 2
}

@test "bare messages get their ends from Via, From and To" {
    local a='a.example.net;branch=z9hG4bK1'
    local p="p.example.net;branch=z9hG4bK2, SIP/2.0/UDP $a"
    {
        VIA=$a hop bare - - "$INVITE"
        VIA=$p hop bare - - "$INVITE"
        VIA=$p hop bare - - "$OK"
        VIA=$a hop 01 - - "$OK"
        VIA='b.example.net;branch=z9hG4bK3' CALLER=b CALLEE=a CSEQ='1 BYE' hop bare - - 'BYE sip:a@192.0.2.1 SIP/2.0'
    } >trace
    same "$(columns trace)" 'a@example.net|p.example.net|b@example.net'
    same "$(arrows trace | cut -d: -f1 | paste -sd ' ')" 'n0->>n1 n1->>n2 n2-->>n1 n1-->>n0 n2->>n0'
}

@test "--brief leaves out 100s, repeats and what is of no call, with their columns" {
    {
        CALL=ping CSEQ='1 OPTIONS' hop 00 B monitor 'OPTIONS sip:monitor SIP/2.0'
        for time in 01 01.001 01.500; do hop $time A B "$INVITE"; done
        hop 02 B A 'SIP/2.0 100 Trying'
        TO_TAG=t hop 03 B A "$OK"
        TO_TAG=t CSEQ='2 INFO' hop 04 A B 'INFO sip:b@example.net SIP/2.0'
    } >trace
    same "$(labels trace | wc -l)" 7
    same "$(labels --brief trace | paste -sd '|')" 'INVITE|200 OK (INVITE)|INFO'
    same "$(columns --brief trace)" 'A|B'
}

@test "frame numbers stand in the margin" {
    hop 00 A B "$INVITE" | sed '1s/$/ frame=17/' >trace
    sip-flow trace | grep -q '^#17 0\.000 |-*INVITE-*>|$'
    sip-flow --format svg trace | grep -Fq '>#17<'
}

# bar CLASS: the heading of the bar's lifeline, and the labels of the arrows at its top and bottom.
bar() {
    local rect="//*[@class='$1']" y
    local arrow="//*[@class='arrow']/*[local-name()='text'][last()]"
    xpath "string(//*[local-name()='text'][@y=34][@x < $rect/@x][last()])" out.svg
    for y in "$rect/@y" "$rect/@y + $rect/@height"; do
        xpath "string(($arrow)[@y < $y][last()])" out.svg
    done
}

@test "waiting and hold are bars on the user's lifeline, from cause to end" {
    mmtel-run cw-simple | sip-flow --format svg >out.svg
    same "$(xpath 'count(//*[@class="waiting"])' out.svg)" 1
    same "$(bar waiting)" $'UE-B\n[2] INVITE (CW body, sendrecv)\n[2] 200 OK (INVITE, sendrecv)'
    same "$(bar holding)" $'UE-B\n[1] re-INVITE (hold, sendonly)\n[1] re-INVITE (resume, sendrecv)'
    lacks "$(mmtel-run hold-psap-callback | sip-flow --format svg)" holding
}

@test "many calls are drawn, with advice on how to choose" {
    for call in {1..11}; do CALL=$call CALLER=a$call CALLEE=b$call hop 00 A B "$INVITE"; done >trace
    run -0 --separate-stderr sip-flow trace
    contains "$output" '[11]'
    # shellcheck disable=SC2154 # run sets it
    contains "$stderr" '11 calls share this ladder; choose calls with sip-calls --extract'
}

@test "a message from a node to itself is a loop" {
    hop 00 S S "$INVITE" >trace
    same "$(sip-flow trace | tail -2)" "0.000 |--. INVITE
      |<-'"
    same "$(arrows trace)" 'n0->>n0: INVITE'
}

@test "SVG has an arrow for each message, and a line style for each call" {
    waiting_call | sip-flow --format svg >out.svg
    same "$(xpath 'count(//*[@class="arrow"])' out.svg)" 6
    same "$(xpath '//*[@class="arrow"]/*/@stroke-dasharray' out.svg | sort -u | wc -l)" 2
    contains "$(xpath 'string(/)' out.svg)" '[2] INVITE (CW body, Expires 30)'
}

@test "HTML opens each arrow's whole message, and refers to nothing outside" {
    waiting_call | sip-flow --format html >out.html
    same "$(xpath 'count(//details[summary//*[@class="arrow"]]/pre)' out.html)" 6
    same "$(xpath 'string(//details[1]/pre)' out.html | tail -n +2)" \
        "$(hop bare - - "$INVITE" "${SDP[@]}" | tr -d '\r')"
    same "$(xpath 'count(//@src | //@href | //script | //link)' out.html)" 0
}

@test "PlantUML has participants, both kinds of arrow, and notes" {
    waiting_call | sip-flow --format plantuml >out
    same "$(sed -n '1p;$p' out)" $'@startuml\n@enduml'
    grep -Fxq 'participant "UE-B" as n3' out
    grep -Fxq 'n2 -> n3: [2] INVITE (CW body, Expires 30)' out
    grep -Fxq 'n3 --> n2: [2] 180 Ringing (call-waiting)' out
    grep -Fxq 'note over n2: timer started' out
}

@test "hostile text stays text in every format" {
    hostile >trace
    for format in text svg html mermaid plantuml; do
        sip-flow --format $format trace >out
        mv out $format
        iconv -f UTF-8 -t UTF-8 $format >/dev/null
        lacks "$(<$format)" $'\e'
    done
    contains "$(<text)" '\x1b[31m \xff'
    for format in svg html; do
        same "$(xpath 'count(//*[contains(" script b i ", concat(" ", local-name(), " "))])' $format)" 0
        contains "$(xpath 'string(/)' $format)" '<script>x</script>'
    done
    same "$(sed -E '1d; s/^(participant n. as|Note over [n0-9,]+:|n.-+>>n.:) //; s/#[0-9]+;|<br.>//g' mermaid |
        tr -cd '#;%<>"&')" ''
    same "$(sed -E '1,2d; $d; s/^participant "(.*)" as n.$/\1/; s/^(note over|n. -+>) [^:]+: //
        s/<U\+00..>|\\n//g' plantuml | tr -cd '#%<>"&*\\$'\')" ''
    same "$(grep -c '^[@!]' plantuml)" 2
    same "$(grep -Ec 'wrap:|style|classDef' mermaid)" 0
}

@test "empty input is no error" {
    same "$(sip-flow </dev/null)" ''
    sip-flow --format svg </dev/null | xmllint --noout -
    sip-flow --format html </dev/null | xmllint --noout -
    same "$(sip-flow --format mermaid </dev/null)" sequenceDiagram
}

@test "too many rows or columns are refused, with advice" {
    { hop 00 A B "$INVITE"; seq -f '# note %g' 99999; } >rows
    sip-flow rows >/dev/null
    echo '# one more' >>rows
    { hop 00 A B "$INVITE"; seq -f '# - N%g: note' 255; } >columns
    for file in rows columns; do
        run -2 --separate-stderr sip-flow $file
        same "$output" ''
        contains "$stderr" 'sip-calls --extract'
    done
}

@test "wrong options are usage errors" {
    for option in --format=png --name=A --name=A= --name==A --width=10 '--width=80 --format=svg'; do
        # shellcheck disable=SC2086 # the last is two options
        run -2 sip-flow $option /dev/null
        contains "$output" "${option%%=*}"
    done
}

@test "every capture gives an arrow for each message, within 80 columns" {
    need_corpus
    while IFS=$'\t' read -r file count _; do
        sip-flow --format svg "$CORPUS/$file" >out.svg
        same "$file $(xpath 'count(//*[@class="arrow"])' out.svg)" "$file $count"
        (($(COLUMNS=80 sip-flow "$CORPUS/$file" | LC_ALL=C.UTF-8 wc -L) <= 80))
    done < <(grep -E '^captures/(ims|tcp|fork|baresip)' "$CORPUS/EXPECTED.tsv")
}

@test "three CSCFs on one host stand between the handsets of a VoLTE call" {
    need_corpus
    same "$(columns "$CORPUS/captures/ims-open5gs-volte-call.pcapng")" \
        'UE 0298765432100,192.168.101.3|P-CSCF,10.4.128.21:5060,TelcoSuite|S-CSCF,10.4.128.21:6060,Kamailio|I-CSCF,10.4.128.21:4060,Kamailio|UE 0198765432100,192.168.101.2'
}

@test "the four ports of a P-CSCF under IPsec are one column" {
    need_corpus
    same "$(columns "$CORPUS/captures/ims-open5gs-ipsec-call.pcapng" | tr '|' '\n' | cut -d, -f1,2)" \
        'UE 0498765432100,192.168.101.3
P-CSCF,10.4.128.21:5060
S-CSCF,10.4.128.21:6060
I-CSCF,10.4.128.21:4060
UE 0398765432100,192.168.101.2'
}
