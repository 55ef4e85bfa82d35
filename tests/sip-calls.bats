#!/usr/bin/env bats
# sip-calls and fa-fork-plan --list, and through them the call model: what a call and a user are.

load common
load messages

# calls FILTER [OPTION]...: jq's view of each call in the file "trace", in the order of their start.
calls() {
    sip-calls --json "${@:2}" trace | jq -sc "sort_by(.time, .call_id) | .[] | $1" | paste -sd ' '
}

forks() {
    fa-fork-plan --list --json trace | jq -c "$1" | paste -sd ' '
}

# The caller's leg to a B2BUA, and that B2BUA's leg to a user. Each takes a function and its arguments.
# They share no tag, branch or SDP.
up() { "$1" "${@:2}" hop="$(way "$1" C PBX)"; }
down() { "$2" "${@:3}" id="to-$1" from="<sip:c@192.0.2.9>;tag=$1" hop="$(way "$2" PBX "UE-$1")"; }
way() { if [[ $1 == response ]]; then echo "$3 > $2"; else echo "$2 > $3"; fi; }
ask() { message "INVITE sip:$1@example.net" to="<sip:$1@example.net>" "${@:2}"; }
cancel() { message 'CANCEL sip:b@example.net' branch="$1-1" "${@:2}"; }
bye() { message 'BYE sip:peer@example.net' to="$TAGGED" cseq='2 BYE' "$@"; }

@test "a row has the parties, the outcome, the times and who hung up" {
    { invite at=0 && response '180 Ringing' at=1 hop='UE-B > UE-C' && response '200 OK' at=4 hop='UE-B > UE-C' &&
        by_b 'BYE sip:c@192.0.2.1' at=64 hop='UE-B > UE-C'; } >trace
    same "$(sip-calls trace | cut -f 1,4-)" $'one\tsip:c@example.net\tsip:b@example.net\tanswered\t200\tUE-B\t3\t60\tsip:b@example.net\tsip:b@example.net\t-\tone'
    same "$(sip-calls -c trace) $(sip-calls -q trace)" '1 '
    run -1 sip-calls --outcome busy --outcome failed trace
    run -1 sip-calls --service hold trace
    run -2 sip-calls --outcome engaged trace
}

@test "each way that a call can end has its outcome" {
    ends() { { invite at=0 && "$@"; } >trace && calls '.outcome'; }
    rings() { response '180 Ringing' at=1 && "$@"; }
    same "$(ends response '486 Busy') $(ends response '600 Busy') $(ends response '603 Decline')" '"busy" "busy" "rejected"'
    same "$(ends response '404 No') $(ends response '480 Away') $(ends rings response '480 Away')" '"failed" "failed" "timeout"'
    same "$(ends response '408 Late') $(ends rings cancel one at=2) $(ends rings true)" '"timeout" "cancelled" "open"'
}

@test "a challenge and its retry are one call, also under a new Call-ID" {
    for id in one two; do
        { invite at=0 && response '407 Who' at=0 && invite at=9 id=$id cseq='2 INVITE' branch=2 'Proxy-Authorization: Digest x' &&
            response '486 Busy' at=9 id=$id cseq='2 INVITE' branch=2; } >trace
        same "$(calls '[.call_id,.status]')" '["one",486]'
        run -1 fa-fork-plan --list trace
    done
}

@test "legs that share nothing are joined by cause and effect, and the refusal is the phone's" {
    { up ask b at=0 && down b ask b at=0 && down b response '486 Busy' at=1 && up response '486 Busy' at=1; } >trace
    same "$(calls '[.call_ids,.decided_by]')" '[["one","to-b"],"UE-b"]'
    { up ask b at=0 && down b ask b at=0 && down b response '603 No' at=1 && up response '486 Busy' at=1; } >trace
    same "$(calls .decided_by --call-id to-b)" '"PBX"'
    sip-calls --extract trace | cmp - trace
    sip-pick --legs --call-id to-b trace | cmp - trace
}

@test "two calls that fit one leg are not guessed between, until their responses tell" {
    start() { up ask b at=0 && up ask b at=0 id=two && down b ask b at=0 && down b2 ask b at=0; }
    start >trace
    same "$(sip-calls -c trace)" 4
    { start && down b response '486 Busy' at=3 && up response '486 Busy' at=3 id=two &&
        down b2 response '603 No' at=9 && up response '603 No' at=9; } >trace
    same "$(calls '.call_ids')" '["one","to-b2"] ["two","to-b"]'
}

@test "two callers whose tools give one tag make two calls" {
    { ask b at=0 hop='A > B' from='<sip:a@example.net>;tag=1' &&
        ask b at=0 hop='C > B' from='<sip:c@example.net>;tag=1' id=two; } >trace
    same "$(calls .call_ids)" '["one"] ["two"]'
}

@test "an anonymous caller is nobody, and one icid for all calls joins none" {
    local hidden='from=<sip:anonymous@anonymous.invalid>;tag=1' icid='P-Charging-Vector: icid-value=0'
    { ask b at=0 hop='C > PBX' "$hidden" && ask d at=0 id=two hop='PBX > D' "${hidden}2"; } >trace
    same "$(sip-calls -c trace)" 2
    { ask b at=0 "$icid" && ask d at=1 id=two from='<sip:e@example.net>;tag=e' "$icid"; } >trace
    same "$(sip-calls -c trace)" 2
}

@test "a group's members are a fork, at once or in turn, and a diversion is none" {
    { up ask desk at=0 && down m1 ask m1 at=0 && down m2 ask m2 at=0 && down m1 response '486 Busy' at=1 &&
        down m2 response '180 Ringing' at=1 && down m2 response '200 OK' at=5 && up response '200 OK' at=5; } >trace
    same "$(forks '[.pilot,.mode,.answered_by,(.legs[]|.status,.outcome)]')" '["sip:desk@example.net","parallel","sip:m2@example.net",486,"busy",200,"answered"]'
    contains "$(sip-calls --user m1 --explain trace)" 'UE-m1 refused the call to sip:m1@example.net with 486 Busy Here. The phone never rang.'

    in_turn() { up ask desk at=0 && down m1 ask m1 at=0 && down m1 response '180 Ringing' at=0 && down m1 response '480 Away' at=9 && "$@"; }
    in_turn down m2 ask m2 at=9 >trace
    same "$(forks .mode) $(calls .services)" '"serial" ["fork"]'
    { in_turn up response '181 Forwarded' at=9 && down m2 ask m2 at=9; } >trace
    same "$(calls .services)" '["diversion"]'
    run -1 fa-fork-plan --list trace
    in_turn down m2 ask m2 at=9 'Diversion: <sip:desk@example.net>;reason=no-answer' >trace
    same "$(calls .services)" '["diversion"]'
}

@test "a user is found by any identity, by a registered contact, and by a number as it is typed" {
    {
        message 'SIP/2.0 200 OK' id=reg cseq='1 REGISTER' at=0 to='<sip:bob@example.net>;tag=r' \
            'Contact: <sip:7f3a@192.0.2.2>' 'P-Associated-URI: <tel:+49-30-5550123>'
        message 'INVITE sip:7f3a@192.0.2.2' at=1 to='<sip:desk@example.net>'
    } >trace
    for user in bob sip:bob@example.net tel:+49305550123 '030 555 0123' 555-0123 '+49 (0)30 5550123' 0049305550123 desk; do
        same "$user $(sip-calls -c --user "$user" trace)" "$user 1"
    done
    for user in sip:bob@example.org +1305550123 0123 '040 555 0123'; do
        run -1 sip-calls --user "$user" trace
    done
}

@test "--explain settles a second call that never rang, and a hold that was never resumed" {
    {
        answered_call id=first at=0 from='<sip:a@example.net>;tag=c'
        by_b 'INVITE sip:a@192.0.2.1' id=first at=10 hop='UE-B > UE-C' body="$(sdp 2 audio:sendonly)"
        by_b 'SIP/2.0 200 OK' id=first at=10 body="$(sdp 2 audio:recvonly)"
        invite at=20 hop='UE-C > AS' && response '486 Busy Here' at=20 hop='AS > UE-C'
        bye id=first at=55
    } >trace
    run -0 sip-calls --user b --explain trace
    contains "$output" 'sip:b@example.net was in another call, with sip:a@example.net (Call-ID first). Nothing signalled'
    contains "$output" 'AS refused the call to sip:b@example.net with 486 Busy Here. The phone never rang.'
    contains "$output" 'sip:b@example.net never resumed the call: it stayed on hold for 45.0 s'
    contains "$(tr -s ' ' <<<"$output")" '14:00:55.000 line 112 sip:a@example.net hung up after 55.0 s.'
    run -1 --separate-stderr cw-detect trace
    contains "$stderr" '--busy-at 1 shows them'
    same "$(cw-detect --busy-at 1 trace | cut -f 11-)" $'486\tAS\tno'
}

@test "a call that a server ends is released by that node" {
    { up ask b at=0 && down b ask b at=0 && down b response '200 OK' at=1 && up response '200 OK' at=1 && down b bye at=9; } >trace
    same "$(calls '[.released_by,.duration]')" '["PBX",8]'
}

@test "a hold is listed once through a B2BUA, also if the capture starts in mid-call or lacks the user's own request" {
    offer() { message 'INVITE sip:peer@example.net' to="$TAGGED" cseq='2 INVITE' body="$(sdp 2 audio:sendonly)" "$@"; }
    accepted() { down b response '200 OK' at=9 cseq='2 INVITE' body="$(sdp 2 audio:recvonly)" && up response '200 OK' at=9 cseq='2 INVITE' body="$(sdp 2 audio:recvonly)"; }
    connected() { up ask b at=0 && down b ask b at=0 && down b response '200 OK' at=1 && up response '200 OK' at=1; }
    holds() { sdp-hold --list trace | cut -f 4,5,7 | xargs; }
    { connected && up offer at=9 && down b offer at=9 && accepted; } >trace
    same "$(holds)" 'hold sip:c@example.net yes'
    { up offer at=9 && down b offer at=9 && accepted; } >trace
    same "$(holds) $(sip-calls -c trace)" 'hold sip:c@example.net yes 1'
    { connected && down b offer at=9 && accepted; } >trace
    same "$(holds)" 'hold sip:c@example.net yes'
    { connected && down b offer at=9 && down b response '200 OK' at=9 cseq='2 INVITE' body="$(sdp 2 audio:recvonly)"; } >trace
    same "$(holds)" 'hold PBX yes'
}

@test "a hop whose INVITE the capture lacks is found by its response, and makes no fork" {
    { up ask b at=0 && message 'INVITE sip:b@192.0.2.2' at=0 id=far from='<sip:c@192.0.2.9>;tag=x' via='p;branch=z9hG4bKp' hop='P > B' &&
        response '486 Busy' at=1 id=far from='<sip:c@192.0.2.9>;tag=x' via='p;branch=z9hG4bKp' hop='B > P' &&
        response '486 Busy' at=1 id=far from='<sip:c@192.0.2.9>;tag=x' hop='P > PBX' && up response '486 Busy' at=1; } >trace
    same "$(calls '[.decided_by,.services]')" '["B",[]]'
}

# without PATTERN: the trace on standard input, less the messages whose envelope and start line match.
without() {
    awk -v lost="$1" '/^# .* > / { envelope = $0; getline; skips = (envelope " " $0) ~ lost; if (!skips) print envelope } !skips'
}

@test "a caller's second call, whose first INVITE the capture lacks, is no fork of the first" {
    for kind in '' --b2bua; do
        printf '%s\n' 'node A mmtel-ue' 'node '{B,C}' mmtel-ue' "node AS mmtel-as $kind" \
            'A call B' 'wait 5' 'A call C' 'wait 5' 'B answer' 'wait 5' | mmtel-run >whole
        without ' A > AS INVITE sip:[cC]' <whole >trace
        same "$(($(sip-pick -c whole) - $(sip-pick -c trace)))" 1
        same "$(sip-calls --json trace | jq -r .outcome | sort | xargs)" 'answered open'
        same "$(fa-fork-plan --list trace)" ''
        mmtel-check trace
    done
}

@test "two people who call one user and give up at about the same time make two calls" {
    printf '%s\n' 'node '{A,B,C}' mmtel-ue' 'node AS mmtel-as' \
        'C call B' 'wait 1' 'A call B' 'wait 4' 'B reject' 'wait 1' 'A cancel' 'wait 8' | mmtel-run >trace
    same "$(calls '[.caller, .outcome]')" '["sip:c@example.net","busy"] ["sip:a@example.net","cancelled"]'
}

@test "a leg that is refused just as an earlier fork fails is not given to that fork" {
    { up ask sales at=0 && down a ask a at=1 && down a response '486 Busy' at=6 &&
        up ask support id=two at=8 && down b ask b at=9 && down d ask d at=10 &&
        down b response '486 Busy' at=12 && up response '486 Busy' at=14 &&
        down d response '180 Ringing' at=16 && up response '180 Ringing' id=two at=17; } |
        sed -E 's/^(# .*:)([0-9]{2})\.000000Z/\100.0\2000Z/' >trace # the times are in ms
    same "$(calls .call_ids --call-id one)" '["one","to-a"]'
}

@test "the calls to a hotline stay apart, and each keeps its legs" {
    # LEGS CALLERS SOURCE RATE [NODE]... By chance two calls may ring and end together, so 98% will do.
    while read -r legs arguments; do
        # shellcheck disable=SC2086 # several arguments
        "$ROOT/tests/hotline" $arguments >trace
        right=$(sip-calls --json trace | jq -s --argjson legs "$legs" \
            'map(.call_ids | select(length == $legs and (map(split(".")[0]) | unique | length) == 1)) | length')
        ((right >= 196)) || same "$arguments: $right" "$arguments: 200"
    done <<'END'
1 named phones 3
1 anonymous phones 3 proxy
2 named phones 3 b2bua
2 named phones 3 gateway
1 named edge 3 proxy
3 named edge 3 b2bua b2bua
3 anonymous edge 3 b2bua b2bua
2 anonymous trunk 20 b2bua
2 anonymous trunk 20 gateway
END
}

@test "a hop that the capture lacks in every call does not make its two ends one node" {
    printf '%s\n' 'node A mmtel-ue' 'node B mmtel-ue --busy --max-waiting 0' 'node X mmtel-as --b2bua --route Y' \
        'node Y mmtel-as --b2bua' 'A call B' 'wait 8' 'A call B' 'wait 8' 'A call B' 'wait 8' | mmtel-run |
        without ' X > Y INVITE ' >trace
    same "$(sip-calls --json trace | jq -r '.outcome + " " + .decided_by' | uniq -c | xargs)" '3 busy B'
}

@test "frames a few seconds out of order are put in order, and worse ones are pointed out" {
    { down b response '486 Busy' at=3 && up response '486 Busy' at=4 && down b ask b at=1 && up ask b at=0; } >trace
    same "$(sip-calls trace | cut -f 1,6,8,14)" $'one\tbusy\tUE-b\tone,to-b'
    { up response '486 Busy' at=9 && up ask b at=0; } >trace
    run -0 --separate-stderr sip-calls trace
    contains "$stderr" 'sip-cat --sort'
}

@test "a marked INVITE with an empty Call-ID is a waiting call" {
    invite id= type=application/vnd.3gpp.cw+xml body="$CW_XML" >trace
    same "$(cw-detect --json trace | jq -c '[.call_id,.evidence]')" '[null,["body"]]'
}

@test "a body nested past the limit is trouble for every command that needs it" {
    local body=leaf type=text/plain
    for depth in {1..20}; do
        printf -v body -- '--b%d\nContent-Type: %s\n\n%s\n--b%d--' "$depth" "$type" "$body" "$depth"
        type="multipart/mixed;boundary=b$depth"
    done
    invite type="$type" body="$body" >trace
    for command in sip-calls cw-detect mmtel-check sdp-hold 'sdp-hold --list'; do
        # shellcheck disable=SC2086 # a command and its option
        run -2 --separate-stderr $command trace
        contains "$stderr" 'nested deeper than the limit'
        lacks "$stderr" 'no message has'
    done
}

@test "a call's row comes out while the pipe is still open" {
    coproc sip-calls
    cat "$EXAMPLES/waiting.pcap" >&"${COPROC[1]}"
    read -r -t 60 row <&"${COPROC[0]}"
    input=${COPROC[1]}
    exec {input}>&-
    contains "$row" answered
}

@test "real B2BUAs, topology hiding and forking proxies give the calls that were made" {
    need_corpus
    for name in b2bua-waiting-baresip-alert b2bua-waiting-topoh waiting-proxy-alert; do
        cp "$CORPUS/recorded/$name.pcap" trace
        same "$(calls '.caller[4:5] + .answered_by[4:5] + .released_by[4:5]')" '"aba" "cbb"'
        same "$(sdp-hold --list trace | cut -f 4 | xargs) $(cw-detect --busy-at 1 trace | cut -f 7,10 | xargs)" 'hold hold resume resume answered held'
    done
    cp "$CORPUS/recorded/fork-member-waiting.pcap" trace
    same "$(forks '[.legs[]|.target[4:5] + .outcome[:1]]') $(cw-detect --busy-at 1 trace | cut -f 2)" '["bc","ca","dc"] sip:c@example.net'
}

@test "the traces that were once misread give their right results" {
    need_corpus
    cd "$SHARED/cases/traces"
    holds() { sdp-hold --list "calls-$1.sip" | cut -f 4,7 | xargs; }
    waits() { cw-detect "${@:2}" "calls-$1.sip" | cut -f 7 | xargs; }
    same "$(holds resume-in-an-answer)|$(holds hold-answer-not-captured)" 'hold yes resume yes|hold - resume yes'
    same "$(holds failed-reinvite-rolls-back)|$(holds hold-by-ipv6-zero)|$(holds hold-by-zero-and-port-9)" 'hold no hold yes|hold yes|hold yes'
    run -1 sdp-hold --list calls-one-way-video-refreshed.sip
    same "$(waits identity-from-served-user --busy-at 1)|$(waits waits-at-two-users)|$(waits offered-again-after-370)" 'open|diverted rejected|answered'
    same "$(cw-detect calls-first-call-still-ringing.sip | cut -f 9)" "$(header Call-ID <calls-first-call-still-ringing.sip | sed -n 1p)"
}

@test "an hour through an IMS or a PBX scores in full, and a lossy one draws no error" {
    need_corpus
    command -v python3 >/dev/null || skip 'needs python3'
    for network in '--network ims' '--network ims --core-only' '--network pbx'; do
        # shellcheck disable=SC2086 # options
        python3 "$SHARED/tools/b2bua-hour.py" $network --count 90 --seed 2 --score
    done
    python3 "$SHARED/tools/b2bua-hour.py" --count 150 --loss 0.02 -o lossy.pcap >/dev/null
    mmtel-check lossy.pcap
}
