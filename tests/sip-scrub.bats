#!/usr/bin/env bats
# sip-scrub: what it replaces and what it keeps. sip-scrub-properties.bats has the whole traces.

load common
load messages

IDENTITIES=$ROOT/tests/fuzz/samples/identities.txt

# options FIELD...: a request with these fields and no others.
options() {
    printf '%s\n' 'OPTIONS sip:localhost SIP/2.0' "$@" | wire
}

# scrubbed FIELD... [-- OPTION...]: those fields afterwards, one a line.
scrubbed() {
    local fields=()
    while (($#)) && [[ $1 != -- ]]; do fields+=("$1") && shift; done
    options "${fields[@]}" | sip-scrub "${@:2}" | tr -d '\r' | sed '1d;/^Content-Length/,$d'
}

# numbers NUMBER...: their stand-ins, on one line.
numbers() {
    local fields=("${@/#/Contact: <tel:}")
    scrubbed "${fields[@]/%/>}" | sed 's/^Contact: <tel://;s/>$//' | paste -sd ' '
}

@test "a name, number, host or key is found wherever it stands" {
    (($(grep -ciE 'zelda|quist|7766|77\.66|77:66' "$IDENTITIES") > 60))
    sip-scrub "$IDENTITIES" >out
    run -1 grep -aiE 'zelda|elda|quist|7766|77\.66|77:66|5544|2a07|26201' out
    same "$(starts <out)" 'REFER 486'
    contains "$(<out)" 'a=sendonly'
}

@test "the forms of one number stay forms of one number, whichever comes first" {
    same "$(numbers +49301234567 030-1234567 0049301234567 1234567 '+49(0)30.1234567')" \
        '+99999990001 099-9990001 0099999990001 9990001 +99(0)99.9990001'
    same "$(numbers 1234567 0301234567 %2B49301234567)" '9990001 0999990001 %2B99999990001'
}

@test "numbers that only end alike do not become forms of one" {
    same "$(numbers 0301234567 +49401234567 +49301234568)" '0999990001 +99899990001 +99999990002'
    # Ten digits can precede one ending, and no stand-in may start with 0.
    same "$(numbers 5{0..9}1234567)" \
        "$(printf '9%s9990001\n' 9 8 7 6 5 4 3 2 91 81 | paste -sd ' ')"
}

@test "a local number and its context are replaced as the global number is" {
    same "$(numbers +49301234567 '4567;phone-context=+4930123')" '+99999990001 0001;phone-context=+9999999'
}

@test "extensions are replaced whole; emergency numbers and service codes stay" {
    same "$(numbers 1001 001 1001 21001 112 911 '*43%23' '*21*1001%23')" \
        '8701 00872 8701 87003 112 911 *43%23 *21*8701%23'
}

@test "more extensions and addresses than their ranges hold still get one stand-in each" {
    awk 'BEGIN { for (i = 1; i <= 33000; i++)
        printf "OPTIONS sip:%d@10.0.%d.%d SIP/2.0\r\nContent-Length: 0\r\n\r\n", 100000 + i, i / 256, i % 256 }' |
        sip-scrub | sed -n 's/^OPTIONS sip:\(.*\)@\(.*\) .*/\1 \2/p' >out
    same "$(cut -d ' ' -f 1 out | sort -u | wc -l) $(cut -d ' ' -f 2 out | sort -u | wc -l)" '33000 33000'
    same "$(sed -n '9999,10000p;32767,32768p' out | paste -sd ' ')" \
        '879999 198.18.167.15 9990001 198.18.167.16 9972768 198.18.255.255 9972769 240.0.128.0'
}

@test "every spelling of a user, a host or an address has one stand-in" {
    same "$(scrubbed 'Contact: <sip:bob@Example.NET>, <sip:%62ob@example.net>, <sip:Bob@[2A00:0::1]>, <sip:bob-7f@[2a00::1]:5062>')" \
        'Contact: <sip:user-1@host-1.example>, <sip:user-1@host-1.example>, <sip:user-2@[2001:db8:5c::1:1]>, <sip:user-1-user-3@[2001:db8:5c::1:1]:5062>'
}

@test "an envelope's ends match the same addresses in Via and SDP" {
    invite at=1 hop='192.0.2.1:5060 > pcscf.ims.example.net' | sip-scrub >out
    contains "$(head -n 1 out)" 'udp 198.18.128.1:5060 > pcscf-1.example'
    contains "$(header Via <out)" 'SIP/2.0/UDP 198.18.128.1;branch=z9hG4bKid-'
    contains "$(<out)" 'c=IN IP4 198.18.128.1'
}

@test "Replaces, escaped or not, still names its dialog" {
    same "$(scrubbed 'Call-ID: a1@h.net' 'From: <sip:localhost>;tag=f' 'X-CID: a1@h.net' 'Replaces: a1@h.net;to-tag=f' \
        'Refer-To: <sip:localhost?Replaces=a1%40h.net%3Bfrom-tag%3Df>' | tail -n 3)" \
        'X-CID: id-1@host-1.example
Replaces: id-1@host-1.example;to-tag=id-2
Refer-To: <sip:localhost?Replaces=id-1%40host-1.example%3Bfrom-tag%3Did-2>'
}

@test "what names nobody keeps its bytes" {
    local fields=('f:  "Anonymous" <sip:anonymous@anonymous.invalid>' 'To: <urn:service:sos.police>' "$URN"
        'Session-ID: 00000000000000000000000000000000' 'Privacy: id;header' 'CSeq: 2147483647 OPTIONS'
        'P-Served-User: <tel:112>;sescase=term;regstate=reg' 'Route: <sip:orig@S-CSCF:5060;lr>'
        'History-Info: <tel:911;cause=486?Reason=SIP%3Bcause%3D486>;index=1.1.1.2;mp=1.1.1'
        'Reason: Q.850 ;cause=19 ;text="No answer from user"' $'Supported: 100rel,\n\tprecondition'
        'Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";explicit'
        'Server: kamailio (5.6.3 (x86_64/linux))' 'Date: Mon, 21 Sep 2026 14:13:20 GMT')
    same "$(scrubbed "${fields[@]}")" "$(printf '%s\n' "${fields[@]}")"
}

@test "a bare description keeps its version, ports and hold address; a new key still shows" {
    printf '%s\n' v=0 'o=bob 3034423619 3034423620 IN IP4 10.1.2.3' s=- 'c=IN IP4 0.0.0.0' 't=0 0' \
        'm=audio 4000 RTP/SAVP 0' 'c=IN IP6 ::' 'a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:'{AAAA,BBBB,AAAA} >in
    sed -e 's/bob 3034423619/user-1 70000001/;s/10.1.2.3/198.18.128.1/' -e 's/AAAA/removed-1/;s/BBBB/removed-2/' in >expected
    sip-scrub in | diff - expected
}

@test "an unknown field loses its value, an unknown body is replaced, and the length is right" {
    local head=('MESSAGE sip:localhost SIP/2.0' 'Content-Type: application/vnd.3gpp.sms')
    printf '%s\n' "${head[@]}" 'X-Account: 7' '' 'Meet me at eight' | wire | sip-scrub >out
    printf '%s\n' "${head[@]}" 'X-Account: removed' '' removed | wire | cmp - out
}

@test "what is malformed stays so" {
    options 'From: Doe, John <sip:j doe@example.net>;tag=a=b' 'To: "Jo <sip:jo@example.net>' 'Call-ID: a b' \
        $'Contact: J\xc3\xbcrgen <sip:j@example.net>' $'Subject: J\xfcrgen' 'Via: SIP/2.0/UDP a.net:99999' \
        'Route: sip:a.net' 'Warning: 399 a.net no quotes' 'Referred-By: <sip:a%zz@example.net>' 'Expires: soon' \
        'Alert-Info: urn:alert:service:call-waiting' 'History-Info: <sip:a@a.net?Reason=SIP;cause=302>' >in
    mmtel-check in | cut -f 4 >before || true
    (($(wc -l <before) >= 12))
    sip-scrub in >out
    { mmtel-check out || true; } | cut -f 4 | diff before -
}

@test "a captured message loses its stray line and its excess, and a short body stays short" {
    printf 'OPTIONS sip:localhost SIP/2.0\r\nzelda was here\r\nContent-Length: 0\r\n\r\nzelda' >stray
    printf 'MESSAGE sip:localhost SIP/2.0\r\nContent-Length: 20\r\n\r\nzelda quist 123' >short
    mkcap eth/ip4/udp/@stray eth/ip4/udp/@short >in.pcap
    run -0 --separate-stderr sip-scrub in.pcap
    lacks "$output" zelda
    contains "$stderr" 'frame 1: dropped the text of a line that is no header field'
    contains "$output" $'Content-Length: 14\r\n\r\nremoved\r'
}

@test "a message that outgrows the size limit is dropped, as trouble" {
    awk 'BEGIN { printf "OPTIONS sip:localhost SIP/2.0\r\nSupported: zz"
        for (i = 0; i < 700000; i++) printf ",zz"
        printf "\r\nContent-Length: 0\r\n\r\n" }' >in
    run -2 --separate-stderr sip-scrub in
    same "$output" ''
    contains "$stderr" 'dropped: with its stand-ins the message is over 4 MiB'
}

@test "a role's notes keep their node, their words and their times" {
    printf '# 2026-09-21T14:00:00.000000Z %s\n' 'AS: starts T(AS-CW), 30 s' 'UE-B: shows a waiting call from sip:c@example.net' >in
    options >>in
    same "$(sip-scrub in | head -n 2)" "$(head -n 2 in | sed 's/c@example.net/user-1@host-1.example/')"
}

@test "--keep leaves a kind or a field, and warns of a word that is neither" {
    same "$(scrubbed 'From: "Ann" <sip:+49301234567@a.net>' 'X-Trunk: 7' 's: hello' -- --keep numbers,Subject --keep x-trunk)" \
        $'From: "Name-1" <sip:+49301234567@host-1.example>\nX-Trunk: 7\ns: hello'
    run -0 --separate-stderr sip-scrub --keep secret "$IDENTITIES"
    lacks "$output" zelda
    contains "$stderr" "'secret' is no kind of value"
    run -2 sip-scrub --keep 'a b' /dev/null
}

@test "--keep of every kind still removes keys" {
    sip-scrub --keep number,user,name,host,address,imei,uuid,cell,id,word "$IDENTITIES" >out
    contains "$(<out)" 'From: "Zelda \"Z\" Quist" <sip:%7Aelda:removed@ZELDA.net>;tag=zelda77665544'
    contains "$(<out)" 'ck="removed",ik="removed"'
    contains "$(<out)" 'inline:removed-'
}

@test "the map is its owner's, lists the originals and holds no key" {
    umask 0
    sip-scrub --map map "$IDENTITIES" >/dev/null
    same "$(stat -c %a map) $(head -n 1 map)" '600 # sip-scrub map, version 1'
    contains "$(<map)" $'number\t999999990001\t493077665544\n'
    contains "$(<map)" $'imei\t00000000000001\t35776655443322\n'
    run -1 grep -e zeldapass -e zeldaQuist -e $'77665544bb$' map
    chmod 644 map
    sip-scrub --map map /dev/null
    same "$(stat -c %a map) $(ls -A)" '600 map'
}

@test "two runs with one map write what one run over both inputs does" {
    options 'From: "Zoë" <sip:0301234567@a.net>' 'To: <sip:ann@b.net>' >one
    options 'From: <sip:bob@b.net>' 'To: "Zoë" <tel:+49301234567>' 'Contact: <tel:0401234567>' >two
    { sip-scrub --map map one && sip-scrub --map map two; } | cmp - <(sip-scrub one two)
}

@test "a file that is no map, or an edited one, is refused and left alone" {
    sip-scrub --map good "$IDENTITIES" >/dev/null
    sed 2d good >edited
    sed '1s/1$/2/' good >newer
    cp "$EXAMPLES/invite.sip" other
    for case in 'edited:line 3: the stand-in is out of turn' 'newer:another version' 'other:not a map' 'no/map:No such file'; do
        run -2 --separate-stderr sip-scrub --map "${case%%:*}" "$IDENTITIES"
        same "$output" ''
        contains "$stderr" "${case#*:}"
    done
    cmp other "$EXAMPLES/invite.sip"
}

@test "Control-C on a pipeline does not lose the map" {
    mkfifo pipe
    env --default-signal=INT sip-scrub --map map <pipe >out 3>&- &
    local scrubbing=$!
    {
        until [[ -e map ]]; do kill -0 "$scrubbing"; done
        kill -INT "$scrubbing"
        options 'To: <sip:ann@localhost>'
    } >pipe
    wait "$scrubbing"
    contains "$(<map)" $'user\tuser-1\tann'
}
