# Messages and helpers for the tests of text input. The messages are typed, for `wire` to finish.

# shellcheck disable=SC2034 # the tests read them
A=192.0.2.1:5060 B=192.0.2.2:5062 NOON=2026-09-21T12:00:00

typed_sdp() {
    cat <<'END'
v=0
o=- 7 7 IN IP4 192.0.2.1
s=-
c=IN IP4 192.0.2.1
t=0 0
m=audio 4000 RTP/AVP 0 97
a=rtpmap:97 AMR-WB/16000
a=fmtp:97 mode-set=0,1,2;mode-change-period=2;mode-change-capability=2;max-red=220;octet-align=1
a=sendrecv
END
}

# typed_head START-LINE METHOD
typed_head() {
    cat <<END
$1
Via: SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bK5a1
From: "Ann Arden" <sip:ann@example.net>;tag=a1
To: <sip:ben@example.net>
Call-ID: 1f0c@example.net
CSeq: 1 $2
Contact: <sip:ann@192.0.2.1:5060;gr=urn:uuid:00000000-1111-2222-3333-444444444444>;+g.3gpp.mid-call;audio
User-Agent: Desk phone
END
}

typed_invite() {
    typed_head 'INVITE sip:ben@example.net SIP/2.0' INVITE
    printf 'Content-Type: application/sdp\n\n'
    typed_sdp
}

typed_ringing() {
    typed_head 'SIP/2.0 180 Ringing' INVITE
}

typed_multipart() {
    typed_head 'INVITE sip:ben@example.net SIP/2.0' INVITE
    printf 'Content-Type: multipart/mixed;boundary="b1"\n\n--b1\nContent-Type: application/sdp\n\n'
    typed_sdp
    cat <<'END'

--b1
Content-Type: application/vnd.3gpp.cw+xml
Content-Disposition: render;handling=optional

<ims-cw xmlns="urn:3gpp:ns:cw:1.0">
  <communication-waiting-indication/>
</ims-cw>
--b1--
END
}

# with_body TYPE FILE: a request in wire form whose body is just those bytes.
with_body() {
    typed_head 'MESSAGE sip:ben@example.net SIP/2.0' MESSAGE | crlf
    printf 'Content-Type: %s\r\nContent-Length: %d\r\n\r\n' "$1" "$(size "$2")"
    cat "$2"
}

# The messages are typed once for each test file.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    typed_invite | wire >invite.sip
    typed_ringing | wire >ringing.sip
    typed_multipart | wire >multipart.sip
    cat invite.sip ringing.sip multipart.sip >call.sip
}

# Gives the test invite.sip, ringing.sip and multipart.sip, and call.sip with all three.
make_messages() {
    cp "$BATS_FILE_TMPDIR"/*.sip .
}

size() {
    wc -c <"$1"
}

lf() {
    sed 's/\r$//' "$@"
}

# A pipe in packet mode gives its reader one byte for each read, however fast it is written.
drip() {
    dd bs=1 oflag=direct status=none
}

# gives EXPECTED-FILE [WARNING]: standard input reads as that trace, with that warning or none,
# whether it comes whole or a byte at a time. The trace then reads as itself.
gives() {
    tee given.txt | sip-cat >got.sip 2>got.err || { cat got.err >&2 && return 1; }
    diff -a "$1" got.sip || return
    if (($# > 1)); then contains "$(<got.err)" "$2"; else same "$(<got.err)" ''; fi || return
    properties reread <given.txt
}

# traced ENVELOPE FILE [ENVELOPE FILE]...
traced() {
    while (($#)); do
        printf '# %s\n' "$1"
        cat "$2"
        shift 2
    done
}

# expect ENVELOPE ENVELOPE: of invite.sip and ringing.sip, into expected.sip.
expect() {
    make_messages
    traced "$1" invite.sip "$2" ringing.sip >expected.sip
}

# between BANNER BANNER: invite.sip and ringing.sip after those, without their CRs.
between() {
    printf '%b\n' "$1" && lf invite.sip && printf '\n%b\n' "$2" && lf ringing.sip
}

# first_line_while_open FILE: what sip-cat writes first, while its input has FILE and stays open.
first_line_while_open() {
    local line reader
    mkfifo in.fifo out.fifo
    sip-cat --json <in.fifo >out.fifo &
    reader=$!
    exec 7>in.fifo 8<out.fifo
    cat "$1" >&7
    read -r -t 20 -u 8 line || line='nothing came'
    exec 7>&-
    cat <&8 >/dev/null
    exec 8<&-
    wait "$reader"
    rm in.fifo out.fifo
    printf '%s\n' "$line"
}
