#!/usr/bin/env bats
# mmtel-check: its options and output, its manual, and traces that must pass. Needs jq.

load common
load check

# Writes the trace of a built-in flow, once for all tests, and names the file.
flow() {
    local file=$BATS_FILE_TMPDIR/$1.sip
    [[ -s $file ]] || mmtel-run "$1" >"$file"
    echo "$file"
}

errors() {
    { mmtel-check "$@" || [[ $? == 1 ]]; } | awk -F'\t' '$3 == "error"'
}

@test "every rule has a trace that trips it, and a twin that does not" {
    same "$(sed -nE 's/^ +([a-z0-9]+=(yes|'"'[^']*'"'|"[^"]*") )?trips ([a-z0-9-]+) .*/\3/p' \
        "$ROOT"/tests/check-*.bats | sort -u)" "$(mmtel-check --rules | cut -f1 | sort)"
}

@test "mmtel-conformance(7) lists the rules as --rules does, and names no other" {
    local page=$ROOT/man/mmtel-conformance.7
    sed -nE '/^\.Sh RULES/,/^\.El/{/^\.It/{N;s/^\.It Cm (\S+) No \((\w+), (.*)\)\n(.*)\.$/\1\t\2\t\3\t\4/p}}' \
        "$page" >listed
    diff -i listed <(mmtel-check --rules)
    sed -nE '/^\.Sh RULES/q;s/^\.Cm ([a-z0-9]+-\S+).*/\1/p' "$page" | grep -vx fa-specific | sort -u >named
    same "$(cut -f1 listed | sort | comm -13 - named)" ''
    same "$(awk -F'\t' '$3 ~ /^TS/ { print $1 }' listed | sort | comm -23 - named)" ''
}

@test "--rules --json has each rule's name, severity and clause" {
    same "$(mmtel-check --rules --json | jq -r '[.rule, .severity, .clause, .description] | @tsv')" \
        "$(mmtel-check --rules)"
    same "$(mmtel-check --rules | cut -f3 | grep -cvE '^(TS [0-9]{2}\.[0-9]{3}|RFC [0-9]+) [0-9.]+$')" 0
}

@test "a finding gives its place, sender, rule, clause and call" {
    run -1 mmtel-check "$EXAMPLES/faulty.sip"
    same "$(cut -f1-5 <<<"$output")" $'line 21\tUE-B\terror\tanswer-direction\tRFC 3264 6.1'
    sip-cat --to pcap "$EXAMPLES/faulty.sip" >faulty.pcap
    run -1 mmtel-check --json faulty.pcap
    same "$(jq -c '[.frame, .line, .call_id, .severity]' <<<"$output")" '[2,null,"faulty@192.0.2.1","error"]'
}

@test "--ignore drops a rule's findings and their status; an unknown rule is trouble" {
    run -0 mmtel-check --ignore sip-via --ignore answer-direction "$EXAMPLES/faulty.sip"
    same "$output" ''
    run -2 mmtel-check --ignore nonesuch "$EXAMPLES/faulty.sip"
    contains "$output" "'nonesuch' is not a rule"
}

@test "--annotate puts one line of visible text after the message, once" {
    hop A B
    {
        invite $'Alert-Info: \aring\n on' 'Content-Length: (...)'
        echo '# a note'
        respond 200 "$URN"
    } >trace
    run -1 mmtel-check --annotate trace
    mmtel-check --annotate trace >once || true
    mmtel-check --annotate once >twice || true
    cmp once twice
    same "$(grep -aE '^(# [a-z]|SIP/)' once | cut -d' ' -f2,3)" \
        $'warning: alert-info:\nerror: sip-content-length:\na note\n200 Text\r\nerror: cw-urn-place:'
    contains "$(grep -a '^# warning' once)" "'\\x07ring'; expected a URI in angle brackets; the phone may play its ordinary tone (RFC 3261 20.4)"
    cmp <(grep -avE '^# (error|warning): ' once) <(sip-cat trace)
}

@test "a fault is told once for all hops, copies and Call-IDs, and a later one is still found" {
    local bad='Supported: a; b'
    {
        hop A P && invite "$bad" && invite "$bad"
        hop P AS '' '' A && invite "$bad"
        hop AS Q call-2 && invite "$bad"
        hop Q B call-2 '' AS && invite "$bad" 'Expires: never'
    } >trace
    same "$(blamed <trace)" $'A sip-token-list\nQ sip-number'
}

@test "a response is not blamed for the From that it copies" {
    hop A B
    { invite && respond 180; } | sed 's/^From: /&Doe, J /' >trace
    same "$(blamed <trace)" 'A sip-address'
}

@test "the annex flows give no finding" {
    for name in cw-network cw-network-release8 cw-terminal cw-timer-expiry cw-ics-gm cw-ics-msc \
        hold hold-announcement hold-bandwidth resume resume-announcement fa; do
        run -0 mmtel-check "$(flow $name)"
        same "$name $output" "$name "
    done
}

# Writes, into the current directory, a trace that is cut off, joined late, or short of one
# message, at every fifth message; each of its directions alone; and the whole of it bare.
write_partial_traces() {
    awk '/^# [^ ]+ [^ ]+ [^ ]+ > / { way[++n] = $4 "-" $6; envelope[n] = $0; next }
         { text[n] = text[n] $0 "\n" }
         function put(i, file) { printf "%s\n%s", envelope[i], text[i] >file }
         END {
             for (cut = 2; cut < n; cut += 5)
                 for (i = 1; i <= n; i++) {
                     put(i, (i < cut ? "head-" : "tail-") cut)
                     if (i != cut) put(i, "without-" cut)
                 }
             for (i = 1; i <= n; i++) { put(i, "way-" way[i]); printf "%s", text[i] >"bare" }
         }' "$1"
}

@test "no part of a good flow gives an error" {
    for name in cw-timer-expiry resume-announcement fa; do
        mkdir "$name"
        (cd "$name" && write_partial_traces "$(flow $name)")
        for part in "$name"/*; do
            echo "$part"
            mmtel-check "$part" >findings
            lacks "$(<findings)" $'\terror\t'
        done
    done
}

@test "real captures give the findings that their packets bear out" {
    need_corpus
    while read -r name expected; do
        mmtel-check --json "$CORPUS/captures/$name" >found 2>/dev/null || [[ $? == 1 ]]
        same "$name $(jq -j '"\(.frame):\(.rule) "' found)" "$name ${expected:+$expected }"
    done <<'END'
baresip-waiting-hold-sll2.pcap
ims-open5gs-fork-call.pcapng
ims-open5gs-plain-register.pcapng
ims-open5gs-volte-call.pcapng 44:sip-identity
ims-open5gs-ipsec-call.pcapng 32:sip-identity 176:sdp-origin 254:sdp-origin
fork-ipv6-fragments.pcap 12:sdp-version-minor 22:sdp-version
ipip-tcp.pcap 4:sip-max-forwards
tcp-retransmissions.pcap
udp-missing-fragment.pcap
udp-sll-sipp.pcap
END
}

@test "a busy hour gives no finding" {
    need_corpus
    command -v python3 >/dev/null || skip "needs python3 to make the capture"
    python3 "$SHARED/tools/busy-hour.py" --users 200 busy.pcap
    run -0 mmtel-check busy.pcap
    same "$output" ''
}
