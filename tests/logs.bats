#!/usr/bin/env bats
# The logs of the programs that we know by name. Needs jq; tshark (with text2pcap), tcpdump and ngrep print some of them.

load common
load text

dotted() {
    sed 's/\r$/./' "$@"
}

# capture udp|tcp FILE...: a packet from A to B for each file, into capture.pcap.
capture() {
    local option=-u file
    command -v text2pcap >/dev/null || skip 'needs tshark'
    [[ $1 == udp ]] || option=-T
    for file in "${@:2}"; do
        echo '2026-09-21 12:00:00.0'
        od -Ax -tx1 -v "$file"
    done | TZ=UTC text2pcap -q -F pcap -t '%F %T.%f' -4 192.0.2.1,192.0.2.2 $option 5060,5062 - capture.pcap >/dev/null 2>&1
}

@test "each producer in the table has a test here, and a row in mmtel-trace(5)" {
    local name count=0
    while read -r name; do
        contains "$(<"$BATS_TEST_FILENAME")" "@test \"$name: "
        contains "$(<"$ROOT/man/mmtel-trace.5")" ".It $name Ta "
        count=$((count + 1))
    done < <(sed -n 's/.*{\.name = "\([^"]*\)".*/\1/p' "$ROOT/lib/text/producer/producer.c")
    same $count "$(grep -c '^ *RULES(' "$ROOT/lib/text/producer/producer.c")"
    ((count > 0))
}

@test "Asterisk: the pjsip logger" {
    expect "$NOON.000000Z udp $A > local" '- tls local > [2001:db8::2]:5061'
    {
        echo "[2026-09-21 12:00:00] VERBOSE[7] res_pjsip_logger.c: <--- Received SIP request ($(size invite.sip) bytes) from UDP:$A --->"
        cat invite.sip
        printf '\n    -- Executing [ben@default:1] Dial("PJSIP/ann-01", "PJSIP/ben")\n'
        echo "<--- Transmitting SIP response ($(size ringing.sip) bytes) to TLS:[2001:db8::2]:5061 --->"
        cat ringing.sip
        echo
    } >log
    gives expected.sip <log
    lf log | gives expected.sip
}

@test "Asterisk: chan_sip" {
    expect "$NOON.000000Z udp $A > local" "$NOON.250000Z - local > $A"
    {
        printf '[2026-09-21 12:00:00] VERBOSE[7] chan_sip.c: \n<--- SIP read from UDP:%s --->\n' "$A"
        lf invite.sip
        printf '<------------->\n--- (9 headers 9 lines) ---\n'
        printf '<--- SIP read from UDP:%s --->\n\n\n<------------->\n' "$B"
        echo "[2026-09-21 12:00:00.250] VERBOSE[7] chan_sip.c: Retransmitting #1 (no NAT) to $A:"
        lf ringing.sip
        printf '\n---\n'
    } | gives expected.sip
}

@test "FreeSWITCH, drachtio: with the indent and without, passing midnight" {
    expect "1970-01-01T23:59:59.900000Z udp $A > local" '1970-01-02T00:00:00.100000Z tcp local > [2001:db8::2]:5060'
    local rule received sent
    rule=$(printf '%072d' 0 | tr 0 -)
    received="recv $(size invite.sip) bytes from udp/[192.0.2.1]:5060 at 23:59:59.900000:"
    sent="send $(size ringing.sip) bytes to tcp/[2001:db8::2]:5060 at 00:00:00.100000:"
    {
        echo "$received" && { echo "$rule" && lf invite.sip && echo "$rule"; } | sed 's/^/   /'
        echo "$sent" && { echo "$rule" && lf ringing.sip && echo "$rule"; } | sed 's/^/   /'
    } | gives expected.sip
    {
        printf '%s\n' "$received" "$rule" && lf invite.sip
        echo '2026-09-21 23:59:59.950000 [DEBUG] sofia.c:100 Remote SDP:' && typed_sdp
        printf '%s\n' "$sent" "$rule" && lf ringing.sip
    } >log
    gives expected.sip <log
    sed G log | gives expected.sip
    printf '%s\n%s\n\v\n' "$received" "$(<invite.sip)" "$sent" "$(<ringing.sip)" | gives expected.sip
}

@test "pjsua: with CRs and without" {
    expect "1970-01-01T12:00:00.125000Z udp local > $B" "1970-01-01T12:00:00.500000Z udp $B > local"
    {
        echo "12:00:00.125   pjsua_core.c  ....TX $(size invite.sip) bytes Request msg INVITE/cseq=1 (tdta0x1f) to UDP $B:"
        cat invite.sip && printf '\n--end msg--\n'
        echo "12:00:00.500   pjsua_core.c  .RX $(size ringing.sip) bytes Response msg 180/INVITE/cseq=1 (rdata0x2e) from UDP $B:"
        cat ringing.sip && printf '\n--end msg--\n'
    } >log
    gives expected.sip <log
    lf log | gives expected.sip
}

@test "Kamailio: sipdump, whose closer joins a last line that has no end" {
    make_messages
    printf 'hello' >body
    with_body text/plain body >message.sip
    for file in invite.sip message.sip; do
        printf '%s\n' ==================== 'tag: rcv' 'pid: 81' 'process: 2' 'time: 1789992000.000125' \
            'date: Mon Sep 21 14:00:00 2026' 'proto: tcp ipv6' 'srcip: 2001:db8::1' 'srcport: 5060' \
            'dstip: 2001:db8::2' 'dstport: 5062' '~~~~~~~~~~~~~~~~~~~~'
        cat $file
        echo '||||||||||||||||||||'
    done >log
    local hop="$NOON.000125Z tcp [2001:db8::1]:5060 > [2001:db8::2]:5062"
    traced "$hop" invite.sip "$hop" message.sip >expected.sip
    gives expected.sip <log
    lf log | gives expected.sip
}

@test "SIPp: an Unexpected block repeats a message" {
    expect "$NOON.000001Z udp local > -" "$NOON.000002Z udp - > local"
    local rule=-----------------------------------------------
    {
        printf '%s 2026-09-21T14:00:00.000001+02:00\nUDP message sent [%d] bytes:\n\n' $rule "$(size invite.sip)"
        cat invite.sip
        printf '\n%s 2026-09-21 12:00:00.000002\nUDP message received [%d] bytes :\n\n' $rule "$(size ringing.sip)"
        cat ringing.sip
        printf '\n%s\nUnexpected UDP message received:\n\n' $rule
        cat ringing.sip
    } | gives expected.sip
}

@test "sngrep: a text file" {
    expect "$NOON.000001Z - $A > $B" "$NOON.500000Z - $B > $A"
    between "2026/09/21 12:00:00.000001 $A -> $B" "2026/09/21 12:00:00.500000 $B -> $A" | gives expected.sip
}

@test "baresip: the SIP trace, in colour" {
    make_messages
    traced "1970-01-01T12:00:01.500000Z udp $B > $A" ringing.sip >expected.sip
    { printf '\e[36;1m12:00:01.500#\nUDP %s -> %s\n' "$B" "$A" && cat ringing.sip && printf '\e[;m\n'; } | gives expected.sip
}

@test "tcpdump: -A and -v, which print the start line twice" {
    expect "1970-01-01T12:00:00.000001Z udp $A > $B" "1970-01-01T12:00:00.000002Z udp $B > $A"
    {
        echo '12:00:00.000001 IP 192.0.2.1.sip > 192.0.2.2.5062: SIP: INVITE sip:ben@example.net SIP/2.0'
        printf 'E..A\n#.@.@..7.....xK' && lf invite.sip && echo
        echo '12:00:00.000002 IP 192.0.2.2.5062 > 192.0.2.1.5060: SIP: SIP/2.0 180 Ringing'
        printf 'E.....@.@........ab' && lf ringing.sip && echo
    } | gives expected.sip
    verbose() {
        echo "12:00:00.00000$1 IP (tos 0x0, ttl 64, id 1, offset 0, flags [DF], proto UDP (17), length 700)"
        echo "    $2: [udp sum ok] SIP, length: $(size "$3")"
        lf "$3" | sed 's/^/\t/'
    }
    {
        verbose 1 '192.0.2.1.5060 > 192.0.2.2.5062' invite.sip
        printf 'E..A..@.@..7.....xK' && lf invite.sip && echo
        verbose 2 '192.0.2.2.5062 > 192.0.2.1.5060' ringing.sip
    } | gives expected.sip
    { verbose 1 '192.0.2.1.5060 > 192.0.2.2.5062' invite.sip | sed -n 1,4p && cat expected.sip; } >log
    run -2 sh -c 'sip-cat log >out.sip'
    contains "$output" 'line 3: this message is cut off'
    cmp out.sip expected.sip
}

@test "packets that split TCP messages anywhere are rejoined" {
    make_messages
    # The first size parts a CR from its LF, and the second splits a method.
    for size in $(($(head -n 3 call.sip | wc -c) - 1)) $(($(cat invite.sip ringing.sip | wc -c) + 2)) 97 500 2000; do
        split -b $size call.sip "part$size."
        for part in "part$size".*; do
            printf '\nT 2026/09/21 12:00:00.000001 %s -> %s [AP] #1\n' "$A" "$B" && dotted "$part" && echo
            printf '\nT 2026/09/21 12:00:00.000001 %s -> %s [A] #2\n\n' "$B" "$A"
        done >ngrep.txt
        sip-cat --to raw ngrep.txt | cmp - call.sip
        for part in "part$size".*; do
            echo "12:00:00.000001 IP 192.0.2.1.5060 > 192.0.2.2.5062: Flags [P.], seq 1:2, win 9, length $(size "$part")"
            printf 'E..A\n..@.@..7................#.P.....xKq' && lf "$part" && echo
        done >tcpdump.txt
        sip-cat --to raw tcpdump.txt | cmp - call.sip
    done
    run -2 sh -c 'head -n 9 ngrep.txt | sip-cat'
    contains "$output" 'cut off'
}

@test "a datagram that ngrep shows only in part is trouble" {
    make_messages
    traced "- udp $B > $A" ringing.sip >expected.sip
    {
        printf 'U %s -> %s\n' "$A" "$B" && head -c 200 invite.sip | dotted
        printf '\n\nU %s -> %s\n' "$B" "$A" && dotted ringing.sip
    } >log
    run -2 sh -c 'sip-cat log >out.sip'
    contains "$output" 'line 2: this message is cut off'
    cmp out.sip expected.sip
}

@test "ngrep's IP fragments are rejoined" {
    expect "- udp $A > $B frame=2" "- udp $B > $A frame=3"
    {
        printf '#\nU %s -> %s 77@0:500 #1\n' "$A" "$B" && head -c 500 invite.sip | dotted && echo
        printf '#\nU 192.0.2.1 -> 192.0.2.2 +77@508:90 #2\n' && tail -c +501 invite.sip | dotted && echo
        printf '##\nU %s -> %s #3\n' "$B" "$A" && dotted ringing.sip && printf '\n###exit\n'
    } | gives expected.sip
}

@test "ngrep, sipgrep: what ngrep itself prints, by line or not" {
    command -v ngrep >/dev/null || skip 'needs ngrep'
    make_messages
    split -b 500 call.sip part.
    capture tcp part.*
    for options in '-W byline' '-q -W byline' '-c 70' '-W none' '-W single' -x; do
        # shellcheck disable=SC2086 # several options
        ngrep $options -I capture.pcap >log
        sip-cat --to raw log | cmp - call.sip
        same "$(sip-cat log | grep -c '^#')" 3
    done
    capture udp invite.sip ringing.sip
    expect "$NOON.000000Z udp $A > $B frame=1" "$NOON.000000Z udp $A > $B frame=2"
    TZ=UTC ngrep -t -W byline -I capture.pcap | gives expected.sip
    for options in '' '-W none' -x '-c 36'; do
        # shellcheck disable=SC2086 # several options
        TZ=UTC ngrep -t $options -I capture.pcap | gives expected.sip
    done
    TZ=UTC ngrep -t -W single -I capture.pcap | gives <(sed 's/ frame=.$//' expected.sip)
}

@test "ngrep's packets of another protocol are no messages, whole or cut off" {
    expect "- udp $A > $B frame=1" "- udp $A > $B frame=3"
    {
        printf 'U %s -> %s #1\n' "$A" "$B" && dotted invite.sip
        printf '\nU 192.0.2.1:4000 -> 192.0.2.2:4002 #2\n  ..r...UUT.UU..U\n'
        printf '\nU %s -> %s #3\n' "$A" "$B" && dotted ringing.sip
    } | gives expected.sip
}

@test "tcpdump: what it prints in hex" {
    command -v tcpdump >/dev/null || skip 'needs tcpdump'
    expect "$NOON.000000Z udp $A > $B" "$NOON.000000Z udp $A > $B"
    capture udp invite.sip ringing.sip
    for option in -X -XX -x -qX -vX; do
        TZ=UTC tcpdump -tttt $option -nr - <capture.pcap 2>/dev/null | gives expected.sip
    done
    local hop="$NOON.000000Z udp [2001:db8::a0a]:5060 > [2001:db8:a::]:5060"
    expect "$hop" "$hop"
    sip-cat --to pcap expected.sip | TZ=UTC tcpdump -tttt -Xnr - 2>/dev/null | gives expected.sip
    mkcap eth/ip6/fragment6,part={0-200,200-}/udp/@invite.sip | tcpdump -Xnr - 2>/dev/null | sip-cat --to raw | cmp - invite.sip
    split -b 500 call.sip part.
    capture tcp part.*
    tcpdump -Xnr - <capture.pcap 2>/dev/null | sip-cat --to raw | cmp - call.sip
    run -2 sip-cat <(tcpdump -nr - <capture.pcap 2>/dev/null)
    contains "$output" 'the output of tcpdump -A'
}

@test "tcpdump -v gives the time above the headers of a tunnel" {
    make_messages
    traced "1970-01-01T12:00:00.500000Z udp $A > $B" ringing.sip >expected.sip
    {
        echo '12:00:00.500000 IP (tos 0x0, ttl 9, proto IPIP (4), length 400)'
        echo '    192.0.2.8 > 192.0.2.9: IP (tos 0x0, ttl 64, proto UDP (17), length 380)'
        echo "    192.0.2.1.5060 > 192.0.2.2.5062: SIP, length: $(size ringing.sip)"
        lf ringing.sip | sed 's/^/\t/'
    } | gives expected.sip
}

@test "Cisco IOS: even with no empty line before the next entry" {
    expect '1970-09-21T12:00:00.125000Z - local > -' '1970-09-21T12:00:01.000000Z - - > local'
    traced '1970-09-21T11:59:59.000000Z - - > local' ringing.sip | cat - expected.sip >all.sip
    {
        printf '000041: Sep 21 11:59:59.000: //-1/xxxxxxxxxxxx/SIP/Msg/ccsipDisplayMsg:\nReceived: \n'
        lf ringing.sip | grep .
        printf '000042: Sep 21 12:00:00.125: //7/00AA00BB00CC/SIP/Msg/ccsipDisplayMsg:\nSent: \n'
        lf invite.sip
        printf '\n*Sep 21 12:00:01.000 UTC: //7/00AA00BB00CC/SIP/Msg/ccsipDisplayMsg:\nReceived:\n'
        lf ringing.sip
    } | gives all.sip
}

@test "Cisco IOS: show voip trace, which names both ends" {
    expect "1970-09-21T12:00:00.125000Z udp $A > $B" "1970-09-21T12:00:01.000000Z tcp $B > $A"
    between "0: *Sep 21 12:00:00.125: //7/AB/CUBE_VT/SIP/Msg/ccsipDisplayMsg:\nReceived: SIP UDP message from $A to $B " \
        "1: 4100: Sep 21 12:00:01.000: //7/AB/CUBE_VT/SIP/Msg/ccsipDisplayMsg:\nSent: SIP TCP message from $B to $A" |
        gives expected.sip
}

@test "Cisco Unified CM: SDL traces" {
    local entry='00000007.001 |12:00:00.000 |AppInfo  |' at_noon=1970-01-01T12:00:00.000000Z
    expect "$at_noon tcp $A > local" "$at_noon tcp local > $B"
    between "$entry Incoming SIP TCP message from 192.0.2.1 on port 5060 index 3 with 9 bytes:\n[1,NET]" \
        "$entry Outgoing SIP TCP message to 192.0.2.2 on port 5062 index 3\n[2,NET]" | gives expected.sip
    expect "$at_noon udp $A > local" "$at_noon udp local > $B"
    between "$entry Incoming SIP UDP message size 9 from 192.0.2.1:[5060]:\n[1,NET]" \
        "$entry Outgoing SIP UDP message to 192.0.2.2:[5062]:\n[2,NET]" | gives expected.sip
}

@test "AudioCodes: the viewer's text, and syslog records that cut a message anywhere" {
    expect "1970-01-01T12:00:00.000000Z - $A > local" "1970-01-01T12:00:00.000000Z - local > $B"
    between "12:00:00.000 ---- Incoming SIP Message from $A to SIPInterface #1 ----" \
        "12:00:00.000 192.0.2.9 local0.notice [S=2] [SID=1:2:3]  (N 2) ---- Outgoing SIP Message to $B from SIPInterface #1 ----" |
        gives expected.sip
    traced "1970-09-21T12:00:00.250000Z tls $A > local" invite.sip >expected.sip
    local text cut record='<133>[S=%d] [SID=1:2:3] %s [Time:21-09@12:00:00.%d]\n'
    text=$(sed -z 's/\r\n/ #012/g' invite.sip)
    for cut in 100 520 ${#text}; do
        # shellcheck disable=SC2059 # a format
        printf "$record" 1 " (N 1) ---- Incoming SIP Message from $A to SIPInterface #0 (lan) TLS TO(#1) ---- #012${text:0:cut}" 250 \
            2 "${text:cut}" 251 3 ' (N 2) route found' 252 | gives expected.sip
    done
}

@test "Avaya phones: numbered parts, from the UDP stream or from a collector" {
    make_messages
    traced "2026-09-21T10:00:00.025000Z - $A > local" invite.sip >expected.sip
    local header='Sep 21 12:00:00 192.0.2.9 SIPMESSAGE: +02:00 2026 025 1 .TEL | 0' part number size
    { printf 'Inbound SIP message from %s\nRX ' "$A" && cat invite.sip; } >entry
    for size in 60 $(($(head -n 3 entry | wc -c) - 1)) "$(head -n 3 entry | wc -c)" 400; do
        split -b "$size" -d --numeric-suffixes=1 entry "part$size."
        local parts=("part$size".*)
        for part in "${parts[@]}"; do
            printf -v number '[Part %s of %02d]' "${part#*.}" ${#parts[@]}
            IFS= read -r -d '' text <"$part" || true
            printf '<167>%s %s\n%s<166>%s no message here' "$header" "$number" "$text" "${header/SIPMESSAGE/AUDIO}" >&7
            text=${text%$'\n'} && text=${text//$'\r'/<013>}
            printf '2026-09-21 12:03:09\tLocal4.Info\t192.0.2.9\t%s %s<010>%s\r\n' "$header" "$number" "${text//$'\n'/<010>}" >&8
        done 7>stream 8>collected
        gives expected.sip <stream
        gives expected.sip <collected
    done
    sed 's/+02:00 2026 025 1 .TEL | 0 //' collected | sip-cat --to raw | cmp - invite.sip
    run -2 --separate-stderr sip-cat --stats --json <(sed 2d collected)
    contains "$stderr" 'line 1: this message is cut off: one of its parts is missing'
    contains "$output" '"start_lines_lost":1'
}

@test "Avaya servers: the SBCE, IP Office and Session Manager" {
    expect "$NOON.125000Z tls $A > $B" "$NOON.500000Z tls $B > $A"
    between "[09-21-2026:12.00.00.125000]\nSIP IN: $A --> $B (TLS)" "[09-21-2026:12.00.00.500000]\nSIP OUT: $B --> $A (TLS)" |
        gives expected.sip
    between "21/09/2026 12:00:00.125 -->\ningress: { L$B/R$A/TLS/0x7 }\n--------------------" \
        "21/09/2026 12:00:00.500 <--\negress: { L$B/R$A/TLS/0x7 }\n--------------------" | gives expected.sip
    between "${NOON}.125 7001mS SIP Rx: TLS $A -> $B" "${NOON}.500 7376mS SIP Tx: TLS $B -> $A" | gives expected.sip
}

@test "Oracle SBC: sipmsg.log" {
    expect "1970-09-21T12:00:00.125000Z - $A > $B" "1970-09-21T12:00:00.500000Z - [2001:db8::2]:5060 > [2001:db8::1]:5060"
    between "Sep 21 12:00:00.125 On [257:8]$B received from $A" \
        '----------------------------------------\nSep 21 12:00:00.500 On [1:0][2001:db8::2]:5060 sent to [2001:db8::1]:5060' |
        gives expected.sip
}

@test "BroadWorks: the XS log" {
    expect "$NOON.125000Z udp $A > local" "$NOON.500000Z tcp local > $A"
    between "2026.09.21 12:00:00:125 GMT | Info       | Sip | ben | callhalf-7:0\n\n\tudp $(size invite.sip) Bytes IN from $A" \
        "2026.09.21 12:00:00:500 GMT | Info       | Sip\n\n\ttcp $(size ringing.sip) Bytes OUT to $A" | gives expected.sip
}

@test "Blink: the SIP trace" {
    expect "$NOON.125000Z tls $A > $B" "$NOON.500000Z tls $B > $A"
    between "2026-09-21 12:00:00.125000 [blink 9]: SENDING: Packet 1, +0:00:00\n$A -(SIP over TLS)-> $B" \
        "--\n2026-09-21 12:00:00.500000 [blink 9]: RECEIVED: Packet 2, +0:00:00.375000\n$B -(SIP over TLS)-> $A" |
        gives expected.sip
}

@test "Qualcomm QCAT: IMS SIP Message packets" {
    expect "$NOON.125000Z - - > local" "$NOON.500000Z - local > -"
    packet() {
        printf '2026 Sep 21  12:00:00.%s  [0F]  0x156E  IMS SIP Message  --  IMS_SIP_INVITE\nVersion = 1\n' "$1"
        printf 'Direction = %s\nSDP Presence = 0\nMessage ID = 1\nCM Call ID = 3\nSIP Call ID = 1f0c\nSip Message = ' "$2"
        cat "$3" && printf '\n\n'
    }
    { packet 125 NETWORK_TO_UE invite.sip && packet 500 UE_TO_NETWORK ringing.sip; } | gives expected.sip
}

@test "JAIN SIP: the server log" {
    expect "$NOON.125000Z - $A > $B" "$NOON.125000Z - $A > $B"
    for file in invite.sip ringing.sip; do
        printf '<message\nfrom="%s" \nto="%s" \ntime="1789992000125"\nisSender="false" \n' "$A" "$B"
        printf 'firstLine="%s" \n>\n<![CDATA[' "$(lf $file | head -n 1)" && cat $file && printf ']]>\n</message>\n\n'
    done | gives expected.sip
}

@test "JsSIP, SIP.js: the browser's console" {
    expect '- ws local > -' '- ws - > local'
    between 'JsSIP:Transport sending message:\n' 'sip.Transport | Received WebSocket text message:\n' | gives expected.sip
}

@test "HOMER: the text export" {
    expect "$NOON.000000Z udp $A > $B" "$NOON.500000Z tcp $B > $A"
    between "proto:UDP ${NOON}Z  $A ---> $B\n" "proto:TCP 2026-09-21T14:00:00.5+02:00  $B ---> $A\n" |
        gives expected.sip
}

@test "Asterisk: older banners, masked addresses, and its prompt inside a message" {
    expect "- udp $A > local" '- - local > -'
    {
        echo "<--- SIP read from UDP://$A --->"
        lf invite.sip | sed '3s/^/pbx*CLI> /; 5s/^/pbx*CLI> \n/; /^t=/s/^/pbx*CLI> /'
        printf '<------------->\n<--- Transmitting (NAT) to <my address>:5060 --->\n'
        lf ringing.sip
    } | gives expected.sip
}

@test "tshark: what it prints of a stream, as text or in hex" {
    expect "- tcp $A > $B" "- tcp $A > $B"
    cat invite.sip ringing.sip | split -b 333 - part.
    capture tcp part.*
    tshark -r capture.pcap -q -z follow,tcp,raw,0 2>/dev/null | gives expected.sip
    tshark -r capture.pcap -q -z follow,tcp,ascii,0 2>/dev/null | gives expected.sip
}

@test "Linphone: a stamp on every line, no empty lines, and chatter in between" {
    expect "$NOON.125000Z tls $A > local" "$NOON.125000Z udp local > $A"
    {
        echo "channel [0x1f]: received [$(size invite.sip)] new bytes from [TLS://$A]:"
        lf invite.sip
        echo "channel [0x1f]: message sent to [UDP://$A], size: [$(size ringing.sip)] bytes"
        lf ringing.sip
        echo 'Changing transaction state'
    } | sed '/^$/d; s/^/2026-09-21 12:00:00.125 41-52\/net.example.phone I\/Phone: /' |
        sed '/CSeq\|s=-/a 2026-09-21 12:00:00.126 7-9/? D/audio_hw: route: speaker on' | gives expected.sip
}
