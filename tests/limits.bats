#!/usr/bin/env bats
# The limits of mmtel(7), and input that is meant to cost time or memory.

load common
load messages

# Runs a command in little memory. The time limit only turns a hang into a failure.
confined() {
    # AddressSanitizer reserves terabytes of addresses.
    [[ -n ${MMTEL_SANITIZED:-} ]] || ulimit -v 200000
    timeout 120 "$@"
}

with_body_of() {
    invite body= | sed '/^Content-Length/,$d'
    printf 'Content-Type: text/plain\r\nContent-Length: %d\r\n\r\n' "$1"
    head -c "$1" /dev/zero | tr '\0' x
}

@test "a message of 2 MiB is edited, and one of 5 MiB is refused while the next is read" {
    with_body_of $((2 << 20)) >large
    (confined cw-mark large) | cw-mark --remove | cmp - large
    { with_body_of $((5 << 20)) && printf '\r\n' && invite id=next; } >huge
    run -2 --separate-stderr confined sip-cat huge
    contains "$stderr" 'over the limit of 4 MiB'
    same "$(header Call-ID <<<"$output")" next
}

with_fields() { invite body= | sed "2r "<(seq -f $'X-%g: 1\r' "$1"); }

@test "4000 header fields pass, and 5000 are refused" {
    with_fields 4000 >many
    sip-cat many | cmp - many
    run -2 confined sip-cat < <(with_fields 5000)
    contains "$output" '4096 header fields'
}

@test "multiparts nested past the limit are not edited" {
    body=leaf type=text/plain
    for depth in {1..40}; do
        body=$(printf -- '--b%d\nContent-Type: %s\n\n%s\n--b%d--' "$depth" "$type" "$body" "$depth")
        type="multipart/mixed;boundary=b$depth"
    done
    run -2 --separate-stderr confined cw-mark < <(invite type="$type" body="$body")
    contains "$stderr" 'nested deeper'
}

@test "too many streams, members or bytes of XML are clear refusals" {
    mapfile -t streams < <(yes audio:- | head -n 65)
    run -2 confined sdp-hold < <(sdp 1 "${streams[@]}")
    contains "$output" 'limit of 64 streams'
    mapfile -t members < <(seq -f --member=sip:%g@example.net 1025)
    run -2 confined fa-fork-plan --pilot sip:b@example.net "${members[@]}" "$EXAMPLES/invite.sip"
    contains "$output" 1024
    same "$(confined fa-fork-plan --pilot sip:b@example.net "${members[@]:1}" "$EXAMPLES/invite.sip" | grep -c ^INVITE)" 1024
    run -2 confined xcap-cw < <(yes '<!-- x -->' | head -c 50000000)
    contains "$output" '4 MiB'
}

# with_content REGEX: a filter criterion on the Subject.
with_content() {
    echo "<InitialFilterCriteria><Priority>0</Priority><TriggerPoint><ConditionTypeCNF>0</ConditionTypeCNF>
        <SPT><Group>0</Group><SIPHeader><Header>Subject</Header><Content>$1</Content></SIPHeader></SPT>
        </TriggerPoint><ApplicationServer><ServerName>sip:as</ServerName></ApplicationServer></InitialFilterCriteria>"
}

@test "a regular expression reads a field of a megabyte once, in little memory" {
    local subject
    subject=$(awk 'BEGIN { srand(1); while (n++ < 1000000) printf "%s", rand() < 0.5 ? "a" : "b" }')
    { invite id=no "Subject: $subject" && invite id=yes "Subject: ${subject:0:999}a${subject:0:40}c"; } >trace
    same "$(confined sip-pick --header 'Subject=a.*c' trace | header Call-ID)" yes
    same "$(confined sip-pick --ifc <(with_content 'a.{40}c') trace | header Call-ID)" yes
}

@test "a criterion's expression is refused past its limit, and the user's own is not" {
    invite "Subject: $(printf 'ab%.0s' {1..1500})" >trace
    same "$(confined sip-pick -c --ifc <(with_content '(ab){1024}') trace)" 1
    for expression in '(ab){1025}' '((a{999}){999}){999}' '(ab)\1'; do
        run -2 confined sip-pick --ifc <(with_content "$expression") trace
        contains "$output" 'not a usable regular expression'
    done
    same "$(sip-pick -c --header 'Subject=^(ab){1500}$' --header 'Subject=(ab)\1' trace)" 1
    run -1 sip-pick --header 'Subject=(a)\1' trace
}

@test "a run that has to forget calls says so and exits 2, and finds no waiting call twice" {
    for kind in unending one-user; do
        run -2 --separate-stderr confined cw-detect -c --memory 2 < <(workload 6000 udp $kind 2>truth)
        same "$output waiting" "$(cut -d ' ' -f 3,4 truth)"
        contains "$stderr" 'calls in progress to stay within 2 MiB'
    done
}

@test "by default 30,000 calls in progress are all remembered, even if they are all to one user" {
    workload 30000 udp one-user >trace 2>/dev/null
    run -0 --separate-stderr cw-detect --busy-at 29999 --json trace
    same "$stderr" ''
    ((${#lines[@]} > 0))
}

@test "memory follows the calls in progress, not the length of the input" {
    [[ -z ${MMTEL_SANITIZED:-} ]] || skip 'the sanitizers need memory of their own'
    peak() { workload "$1" udp 2>/dev/null | command time -f %M sip-calls -q 2>&1; }
    (($(peak 40000) * 10 < $(peak 10000) * 13))
}

@test "a call is forgotten by the trace's clock, and that is said if it had not ended" {
    { answered_call id=first at=0 && invite at=0 | sed '1s/09-21/09-23/'; } >trace
    run -1 cw-detect --busy-at 1 trace
    contains "$output" 'evicted after they fell silent without ending: 1'
}

@test "a ladder keeps to its width with the last character of a block of wide ones" {
    response "486 $(printf '\xed\x9e\xa3%.0s' {1..40})" | sip-flow --width 50 >out
    grep -q $'\xed\x9e\xa3' out
    (($(LC_ALL=C.UTF-8 wc -L <out) <= 50))
}

@test "the limit on header fields is exact" {
    with_fields 4088 >many
    same "$(grep -c ': ' many)" 4096
    sip-cat many | cmp - many
    run -2 sip-cat < <(with_fields 4089)
}

@test "a file, which is read ahead, gives what a pipe gives: messages, notes and warnings in order" {
    workload 300 udp 2>/dev/null | sed '1~97s/^From:/a stray line\r\n&/; 1~50s/^# 2026/# the call\n&/' >part
    { with_body_of 300000 && printf '\r\n' && cat part && with_body_of 70000 && printf '\r\n' && cat part; } >trace
    sip-scrub - <trace >from-file 2>warnings
    sip-scrub - < <(cat trace) 2>piped-warnings | cmp - from-file
    cmp warnings piped-warnings
    same "$(grep -c '^Call-ID:' from-file)" "$(grep -c '^Call-ID:' trace)"
    same "$(grep -c '^# the call' from-file)" "$(grep -c '^# the call' trace)"
    same "$(grep -c 'kept a line that is no header field' warnings)" "$(grep -c '^a stray line' trace)"
    (($(grep -c '^# the call' trace) > 10 && $(grep -c '^a stray line' trace) > 10))
}
