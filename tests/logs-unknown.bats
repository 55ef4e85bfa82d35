#!/usr/bin/env bats
# What holds for any log, whoever wrote it. Needs jq and tshark.

load common
load text

@test "what is left of a message is never skipped in silence" {
    make_messages
    { lf invite.sip | tr '\n' ' ' && echo && cat ringing.sip; } |
        gives ringing.sip 'line 1: skipped a message that has lost its line ends'
    { lf ringing.sip | tail -n +2 && cat ringing.sip; } |
        gives ringing.sip 'line 5: skipped header fields that follow no start line'
    traced "- udp $A > local" ringing.sip >expected.sip
    {
        printf '<--- SIP read from UDP:%s --->\nBYE sip:ben@example.net SIP/2.0\n[...]\n\n' "$A"
        echo "<--- SIP read from UDP:$A --->" && cat ringing.sip
    } | gives expected.sip 'line 2: skipped a start line that no header fields follow'
}

@test "another kind of capture, and sip-cat's own JSON, are named for what they are" {
    make_messages
    { printf 'snoop\0\0\0\0\0\0\2\n' && cat ringing.sip; } | gives ringing.sip 'editcap converts'
    run -2 sip-cat <(sip-cat --json invite.sip)
    contains "$output" 'leave out --json'
}

@test "an unknown log gives the ends that it states in plain words" {
    expect "$NOON.000000Z udp $A > local" "$NOON.000000Z - local > $B"
    between "2026-09-21 12:00:00 b2b: RECEIVED message from udp:$A:" \
        "2026-09-21 12:00:00 b2b: sending a probe to 192.0.2.7:53\n2026-09-21 12:00:00 b2b: Sent 400 bytes to $B" |
        gives expected.sip
}

# times_of STAMP...: the times that messages get after those stamps.
times_of() {
    local message
    message=$(<ringing.sip)
    for stamp; do printf '%s got:\n%s\n' "$stamp" "$message"; done | sip-cat | sed -n 's/^# \([^ ]*\)000Z.*/\1/p' | xargs
}

@test "dates in the forms that logs have" {
    make_messages
    same "$(times_of '2026/09/21 12:00:00,125' '21.09.2026 12:00:00.125' '21-Sep-2026 12:00:00.125' '9/21/2026 12:00:00.125 PM' \
        '[21/Sep/2026:14:00:00.125 +0200]' 'Mon Sep 21 12:00:00.125 2026' 'INFO 2026-09-21T07:00:00.125-05:00' \
        '<30>Sep 21 12:00:00 host app: 12:00:00.125' '09-21 12:00:00.125  2000  2001 I' 1789992000.125 | tr ' ' '\n' | uniq -c | xargs)" \
        "10 $NOON.125"
    same "$(times_of 'Mar  4 10:00:00' 'Mar  8 09:00:00' 'Dec 31 23:59:59' 'Jan  1 00:00:01' 'Feb 29 00:00:00')" \
        '1970-03-04T10:00:00.000 1970-03-08T09:00:00.000 1970-12-31T23:59:59.000 1971-01-01T00:00:01.000 1972-02-29T00:00:00.000'
    same "$(times_of '30/03/2026 10:00:00' '01/04/2026 10:00:00' 2>&1)" '2026-03-30T10:00:00.000 2026-04-01T10:00:00.000'
    same "$(times_of '01/04/2026 10:00:00' 2>err)" 2026-01-04T10:00:00.000
    contains "$(<err)" 'the date 01/04 can be read both ways'
    same "$(times_of $'2026-09-21 23:59:59 starting\n00:00:01')" 2026-09-22T00:00:01.000
}

@test "syslog's one line, whose last LF is gone" {
    expect "1970-09-21T12:00:00.000000Z udp $A > local" "1970-09-21T12:00:00.000000Z udp $A > local"
    for file in invite.sip ringing.sip; do
        printf 'Sep 21 12:00:00 pbx asterisk[7]: <--- SIP read from UDP:%s --->#012' "$A"
        sed -z 's/\n$//; s/\r/#015/g; s/\n/#012/g' $file && echo
    done | gives expected.sip
}

@test "any field may come first, where the start line has a prefix of its own" {
    typed_ringing | sed '1a X-Tenant: 7\nOrganization: Example' | wire >odd.sip
    traced "$NOON.000000Z - - > -" odd.sip >expected.sip
    lf odd.sip | sed '1s/^/<--- /; s/^/2026-09-21 12:00:00 [sip] /' | gives expected.sip
}

@test "another logger's lines stay out of a message, wherever they fall" {
    make_messages
    traced "- udp $A > local" invite.sip "- udp $A > local" multipart.sip >expected.sip
    local chatter='[2026-09-21 12:00:00] [DEBUG] idle\nDEBUG:phone:idle' banner="<--- SIP read from UDP:$A --->"
    for place in /^INVITE/ /^Via/ /^Content-Length/ /^t=/ '/<ims-cw/'; do
        { echo "$banner" && lf invite.sip && echo "$banner" && lf multipart.sip; } | sed "${place}a $chatter" | gives expected.sip
    done
    { echo "$banner" && lf invite.sip && echo "$banner" && lf multipart.sip; } | sed '/^Call-ID/a poll loop idle' |
        gives expected.sip 'line 7: skipped this line, which is no header field'
}

@test "a header field in capitals is no severity" {
    typed_ringing | sed '/^CSeq/a WARNING: 399 example.net "busy"' | wire >warned.sip
    lf warned.sip | gives warned.sip
}

@test "a logged body that fits its length with LF stays as it is" {
    printf '<a>\n  <b/>\n</a>' >body
    with_body application/dialog-info+xml body >notify.sip
    traced "$NOON.000000Z - - > -" notify.sip >expected.sip
    { printf '2026-09-21 12:00:00 got \n\r' && cat notify.sip && printf '\r\n\n2026-09-21 12:00:01 next\n'; } >log
    gives expected.sip <log
    lf log | gives expected.sip
    { cat notify.sip && echo; } | sed 's/^/2026-09-21 12:00:00 sip: /' | gives expected.sip
}

@test "an unknown log yields its messages and their times" {
    expect "$NOON.250000Z - - > -" "2026-09-21T12:00:01.000000Z - - > -"
    {
        echo '2026-09-21 12:00:00:250 worker 3 got a message:' && lf invite.sip
        echo '2026-09-21 12:00:00:251 worker 3 looks up ben'
        printf 'Sep 21 12:00:01 edge proxy[88]: reply ' && sed -z 's/\r\n/#015#012/g' ringing.sip && echo
    } | gives expected.sip
}

@test "each real log gives its count" {
    need_corpus
    local file count seen=0
    while IFS=$'\t' read -r file count _; do
        sip-cat "$CORPUS/$file" >out.sip 2>/dev/null
        same "$file $(grep -c '^# ' out.sip) $(sip-cat --json out.sip | wc -l)" "$file $count $count"
        properties reread <"$CORPUS/$file"
        same "$file $(sip-cat --stats --json "$CORPUS/$file" 2>/dev/null | jq .start_lines_lost)" "$file 0"
        seen=$((seen + 1))
    done < <(grep '^logs/' "$CORPUS/EXPECTED.tsv")
    same $seen 11
}

@test "each real log of one capture gives the bytes and ends that tshark finds in it" {
    need_corpus
    command -v tshark >/dev/null || skip 'needs tshark'
    tshark -r "$CORPUS/captures/baresip-waiting-hold-sll2.pcap" -Y sip -T fields \
        -e udp.srcport -e udp.dstport -e udp.payload 2>/dev/null >packets
    for log in baresip ngrep-byline sipgrep tcpdump-A; do
        sip-cat "$CORPUS/logs/$log.txt" >out.sip
        same "$(sip-cat --to raw out.sip | od -An -tx1 -v | tr -d ' \n')" "$(cut -f 3 packets | tr -d '\n')"
        same "$(sip-cat --json out.sip | jq -r '[.from, .to | ltrimstr("127.0.0.1:")] | @tsv')" "$(cut -f 1,2 packets)"
    done
}
