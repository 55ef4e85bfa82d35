#!/usr/bin/env bats
# TLS. The connections are OpenSSL's own, made by mktls (tests/tools/mktls), and tshark is the oracle.

load common
load capture

GCM=TLSv1.2,ECDHE-ECDSA-AES128-GCM-SHA256
CBC=TLSv1.2,ECDHE-RSA-AES128-SHA
TLS13=TLSv1.3,TLS_AES_128_GCM_SHA256

# Makes a capture of the frames on standard input.
capture_of() {
    local frames
    mapfile -t frames
    mkcap "$@" "${frames[@]}"
}

# by_port [ARGUMENT]...: a line for each client's port, with the Call-IDs that sip-cat finds.
by_port() {
    sip-cat --json "$@" 2>warnings | jq -rs '
        map(.port = ([.from, .to] | map(select(startswith("192.0.2.1:")))[0][10:])) | group_by(.port)[]
        | "\(.[0].port) \(map(.call_id) | join(""))"'
}

same_as_in_tshark() {
    tshark -r in -o tls.keylog_file:keys -Y sip -T fields -e frame.number -e sip.Call-ID >expected
    sip-cat --tls-keys keys --json in | jq -r '[.frame, .call_id] | @tsv' | diff - expected
}

@test "every suite of OpenSSL's, with encrypt-then-MAC and without, is read as tshark reads it" {
    local port=10000 steps=() all=() suite version mac
    openssl ciphers -v -ciphersuites TLS_AES_128_GCM_SHA256:TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256:TLS_AES_128_CCM_SHA256 \
        'ALL:eNULL:!PSK:!SRP:!DSS:!aNULL:@SECLEVEL=0' >suites
    # Systems differ in their key exchanges, which do not matter here. Each cipher and MAC does.
    (($(awk '{ print $5, $6 }' suites | sort -u | wc -l) >= 22))
    while read -r suite version _ _ _ mac; do
        [[ $version == TLSv1.3 ]] || version=TLSv1.2
        steps+=("open=$((port++)),$version,$suite" client=a server=b) all+=(a b)
        [[ $mac == Mac=AEAD ]] || steps+=("open=$((port++)),$version,$suite,mte" client=a server=b) all+=(a b)
    done <suites
    mktls "${steps[@]}" | capture_of >in
    KEYS=--tls-keys=keys yields_quietly in "${all[@]}"
    same "$(sip-cat --tls-keys keys --json in | jq -r .transport | uniq)" tls
    tshark -r in -o tls.keylog_file:keys -Y sip -T fields -e frame.number -e sip.Call-ID | sort >expected
    sip-cat --tls-keys keys --json in | jq -r '[.frame, .call_id] | @tsv' | sort >found
    same "$(comm -13 found expected)" ''
    (($(wc -l <expected) >= ${#all[@]} - 2 * $(grep -c ARIA suites))) # which tshark lacks
}

@test "old versions, resumption, a retry, new keys and padding are read as tshark reads them" {
    local port=10000 steps=() all=() kind
    for kind in TLSv1{,.1},AES128-SHA{,\,mte} "$GCM"{,\,resume,\,no-ticket,\,no-ticket\,resume} \
        "$TLS13"{,\,resume,\,retry,\,pad}; do
        steps+=("open=$((port++)),$kind" client=a server=b) all+=(a b c d)
        [[ $kind != "$TLS13"* ]] || steps+=(update)
        steps+=(client=c server=d)
    done
    mktls "${steps[@]}" | capture_of >in
    KEYS=--tls-keys=keys yields_quietly in "${all[@]}"
    same_as_in_tshark
}

@test "keys change again and again, by KeyUpdate or by renegotiation" {
    local talk=(client=a update update server=b update client=c server=d)
    mktls "open=10001,$TLS13" "${talk[@]}" "open=10002,$GCM" "${talk[@]}" "open=10003,$CBC" "${talk[@]}" | capture_of >in
    KEYS=--tls-keys=keys yields_quietly in abcd abcd abcd
}

@test "a resumed session is read with the secret of the one that it resumes" {
    mktls "open=10001,$GCM" client=a "open=10002,$GCM,resume,unlogged" client=b \
        "open=10003,$CBC,no-ticket" server=c "open=10004,$CBC,no-ticket,resume,unlogged" server=d | capture_of >in
    same "$(wc -l <keys)" 2
    KEYS=--tls-keys=keys yields_quietly in abcd
}

@test "records, segments and messages may be cut anywhere" {
    message_file e 40000
    mktls mss=1 "open=10001,$TLS13" client=a mss=333 "open=10002,$CBC,small" client=abcd server=e \
        "open=10003,$TLS13,small" server=abcd mss=60000 "open=10004,$GCM" client=e | capture_of >in
    KEYS=--tls-keys=keys yields_quietly in a abcd e abcd e
}

@test "two segments in a row may swap, and any may be repeated" {
    for kind in "$TLS13" "$GCM" "$CBC"; do
        mktls mss=400 "open=10000,$kind" client=a server=b update client=c server=d client=a >frames
        # Each variation is a connection of its own, from another port.
        awk '
            function put(line) { sub(/port=10000/, "port=" port, line); print line }
            { frame[NR] = $0 }
            END {
                port = 20000
                for (i = 3; i <= NR; i++) {
                    for (k = 1; k <= NR; k++) { put(frame[k]); if (k == i) put(frame[k - 1]) }
                    port++
                    if (substr(frame[i + 1], 1, 14) != substr(frame[i], 1, 14)) continue
                    for (k = 1; k <= NR; k++) put(frame[k == i ? i + 1 : k == i + 1 ? i : k])
                    port++
                }
            }' frames | capture_of >in
        by_port --tls-keys keys in >found
        same "$(cut -d ' ' -f 2 found | uniq)$(<warnings)" abcda
        same "$(wc -l <found)" $(($(tail -1 found | cut -d ' ' -f 1) - 19999))
    done
}

@test "a segment that comes after its gap was given up is still decrypted" {
    for kind in "$TLS13" "$GCM" "$CBC"; do
        mktls mss=300 "open=10001,$kind,small" client=a client=b client=c server=d >frames
        for back in 3 4 5 6; do
            { head -n -$back frames | sed '$d' && tail -n $back frames && head -n -$back frames | tail -1; } | capture_of >in
            same "$(sip-cat --tls-keys keys --json in 2>warnings | jq -r '.call_id + .body[299:]' | sort | xargs)" 'aa bb cc dd'
            lacks "$(<warnings)" decrypted
        done
    done
}

@test "two messages are never spliced across records that could not be decrypted" {
    # Each message is a record of 512 bytes and one of 1. The second and third records are damaged.
    mktls mss=30 "open=10001,$TLS13,small" client=a client=b client=c >frames
    local at=$(($(wc -c <10001.client) - 2 * (N + 44)))
    for offset in -5 100; do
        printf 'bad' | dd of=10001.client bs=1 seek=$((at + offset)) conv=notrunc status=none
    done
    # The segment in the middle of the first record comes last, after its gap was given up.
    late=$(($(wc -l <frames) - 48))
    { sed ${late}d frames && echo "eth/ip4,from=2,to=1/tcp,sport=5061,dport=10001,ack=$((1000 + at + 2 * (N + 44)))" && sed -n ${late}p frames; } | capture_of >in
    KEYS=--tls-keys=keys yields in c
}

@test "after a gap, reading resumes at the next message, even with new keys" {
    local many
    mapfile -t many < <(yes client=b | head -40)
    for kind in "$TLS13" "$GCM" "$CBC" "$CBC,mte"; do
        mktls "open=10001,$kind" client=a "${many[@]}" client=c server=d >frames
        { head -n -42 frames && tail -n 2 frames; } | capture_of >in
        KEYS=--tls-keys=keys yields in a c d
        contains "$(<warnings)" 'gap in the TCP stream'
    done
    mktls mss=300 "open=10001,$TLS13" client=a update client=b client=c >frames
    { head -n -5 frames && tail -n 2 frames; } | capture_of >in
    KEYS=--tls-keys=keys yields in a c
}

@test "a damaged record is reported, and yields nothing" {
    for kind in "$TLS13" "$GCM" "$CBC" "$CBC,mte"; do
        mktls "open=10001,$kind" client=a client=b client=c >frames
        printf 'damage' | dd of=10001.client bs=1 seek=$(($(wc -c <10001.client) - N - 250)) conv=notrunc status=none
        capture_of <frames >in
        KEYS=--tls-keys=keys yields in a c
        contains "$(<warnings)" '192.0.2.1:10001 > 192.0.2.2:5061: a TLS record is not decrypted'
    done
}

@test "keys outlast hours of silence, and a port may be used again" {
    mktls "open=10001,$TLS13" client=a server=b | sed '$s/^eth/eth,time=7200000000/' | capture_of >in
    mktls "open=10001,$GCM" client=c server=d | sed 's/tcp,/tcp,seq=900000,/; s/seq=900000,\(.*\)seq=999/\1seq=899999/; s/ack=[0-9]*/ack=0/' | capture_of >>in
    KEYS=--tls-keys=keys yields_quietly in abcd
}

@test "WebSocket inside TLS is wss, and other data is not SIP" {
    printf '%s\r\n' 'GET / HTTP/1.1' 'Upgrade: websocket' 'Sec-WebSocket-Protocol: sip' '' >upgrade
    { printf 'HTTP/1.1 200 OK\r\n\r\nthe log:\r\n' && cat c; } >page
    mkcap --bytes ws,mask=0x01020304/@a >masked
    mkcap --bytes ws/@b >unmasked
    mktls to=443 alpn=http/1.1 "open=10001,$TLS13" client=upgrade client=masked server=unmasked \
        "open=10002,$GCM" server=page | capture_of >in
    KEYS=--tls-keys=keys yields_quietly in a b
    same "$(sip-cat --tls-keys keys --json in | jq -r .transport | xargs)" 'wss wss'
}

@test "a block of secrets is used unasked, and --stats counts what was decrypted" {
    mktls mss=300 "open=10001,$TLS13" client=a server=b >frames
    capture_of --pcapng eth,block=10/@keys <frames >ours
    capture_of <frames >bare
    editcap --inject-secrets tls,keys bare theirs
    for file in ours theirs; do
        yields_quietly $file a b
        same "$(sip-cat --stats --json $file | jq -c '[.decrypted, .messages_decrypted, .encrypted]')" '[4,2,0]'
    done
    same "$(outcomes bare)" "not_sip=2 encrypted=$(($(wc -l <frames) - 2))"
}

@test "a log without the secrets of the handshake, with CRs and comments, in UTF-16 or in two files, is enough" {
    mktls "open=10001,$TLS13,small" client=a server=b | capture_of >in
    { echo '# a comment' && grep SERVER_TRAFFIC keys; } | crlf >one
    grep CLIENT_TRAFFIC keys | iconv -t UTF-16 >other
    same "$(by_port --tls-keys one --tls-keys other in)$(<warnings)" '10001 ab'
    same "$(by_port --tls-keys one in)" '10001 b'
    contains "$(<warnings)" 'the key log has no key for it'
}

@test "a missing or wrong key is named with its connection, and no key is printed" {
    mktls "open=10001,$GCM" client=a "open=10002,$TLS13" client=b "open=10003,$CBC,mte" client=b >frames
    awk 'NR > 1 { $3 = substr($3, 3) "00" } 1' keys >spoilt
    mktls "open=10004,$TLS13" client=c server=c >>frames
    mktls "open=10005,$TLS13" client=d | tail -1 >>frames
    capture_of <frames >in
    same "$(by_port --tls-keys spoilt in)" '10001 a'
    same "$(sed -n 's/.*:\(1000.\).*is not decrypted://p' warnings)" \
        ' the key that is logged for it is wrong
 the key that is logged for it is wrong
 the key log has no key for it
 its handshake is not in the capture, so no key can be matched to it'
    same "$(grep -o ':1000.' warnings | xargs)" ':10002 :10003 :10004 :10005'
    run -1 grep -E '[0-9a-f]{16}' warnings
}

@test "TLS that is plainly not SIP gets no hint" {
    mktls to=443 "open=10001,$TLS13" client=a to=993 "open=10002,$GCM" client=a \
        to=9000 alpn=h2 "open=10003,$TLS13" client=a | capture_of >in
    yields in
    lacks "$(<warnings)" TLS
    mktls to=9000 "open=10004,$TLS13" client=a | capture_of >in
    yields in
    contains "$(<warnings)" '--tls-keys FILE'
    mkcap eth/ip4/udp/@b >>in
    yields_quietly in b
    mktls to=443 alpn=sip/2 "open=10005,$TLS13" client=a | capture_of >>in
    yields in b
    contains "$(<warnings)" ':10005: this TLS connection is not decrypted: there is no key for it'
}

@test "the lines of a key file may end in CRLF or in CR" {
    mktls "open=10001,$TLS13" client=a | capture_of >in
    sed 's/$/\r/' keys >crlf
    tr '\n' '\r' <keys >cr
    KEYS=--tls-keys=crlf yields_quietly in a
    KEYS=--tls-keys=cr yields_quietly in a
}

@test "a key file that is missing or of another kind is trouble, and a bad line is not quoted" {
    mktls "open=10001,$GCM" client=a | capture_of >in
    run -2 sip-cat --tls-keys missing in
    same "$output" 'sip-cat: missing: No such file or directory'
    run -2 sip-cat --tls-keys a in
    contains "$output" 'a: no key could be read; give a key log'
    cut -c -120 keys | cat keys - >cut-off
    KEYS=--tls-keys=cut-off yields in a
    same "$(<warnings)" 'sip-cat: cut-off: line 2: skipped: the secret is not 64 or 96 hexadecimal digits'
}

@test "every command decrypts" {
    mktls "open=10001,$TLS13" "client=$EXAMPLES/invite.sip" | capture_of >in
    sip-cat --tls-keys keys in >trace
    for command in cw-mark mmtel-check sip-flow 'sip-pick -c' mmtel-as; do
        same "$($command --tls-keys keys <in 2>&1)" "$($command <trace 2>&1)"
    done
}

@test "the recorded calls over TLS give their messages" {
    need_corpus
    grep ^tls "$CORPUS/recorded/TRUTH.tsv" | cut -f 1,2 >expected
    [[ -s expected ]]
    while read -r file count; do
        keys=("--tls-keys=$CORPUS/recorded/${file%.pcap}.keys")
        [[ $file == *.pcap ]] || keys=()
        same "$(sip-cat "${keys[@]}" --stats --json "$CORPUS/recorded/$file" 2>&1 | jq -c '[.messages, .encrypted]')" "[$count,0]"
    done <expected
}
