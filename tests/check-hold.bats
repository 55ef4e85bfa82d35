#!/usr/bin/env bats
# mmtel-check: offer and answer, and TS 24.610.

load common
load check

VIDEO=('m=video 4002 RTP/AVP 31' a=sendrecv)

# exchange SENDER CSEQ OFFER ANSWER
exchange() {
    request "$1" INVITE "$2" "$3"
    reply 200 "$4"
    request "$1" ACK "$2"
}

held() { established && exchange A 2 "$(sdp A 2 sendonly)" "$(sdp B 2 recvonly)"; }
offering() { established && request A INVITE 2 "$1"; }
answering() { offering "$(sdp A 2 sendonly)" && reply 200 "$1"; }
resuming() { held && request A UPDATE 3 "$(sdp A 3 "$1")"; }
with_video() { established "${VIDEO[@]}" && request A INVITE 2 "$1"; }

both_hold() {
    held && exchange B 1 "$(sdp B 3 inactive)" "$(sdp A 3 inactive)"
    request B INVITE 2 "$(sdp B 4 "$1")"
}

@test "transitions" {
    trips resume-while-held B both_hold sendrecv recvonly
    trips hold-direction A offering "$(sdp A 2 inactive)" "$(sdp A 2 sendonly)"
    trips resume-direction A resuming recvonly sendrecv
    trips hold-other-stream A with_video "$(sdp A 2 sendonly "${VIDEO[@]/31/34}")" "$(sdp A 2 sendonly "${VIDEO[@]}")"
}

@test "a held party may hold by TS 24.610 or by RFC 6337, and resume by either" {
    for way in inactive:recvonly sendonly:sendrecv sendonly:recvonly; do
        {
            held
            exchange B 1 "$(sdp B 3 "${way%:*}")" "$(sdp A 3 inactive)"
            exchange B 2 "$(sdp B 4 "${way#*:}")" "$(sdp A 4 sendonly)"
        } >trace
        same "$(blamed <trace)" ''
    done
}

zero() { sdp A 2 "$1" | sed 's/^c=.*/c=IN IP4 0.0.0.0/'; }

@test "the zero address" {
    trips hold-by-address A offering "$(zero sendrecv)" "$(sdp A 2 sendonly)"
    trips hold-zero-address A offering "$(zero sendonly)" "$(sdp A 2 sendonly)"
}

solicited() {
    held
    request B INVITE 1
    reply 200 "$(sdp A 2 sendonly)"
    request B ACK 1 "$(sdp B 3 "$1")"
}

early() {
    hop A B
    invite "$(sdp A 1 inactive)"
    respond 183 'RSeq: 1' "$(sdp B 1 inactive)"
    request A PRACK 2
    reply 200
    request A UPDATE 3 "$(sdp A "$1" sendrecv)"
    reply 200 "$(sdp B 2 sendrecv)"
    respond 200 "$(sdp B 1 inactive)"
}

@test "answers" {
    trips answer-direction B answering "$(sdp B 2 sendrecv)" "$(sdp B 2 inactive)"
    trips answer-direction B solicited sendonly recvonly
    trips answer-streams B answering "$(sdp B 2 recvonly "${VIDEO[@]}")" "$(sdp B 2 recvonly)"
    trips answer-streams B answering "$(sdp B 2 recvonly | sed s/audio/video/)" "$(sdp B 2 sendrecv | sed s/4000/0/)"
    trips answer-missing B answering '' "$(sdp B 2 recvonly)"
    trips offer-streams A with_video "$(sdp A 2 sendrecv)" "$(sdp A 2 sendrecv 'm=video 0 RTP/AVP 31')"
}

after_refusal() {
    offering "$(sdp A 2 sendonly)"
    reply 488
    request A INVITE 3 "$1"
}

after_gap() { established && request A INVITE "$1" "$(sdp A 4 sendonly)"; }

glare() {
    offering "$(sdp A 2 sendonly)"
    request B INVITE 1 "$(sdp B 2 sendonly)"
    reply 491
    recall A INVITE 2
    reply 491
    exchange B 2 "$(sdp B 2 sendonly)" "$(sdp A "$1" recvonly)"
}

@test "versions" {
    trips sdp-version A offering "$(sdp A 1 sendonly)" "$(sdp A 1 sendrecv)"
    trips sdp-version B answering "$(sdp B 1 recvonly)" "$(sdp B 2 recvonly)"
    trips sdp-version A offering "$(sdp A 0 sendonly)" "$(sdp A 2 sendrecv)"
    trips sdp-version-minor A after_gap 2 4
    trips sdp-version A after_refusal "$(sdp A 2 sendrecv)" "$(sdp A 3 sendrecv)"
    trips sdp-version A after_refusal "$(sdp A 1 sendonly)" "$(sdp A 1 sendrecv)"
    trips sdp-version A glare 2 3
    trips sdp-version-minor A offering "$(sdp A 1 sendrecv a=ptime:40)" "$(sdp A 2 sendrecv a=ptime:40)"
    trips sdp-version-minor A early 3 2
    trips sdp-origin A offering "$(sdp Z 2 sendonly)" "$(sdp A 2 sendonly)"
}

untagged() { offering "$(sdp A 2 sendonly)" | sed "/^INVITE sip:peer/,\$s/;tag=tag-call-1/$1/"; }

@test "a re-INVITE needs its To tag" {
    trips reinvite-to-tag A untagged '' '&'
}

lowered() { answering "$(sdp B 2 recvonly | sed "s/^m=.*/&\nb=AS:0$1/")"; }
lowered_alone() { lowered "$1" | tac | sed '/^# /q' | tac; }

@test "lowered bandwidth leaves room for RTCP" {
    trips hold-rtcp-bandwidth B lowered '' '\nb=RS:800\nb=RR:800'
    trips hold-rtcp-bandwidth B lowered_alone '\nb=RS:800\nb=RR:0' '\nb=RS:800\nb=RR:1'
}

hold_by() { established && exchange "$1" 2 "$(sdp "$1" 2 sendonly)" "$(sdp "$(tr AB BA <<<"$1")" 2 recvonly)"; }
emergency() { dialled=urn:service:sos.fire hold_by "$1"; }
callback() { priority='Priority: psap-callback' hold_by "$1"; }

sharing() {
    hop A AS call-1 "$1"
    invite
    respond 183 'Resource-Share: media-sharing;session-initiator;rules="k1::UL";timestamp=1'
}

@test "emergency calls" {
    trips hold-emergency A emergency A B
    trips hold-psap-callback A callback B A
    trips hold-emergency-sharing AS sharing urn:service:sos sip:b@example.net
}

# through_as OFFER-PASSED-ON ANSWER ANSWER-PASSED-BACK: A holds B, with a proxy between them.
through_as() {
    hop A AS && invite "$(sdp A 1 sendrecv)"
    hop AS B '' '' A && invite "$(sdp A 1 sendrecv)"
    respond 200 "$(sdp B 1 sendrecv)"
    hop A AS && respond 200 "$(sdp B 1 sendrecv)"
    request A INVITE 2 "$(sdp A 2 sendonly)"
    hop AS B '' '' A && request AS INVITE 2 "$1"
    reply 200 "$2"
    hop A AS && recall A INVITE 2 && reply 200 "$3"
}

@test "the first hop that shows a fault is blamed, and no other" {
    local offer good bad
    offer=$(sdp A 2 sendonly) good=$(sdp B 2 recvonly) bad=$(sdp B 2 sendrecv)
    same "$(through_as "$offer" "$bad" "$bad" | blamed)" 'B answer-direction'
    same "$(through_as "$offer" "$good" "$bad" | blamed)" 'AS answer-direction'
    same "$(through_as "$(sdp A 1 sendonly)" "$good" "$good" | blamed)" 'AS sdp-version'
}

@test "an AS may put in its own address and lower the bandwidth" {
    through_as "$(sdp A 2 sendonly | sed 's/^c=.*/c=IN IP4 192.0.2.9/')" "$(sdp B 2 recvonly)" \
        "$(sdp B 2 recvonly | sed 's/^m=.*/&\nb=AS:0\nb=RS:800\nb=RR:800/')" >trace
    same "$(blamed <trace)" ''
}

formats() { sed "s/^m=audio.*/m=audio 4000 RTP\/AVP $1\n${2:-a=ptime:20}/"; }
offers_opus() {
    hop A B && invite "$(sdp A 1 sendrecv | formats '0 96 101' 'a=rtpmap:96 opus\/48000\na=rtpmap:101 telephone-event\/8000')"
    respond 200 "$(sdp B 1 sendrecv | formats "${1%%:*}" "${1#*:}")"
}

@test "an accepted stream has one of the offered codecs, under whatever number" {
    trips answer-formats B offers_opus 8: 0:
    trips answer-formats B offers_opus '8 101:a=rtpmap:101 telephone-event\/8000' '0 101:'
    offers_opus 97: | sed '$d' >start
    same "$({ cat start && printf 'a=rtpmap:97 OPUS/48000\n\n'; } | blamed)" ''
    same "$({ cat start && printf 'a=rtpmap:97 AMR/8000\n\n'; } | blamed)" 'B answer-formats'
}

asked_for_offer() { held && request A INVITE 3 && reply 200 "$(sdp B "$1" "$2")"; }
offers_when_asked() { asked_for_offer "${1% *}" "${1#* }"; }

@test "a held party that offers recvonly keeps the call on hold" {
    trips hold-stuck B offers_when_asked '2 recvonly' '3 sendrecv'
    trips hold-stuck B offers_when_asked '3 inactive' '3 sendrecv'
    same "$({ held && request B INVITE 1 'Session-Expires: 1800' "$(sdp B 2 recvonly)"; } | blamed)" ''
}

# The AS is a B2BUA. relay CSEQ OFFER PASSED-ON: A's offer, and what B is then offered, if anything.
relay() {
    local -A answer=([sendonly]=recvonly [sendrecv]=sendrecv)
    hop A AS && request A INVITE "$1" "$(sdp A "$1" "$2")"
    [[ -z $3 ]] || { hop AS B call-2 && exchange AS "$1" "$(sdp AS "$1" "$3")" "$(sdp B "$1" "${answer[$3]}")"; }
    hop A AS && recall A INVITE "$1" && reply 200 "$(sdp AS "$1" "${answer[$2]}")" && request A ACK "$1"
}

bridged() {
    hop A AS && invite "$(sdp A 1 sendrecv)"
    hop AS B call-2 && invite "$(sdp AS 1 sendrecv)" && respond 200 "$(sdp B 1 sendrecv)" && request AS ACK 1
    hop A AS && respond 200 "$(sdp AS 1 sendrecv)" && request A ACK 1
}

resumed_as() { bridged && relay 2 sendonly sendonly && relay 3 sendrecv "$1" && pause 10 && request A BYE 4; }

@test "a resume that a server drops or changes leaves the other party on hold" {
    trips resume-lost AS resumed_as '' sendrecv
    trips resume-lost AS resumed_as sendonly sendrecv
    # A server that plays music, and never tells the other leg of the hold, owes it no resume.
    same "$({ bridged && relay 2 sendonly '' && relay 3 sendrecv '' && pause 10 && request A BYE 4; } | blamed)" ''
}

@test "a resume that the user soon takes back is not blamed for the state at the next resume" {
    printf '%s\n' 'node A mmtel-ue' 'node B mmtel-ue' 'node AS mmtel-as --b2bua' 'A call B' 'B answer' \
        'B hold' 'wait 9' 'B resume' 'wait 1' 'B hold' 'wait 9' 'B resume' 'wait 9' | mmtel-run >played.sip
    same "$(sdp-hold --list played.sip | cut -f 4 | xargs): $(blamed <played.sip)" 'hold resume hold resume: '
}

@test "a server's own offer, and a paused camera, are not a phone's hold" {
    same "$({ bridged && hop AS B call-2 && request AS INVITE 2 "$(sdp AS 2 inactive)"; } | blamed)" ''
    run -0 mmtel-check < <(with_video "$(sdp A 2 sendrecv "${VIDEO[@]/sendrecv/inactive}")")
    same "$(cut -f 3,4 <<<"$output")" $'warning\thold-direction'
}

@test "a fault that a B2BUA passes on is its author's, and only a warning if that hop's copy is lost" {
    faulty() {
        bridged && request A INVITE 2 "$(sdp A 2 sendonly)"
        hop AS B call-2 && request AS INVITE 2 "$(sdp AS 2 sendonly)" && "$1" 200 "$(sdp B 2 sendrecv)"
        hop A AS && recall A INVITE 2 && reply 200 "$(sdp AS 2 sendrecv)"
    }
    same "$(faulty reply | blamed)" 'B answer-direction'
    same "$(faulty : | mmtel-check | cut -f 2-4)" $'AS\twarning\tanswer-direction'
}

@test "a new address alone needs a new version" {
    trips sdp-version A offering "$(sdp A 1 sendrecv | sed '/^c=/s/1$/9/')" "$(sdp A 2 sendrecv | sed '/^c=/s/1$/9/')"
}
