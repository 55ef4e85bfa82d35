#!/usr/bin/env bats
# The trace format: what passes untouched, what editing may do, and what is trouble. Needs jq.

load common
load text

HOP='2026-09-21T14:13:20.000000Z udp 192.0.2.1:5060 > [2001:db8::7]:5060'

# unchanged FILE [WARNING]
unchanged() {
    cp "$1" original.sip
    gives "$@" <original.sip
}

@test "envelopes, notes and bare messages pass through" {
    make_messages
    {
        echo '# a note'
        traced "$HOP frame=12 tap=north" invite.sip
        echo '# 2026-09-21T14:13:21.000000Z UE-B: INVITE sip:ben@example.net SIP/2.0'
        echo '#'
        traced '- - UE-B > -' ringing.sip
        cat multipart.sip
    } >trace.sip
    unchanged trace.sip
}

@test "a body stays a body, whatever it looks like" {
    make_messages
    printf '\0\r\n\xff\n\r' >binary
    printf '# %s\r\nSIP/2.0 200 OK\r\nCall-ID: inner\r\n\r\n' "$HOP" >mimic
    printf 'no line end' >open
    for body in binary mimic open invite.sip; do
        with_body text/plain $body >message.sip
        cat message.sip invite.sip message.sip ringing.sip message.sip >bare.sip
        unchanged bare.sip
        same "$(sip-cat --json bare.sip | wc -l)" 5
    done
}

@test "one LF stands between a body with no line end and a # line" {
    make_messages
    typed_sdp | crlf | head -c -2 >sdp
    with_body application/sdp sdp >open.sip
    { traced "$HOP" open.sip && echo && traced "$HOP" ringing.sip; } >trace.sip
    unchanged trace.sip
    sip-cat --to raw trace.sip | cmp - <(cat open.sip ringing.sip)
}

@test "bytes= keeps a flawed message exact" {
    make_messages
    typed_invite >flawed.sip
    traced "$HOP bytes=$(size flawed.sip)" flawed.sip "$HOP" ringing.sip >trace.sip
    unchanged trace.sip
}

@test "bytes= that editing has made stale is dropped" {
    make_messages
    traced "$HOP" invite.sip "$HOP" ringing.sip >expected.sip
    typed_invite >flawed.sip
    for change in -11 -3 5 40; do
        traced "$HOP bytes=$(($(size flawed.sip) + change))" flawed.sip "$HOP" ringing.sip |
            gives expected.sip
    done
}

@test "a length that editing has made stale is corrected, with both numbers" {
    make_messages
    local old edit
    old=$(typed_sdp | crlf | wc -c)
    for edit in 's/^s=-/s=ab/' 's/^s=-/s=abc/' 's/^s=-/s=/' 's/o=- 7 7/o=- 7/' '/^c=/d' '/^a=fmtp/d' \
        's/^a=sendrecv\(.*\)/&\na=ptime:20\1/' 's/^t=0 0\(.*\)/&\na=sendonly\1/'; do
        typed_invite | sed "$edit" | wire >edited.sip
        local warning
        warning="Content-Length is $old, but the body has $(typed_sdp | sed "$edit" | crlf | wc -c)"
        traced "$HOP" edited.sip "$HOP" ringing.sip >expected.sip
        traced "$HOP" invite.sip "$HOP" ringing.sip | sed "$edit" | gives expected.sip "line 2: $warning"
        cat edited.sip ringing.sip >expected.sip
        cat invite.sip ringing.sip | sed "$edit" | gives expected.sip "line 1: $warning"
    done
}

@test "no length that is too great takes in the next message" {
    make_messages
    local right envelope=$((${#HOP} + 3))
    right=$(typed_sdp | crlf | wc -c)
    traced "$HOP" invite.sip "$HOP" invite.sip >enveloped.sip
    cat invite.sip invite.sip >bare.sip
    for file in enveloped.sip bare.sip; do
        for excess in {1..8} 36 $((envelope - 1)) $envelope $((envelope + 3)) $((envelope + 36)) 5000; do
            sed "0,/^Content-Length: $right/s//Content-Length: $((right + excess))/" $file |
                sip-cat 2>/dev/null | cmp - $file
        done
    done
}

@test "a trace whose lines end in CR alone is the same trace" {
    make_messages
    { echo '# a note' && traced "$HOP" invite.sip "$HOP frame=2" ringing.sip; } >trace.sip
    lf trace.sip | tr '\n' '\r' | gives trace.sip
    sed 1d trace.sip >unnoted.sip
    lf unnoted.sip | tr '\n' '\r' | gives unnoted.sip
}

@test "a trace that has lost its CRs is the same trace" {
    make_messages
    printf '# %s\r\n\r\nBYE sip:ann@example.net SIP/2.0\r\nCall-ID: inner\r\n' "$HOP" >mimic
    with_body text/plain mimic >message.sip
    traced "$HOP" invite.sip "$HOP" message.sip "$HOP" multipart.sip >trace.sip
    lf trace.sip | gives trace.sip
    lf trace.sip | crlf | gives trace.sip
    lf trace.sip | sed 's/^/> /' | gives trace.sip
}

@test "Content-Length: 0 before SDP is said aloud" {
    make_messages
    sed 's/^Content-Length: .*/Content-Length: 0\r/' invite.sip >zero.sip
    gives invite.sip 'Content-Length is 0, but the body has' <zero.sip
    { cat ringing.sip && typed_sdp | crlf; } | gives ringing.sip 'line 11: skipped SDP'
}

@test "a line that is no header field is kept, and so are the fields after it" {
    for line in 'this is no field' 'garbage'; do
        typed_invite | sed "/^Call-ID/i $line" | wire >stray.sip
        unchanged stray.sip "kept a line that is no header field: $line"
        lf stray.sip | gives stray.sip "$line"
    done
}

@test "lines are counted through bodies, folded fields and messages of an exact size" {
    make_messages
    typed_invite | sed 's/^Call-ID: /&\n /' | wire >folded.sip
    lf ringing.sip >exact.sip
    traced "$HOP" invite.sip "$HOP" folded.sip "$HOP bytes=$(size exact.sip)" exact.sip "$HOP" ringing.sip >trace.sip
    { cat trace.sip && echo "# $HOP" && traced "$HOP" ringing.sip; } >lacking.sip
    run -0 --separate-stderr sip-cat lacking.sip
    contains "$stderr" "line $(($(wc -l <trace.sip) + 1)): no message follows"
}

@test "a note that starts like an envelope lends nothing to the next message" {
    make_messages
    { echo "# $HOP and so on" && cat ringing.sip; } >noted.sip
    same "$(sip-cat --json noted.sip | jq -c '[.time, .from, .status]')" '[null,null,180]'
    { echo "# $HOP" && echo '# 2026-01-01T00:00:00Z tcp X > Y and so on' && cat ringing.sip; } >noted.sip
    same "$(sip-cat --json noted.sip)" "$(traced "$HOP" ringing.sip | sip-cat --json)"
}

@test "an envelope with no message is reported" {
    make_messages
    traced "$HOP frame=2" ringing.sip >expected.sip
    { echo "# $HOP frame=1" && cat expected.sip; } | gives expected.sip 'line 1: no message follows'
}

@test "a trace that is cut off yields what is whole, and is trouble" {
    make_messages
    traced "$HOP" ringing.sip >whole.sip
    traced "$HOP" invite.sip >second.sip
    local LC_ALL=C whole second cut status
    IFS= read -r -d '' whole <whole.sip || true
    IFS= read -r -d '' second <second.sip || true
    for ((cut = 1; cut < ${#second} - 2; cut += 7)); do
        # Late in a body, a cut at the end of a line cannot be told from a line that was deleted.
        if ((cut > ${#second} - 130)) && [[ ${second:cut-2:2} == *$'\r'* ]]; then continue; fi
        status=0
        printf %s "$whole${second:0:cut}" >in.sip
        sip-cat <in.sip >out.sip 2>err || status=$?
        same "$cut: $status" "$cut: 2"
        cmp out.sip whole.sip
        contains "$(<err)" 'cut off'
    done
}

@test "a bare message that is cut off is not delivered" {
    make_messages
    for cut in 3 20 36 38 60 200 $(($(size multipart.sip) - 9)); do
        run -2 --separate-stderr sip-cat < <(head -c "$cut" multipart.sip)
        same "$output" ''
        # shellcheck disable=SC2154 # set by run
        contains "$stderr" 'line 1: the text is cut off'
    done
}

@test "lacking only the last line end or the empty line is not being cut off" {
    make_messages
    head -c -2 invite.sip | gives invite.sip
    head -c -2 ringing.sip | gives ringing.sip
    head -c -4 ringing.sip | gives ringing.sip
}

@test "a message over the limits is refused, and the next is read" {
    make_messages
    head -c 5000000 /dev/zero >zeros
    with_body application/octet-stream zeros >large.sip
    { typed_ringing && seq -f 'X-Field: %g' 5000; } | wire >many.sip
    lf many.sip >many.txt
    for file in large.sip many.sip many.txt; do
        run -2 sh -c "cat $file invite.sip | sip-cat >out.sip"
        contains "$output" 'line 1: message refused'
        cmp out.sip invite.sip
    done
}

@test "endless lines and endless start lines come to an end" {
    make_messages
    { head -c 9000000 /dev/zero | tr '\0' A && echo && cat invite.sip; } | sip-cat | cmp - invite.sip
    { seq -f $'BYE sip:%g@example.net SIP/2.0\r' 20000 && cat invite.sip; } | sip-cat 2>err | cmp - invite.sip
    same "$(wc -l <err)" 11
    contains "$(<err)" '20000 start lines in all yielded no message'
}

@test "a whole message on a live pipe is not kept waiting" {
    make_messages
    traced "$HOP" invite.sip >enveloped.sip
    lf ringing.sip >ringing.txt
    { echo '<--- SIP read from UDP:192.0.2.1:5060 --->' && lf invite.sip && echo '<------------->'; } >log
    for file in enveloped.sip invite.sip ringing.sip ringing.txt log; do
        same "$(first_line_while_open $file | jq -r .call_id)" 1f0c@example.net
    done
}

@test "text with no SIP says what it is" {
    refused() {
        run -2 sip-cat < <(printf '%b' "$1")
        contains "$output" "$2"
    }
    refused 'Dear Ben,\nsee you at noon.\n' 'no SIP message found'
    refused '<?xml version="1.0"?>\n<simservs/>\n' 'this is XML'
    refused 'GET /simservs HTTP/1.1\r\nHost: example.net\r\n\r\n' 'this is HTTP'
    refused 'v=0\ns=-\n' 'this is a bare SDP'
    refused 'PK\003\004\001\002\n#\001\n' 'binary data in zip format'
    refused '\001\002\003\n' 'binary data, but not pcap'
    refused '%PDF-1.4\n' 'this is a PDF'
    refused '<?xml version="1.0"?>\n<pdml version="0">\n' "Wireshark's PDML"
    refused '  1 0.0 192.0.2.1 -> 192.0.2.2 SIP 400 Request: BYE sip:ben@example.net |\n' 'list of packets'
    refused '00000000: 494e 5649 5445 2073  INVITE s\n' 'xxd -r'
    refused '{"calls": [{"id": 1}]}' 'no SIP message found in this JSON'
    refused '<traceCollecFile><msg name="SIP"><ie/></msg></traceCollecFile>' 'trace file of TS 32.423'
    refused 'Status-Line: SIP/2.0 180 Ringing\nMessage Header\n' "Wireshark's tree with its header fields folded"
    run -0 sip-cat < <(printf '\r\n\n \n')
    same "$output" ''
}

@test "RFC 4475 and 5118: every message is delivered, and the valid ones in wire form byte for byte" {
    need_corpus
    local file verdict written original exact=0
    while IFS=$'\t' read -r file _ _ _ verdict _; do
        sip-cat "$CORPUS/messages/$file" >out.sip 2>err
        IFS= read -r written <out.sip
        IFS= read -r original <"$CORPUS/messages/$file"
        same "${written%$'\r'}" "${original%$'\r'}"
        sip-cat out.sip | cmp - out.sip
        if [[ $file == rfc4475/* && $verdict == valid && $file != */dblreq.dat ]]; then
            cmp out.sip "$CORPUS/messages/$file"
            exact=$((exact + 1))
        fi
    done < <(tail -n +2 "$CORPUS/messages/EXPECTED.tsv")
    same $exact 12
}

@test "RFC 4475 3.1.1.8: two requests are one message only where they are one datagram" {
    need_corpus
    local file=$CORPUS/messages/rfc4475/dblreq.dat
    same "$(sip-cat --json "$file" 2>/dev/null | jq -r .method | xargs)" 'REGISTER INVITE'
    traced "- udp - > - bytes=$(size "$file")" "$file" >datagram.sip
    unchanged datagram.sip 'bytes follow the header fields'
    same "$(sip-cat --json datagram.sip 2>/dev/null | jq -r .method)" REGISTER
}

@test "a CR inside a note does not lose what follows" {
    make_messages
    { traced "$HOP" ringing.sip && printf '# one\rtwo\n' && traced "$HOP" invite.sip; } >trace.sip
    timeout 10 sip-cat --to raw trace.sip | cmp - <(cat ringing.sip invite.sip)
}

@test "a body without a last line end may be followed by a request of an unknown method" {
    printf hello >text
    { with_body text/plain text && typed_head 'FOO sip:ben@example.net SIP/2.0' FOO | wire; } >two.sip
    gives two.sip <two.sip
}
