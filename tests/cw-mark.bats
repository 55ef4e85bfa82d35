#!/usr/bin/env bats

load common
load messages

GRUU='sip:b@example.net;gr=urn:uuid:1'

@test "cw-mark wraps the SDP, and tshark finds both parts and nothing malformed" {
    { invite | cw-mark && invite | cw-mark --release8 --gruu "$GRUU" --expires 45; } >marked
    run -0 dissect _ws.malformed sdp.media mime_multipart.header.content-type \
        mime_multipart.header.content-disposition <marked
    same "${lines[0]}" $'\taudio 4002 RTP/AVP 0\tapplication/sdp,application/vnd.3gpp.cw+xml\trender;handling=optional'
    same "${lines[1]}" $'\taudio 4002 RTP/AVP 0\tapplication/sdp,application/3gpp-ims+xml;sv=1\t3gpp-alternative-service'
}

@test "the wrapper ends in a closing delimiter, and Content-Length is the body's" {
    invite | cw-mark >marked
    boundary=$(header Content-Type <marked | sed -n 's/^multipart.mixed;boundary=//p')
    same "$(tail -n 1 marked)" "--$boundary--"$'\r'
    same "$(header Content-Length <marked)" "$(sed '1,/^\r$/d' marked | wc -c)"
}

@test "an INVITE with no body gets the indication as its body (TS 24.615 4.4.1)" {
    invite body= | cw-mark >marked
    same "$(header Content-Type <marked)" application/vnd.3gpp.cw+xml
    same "$(header Content-Disposition <marked)" 'render;handling=optional'
    path='/*[local-name()="ims-cw" and namespace-uri()="urn:3gpp:ns:cw:1.0"]/*'
    same "$(sed '1,/^\r$/d' marked | xmllint --xpath "name($path)" -)" communication-waiting-indication
}

@test "the Release 8 body has its indication where that release's schema puts it" {
    invite body= | cw-mark --release8 | sed '1,/^\r$/d' >body.xml
    same "$(xmllint --xpath 'count(/ims-3gpp[@version=1]/alternative-service/action/call-waiting-indication)' body.xml)" 1
}

@test "a multipart with a quoted boundary is added to, not wrapped" {
    invite type='multipart/mixed; boundary="x"' body="$(parts application/sdp "$(sdp 1)" text/plain hello)" | cw-mark >marked
    same "$(header Content-Type <marked | paste -sd '|')" \
        'multipart/mixed; boundary="x"|application/sdp|text/plain|application/vnd.3gpp.cw+xml'
    same "$(grep -c -e '^--x' marked)" 4
}

@test "a second run changes nothing, and --remove restores every byte" {
    invite >1.sip
    invite body= >2.sip
    invite 'Content-Language: en' 'Content-Disposition: session' >3.sip
    invite type='multipart/mixed;boundary=x' body="$(parts application/sdp "$(sdp 1)")" >4.sip
    invite type='multipart/alternative;boundary=x' body="$(parts application/sdp "$(sdp 1)" text/plain hi)" >5.sip
    invite type=text/plain body=--mmtel-boundary >6.sip
    for original in ?.sip; do
        cw-mark "$original" >marked
        run -1 cmp -s marked "$original"
        cw-mark marked | cmp - marked
        cw-mark --remove marked | cmp - "$original"
    done
}

@test "--gruu retargets, with both History-Info entries and rc (4.5.5.2.2)" {
    invite | cw-mark --gruu "$GRUU" --expires 60 --no-body >marked
    same "$(head -n 1 marked)" "INVITE $GRUU SIP/2.0"$'\r'
    same "$(header History-Info <marked)" "<sip:b@example.net>;index=1, <$GRUU>;index=1.1;rc=1"
    same "$(header Expires <marked)" 60
    same "$(header Content-Type <marked)" application/sdp
    cw-mark --gruu "$GRUU" --expires 60 --no-body marked | cmp - marked
}

@test "History-Info goes on from its last entry, with a 0 level after a gap (RFC 7044 10.3)" {
    run -0 cw-mark --gruu "$GRUU" < <(invite 'History-Info: <sip:x@example.net>;index=1, <sip:b@EXAMPLE.net>;index=1.2;mp=1')
    same "$(header History-Info <<<"$output" | tail -n 1)" "<$GRUU>;index=1.2.1;rc=1.2"
    run -0 cw-mark --gruu "$GRUU" < <(invite 'History-Info: <sip:x@example.net>;index=1')
    same "$(header History-Info <<<"$output" | tail -n 1)" "<sip:b@example.net>;index=1.0.1, <$GRUU>;index=1.0.1.1;rc=1.0.1"
}

@test "--user knows a number as a tel and as a SIP URI, and leaves other calls alone" {
    message 'INVITE sip:+15550100@example.net;user=phone' to='<sip:+15550100@example.net;user=phone>' >number
    contains "$(cw-mark --user tel:+1-555-0100 number)" ims-cw
    cw-mark --user tel:+1-555-0199 number | cmp - number
}

@test "re-INVITEs, responses, envelopes and notes pass through" {
    { echo '# a note' && invite at=1 to="$TAGGED" && response '180 Ringing' at=2; } >trace
    run -0 --separate-stderr cw-mark trace
    contains "$stderr" 'no initial INVITE'
    cw-mark trace | cmp - trace
}

@test "a body that cannot be edited is passed on with a diagnostic, and the run goes on" {
    invite type='multipart/mixed;boundary=y' body="$(parts text/plain hi)" >broken
    run -2 --separate-stderr cw-mark broken <(invite id=two)
    contains "$stderr" 'broken: line 1: passed on unchanged: the multipart body does not hold its boundary'
    same "$(nth 1 <<<"$output")" "$(nth 1 <broken)"
    contains "$(nth 2 <<<"$output")" ims-cw
}

@test "an option's value cannot add a header line" {
    for option in --gruu --user --expires; do
        run -2 --separate-stderr cw-mark "$option" "$GRUU"$'\r\nX-Added: 1' "$EXAMPLES/invite.sip"
        same "$output" ''
    done
    run -2 cw-mark --gruu sip:b@example.net "$EXAMPLES/invite.sip"
}

@test "--no-body alone says that it leaves nothing to do" {
    run -0 cw-mark --no-body /dev/null
    contains "$output" 'without --gruu or --expires'
}
