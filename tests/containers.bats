#!/usr/bin/env bats
# Forms that hold a log or messages: JSON, TS 32.423 and Wireshark's output. Needs jq and tshark.

load common
load text

# Writes expected.sip: two messages with times and both ends.
expect_both_ends() {
    make_messages
    traced "$NOON.125000Z udp $A > $B" invite.sip "$NOON.500000Z udp $B > $A" ringing.sip >expected.sip
}

# json JQ-OPTION... FILTER: with the messages as $invite and $ringing.
json() {
    jq -n --rawfile invite invite.sip --rawfile ringing ringing.sip "$@"
}

need_tshark() {
    command -v tshark >/dev/null || skip 'needs tshark'
}

@test "HOMER's API, on one line or many, with the ends before the message or after it" {
    expect_both_ends
    # shellcheck disable=SC2016 # jq's own
    local answer='{message: "ok", timestamp: 1700000000, data: {messages: [
        {raw: $invite, tags: ["x"], srcIp: "192.0.2.1", srcPort: 5060, dstIp: "192.0.2.2", dstPort: 5062,
         protocol: 17, create_date: 1789992000125},
        {protocol_header: {srcIp: "192.0.2.2", srcPort: 5062, dstIp: "192.0.2.1", dstPort: 5060, protocol: 17,
         timeSeconds: 1789992000, timeUseconds: 500000}, create_date: "2026-09-21T12:00:00Z", raw: $ringing}]}}'
    json -c "$answer" | gives expected.sip
    json -S "$answer" | gives expected.sip
    json -c "$answer | .data.messages[]" | gives expected.sip
    json -c "$answer | .data.messages | {first: .[0], second: .[1]}" | gives expected.sip
}

@test "Docker's log file, and other JSON with a line in each record" {
    make_messages
    traced "$NOON.125000Z udp $A > local" invite.sip "$NOON.125000Z udp $A > local" ringing.sip >expected.sip
    for file in invite.sip ringing.sip; do echo "<--- SIP read from UDP:$A --->" && cat $file; done >log
    jq -Rc '{log: (. + "\n"), stream: "stdout", time: "2026-09-21T12:00:00.125000000Z"}' log >docker.log
    gives expected.sip <docker.log
    lf log | jq -Rc '{MESSAGE: ., __REALTIME_TIMESTAMP: "1789992000125000"}' | gives expected.sip
    run -0 --separate-stderr sip-cat <(sed '3,21d' docker.log)
    # shellcheck disable=SC2154 # set by run
    contains "$stderr" 'line 2: skipped a start line'
}

@test "arrays of lines" {
    make_messages
    lf call.sip | jq -R . | jq -s . | gives call.sip
    jq -R . call.sip | jq -sc '{id: 7, rows: .}' | gives call.sip
}

@test "the escapes of JSON" {
    printf 'caf\xc3\xa9 \xf0\x9f\x93\x9e "\\" /\t\b' >body
    with_body text/plain body >message.sip
    jq -Rsac '[.]' message.sip | sed 's,/,\\/,g' | gives message.sip
}

@test "JSON that is cut off is trouble, and JSON that is wrong is read on as text" {
    make_messages
    # shellcheck disable=SC2016 # jq's own
    json -c '[{raw: $ringing}, {raw: $invite}]' >whole.json
    run -2 sh -c 'head -c -400 whole.json | sip-cat >out.sip'
    contains "$output" 'the JSON is cut off'
    cmp out.sip ringing.sip
    cat ringing.sip invite.sip >expected.sip
    sed 's/},{/} {/' whole.json | gives expected.sip 'not valid JSON: a comma is missing'
    { printf '[%.0s' {1..100} && cat whole.json && printf ']%.0s' {1..100}; } | gives expected.sip
    { printf '2026 INFO ' && cat whole.json; } | gives expected.sip
}

@test "memory does not follow the length of JSON" {
    [[ ! ${MMTEL_SANITIZED-} ]] || skip 'a sanitizer holds on to memory'
    make_messages
    local record
    # shellcheck disable=SC2016 # jq's own
    record=$(json -c '{raw: $invite, pad: ("x" * 9000)}')
    peak() { command time -f %M -o kilobytes sip-cat --stats --json | jq .messages; }
    same "$({ yes "$record" || true; } | head -n 2500 | peak)" 2500
    (($(<kilobytes) < 16000))
    same "$({ printf '[' && { yes "$record," || true; } | head -n 2500 | tr -d '\n' && echo '{}]'; } | peak)" 2500
    (($(<kilobytes) < 16000))
}

@test "a trace file of TS 32.423" {
    expect_both_ends
    hex() { od -An -tx1 -v "$1" | tr -d ' '; }
    cat >trace.xml <<END
<?xml version="1.0"?>
<traceCollecFile xmlns="http://www.3gpp.org/ftp/specs/archive/32_series/32.423#traceData">
<fileHeader><traceCollec beginTime="2026-09-21T13:59:59+02:00"/></fileHeader>
<traceRecSession>
<msg name="SIP" changeTime="1.125"><initiator>Address=192.0.2.1,Port=5060,Transport=UDP</initiator>
<target>Address=192.0.2.2,Port=5062</target><rawMsg protocol="sip">$(hex invite.sip)</rawMsg></msg>
<msg name="Diameter" changeTime="1.2"><rawMsg protocol="diameter">01000014</rawMsg></msg>
<msg name="SIP" changeTime="1.500"><initiator>{address == 192.0.2.2, port == 5062, transport == Udp}</initiator>
<target>$A</target><rawMsg protocol="sip">$(hex ringing.sip)</rawMsg></msg>
</traceRecSession></traceCollecFile>
END
    gives expected.sip <trace.xml
    run -2 sh -c 'head -c -200 trace.xml | sip-cat --to raw >out.sip'
    contains "$output" 'the trace file is cut off'
    cmp out.sip invite.sip

    # One thread parses the XML of the file while the other parses that of the bodies.
    cw-mark "$EXAMPLES/invite.sip" >marked.sip
    { echo '<traceCollecFile><traceRecSession>' &&
        yes "<msg name=\"SIP\"><rawMsg protocol=\"sip\">$(hex marked.sip | tr -d '\n')</rawMsg></msg>" | sed 500q &&
        echo '</traceRecSession></traceCollecFile>'; } >trace.xml
    same "$(cw-detect -c trace.xml)" 1
}

@test "tshark's JSON and hex, with a binary body and a TCP stream" {
    need_tshark
    expect_both_ends
    printf '\0\xff\r\n' >body
    with_body application/octet-stream body >binary.sip
    traced "$NOON.750000Z tcp [2001:db8::1]:5060 > [2001:db8::2]:5060" binary.sip >>expected.sip
    sip-cat --to pcap expected.sip >capture.pcap
    sip-cat capture.pcap >framed.sip
    cmp expected.sip <(sed 's/ frame=[0-9]*$//' framed.sip)
    tshark -r capture.pcap -T json 2>/dev/null | gives framed.sip
    tshark -r capture.pcap -T ek 2>/dev/null | gives framed.sip
    tshark -r capture.pcap -P -t ud -x 2>/dev/null | gives expected.sip
}

@test "Wireshark's tree" {
    need_tshark
    expect_both_ends
    traced "$NOON.750000Z udp $A > $B" multipart.sip | cat expected.sip - | sip-cat --to pcap >capture.pcap
    sip-cat capture.pcap >framed.sip
    tshark -r capture.pcap -V -x -o sip.display_raw_text:TRUE 2>/dev/null >raw.txt
    gives framed.sip <raw.txt
    sed '/SIP as raw text/,/^$/d' raw.txt >tree.txt
    sed '/^Frame 3:/,$d' tree.txt | gives <(sed '/frame=3$/,$d' framed.sip)
    run -0 --separate-stderr sip-cat --json tree.txt
    same "$(jq -r 'select(.frame == 3).body' <<<"$output" | tr -d ' \r\n')" "$(sed '1,/^\r$/d' multipart.sip | tr -d ' \r\n')"
    contains "$stderr" 'does not show this body as it was sent'
    run -0 sip-cat <(sed 's/User-Agent/ [truncated]&/' tree.txt)
    contains "$output" 'cut a long line'
    contains "$output" $'\nUser-Agent: Desk phone'
}

@test "in a packet's details, XML ends at the next line that is no deeper than its heading" {
    printf '%s\n' 'Session Initiation Protocol (MESSAGE)' '    Request-Line: MESSAGE sip:b@example.net SIP/2.0' \
        '    Message Header' '        Call-ID: 1' '        CSeq: 1 MESSAGE' '        Content-Type: application/xml' \
        '    Message Body' '        eXtensible Markup Language' '            <a/>' '        Data (2 bytes)' >details.txt
    same "$(sip-cat details.txt 2>/dev/null | lf | sed '1,/^$/d')" '<a/>'
}
