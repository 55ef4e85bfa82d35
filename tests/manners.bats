#!/usr/bin/env bats
# What all commands have in common.

load common
load messages

COMMANDS=(alertinfo cw-detect cw-mark fa-fork-plan mmtel-as mmtel-check mmtel-run mmtel-ue sdp-hold sip-calls sip-cat sip-flow sip-pick sip-scrub xcap-cw)
mapfile -t SIP_READERS < <(printf '%s\n' "${COMMANDS[@]}" | grep -vxe mmtel-run -e xcap-cw)

# Runs a command with what it cannot do without.
call() {
    if [[ $1 == fa-fork-plan ]]; then
        "$@" --pilot sip:b@example.net --member sip:m@example.net
    else
        "$@"
    fi
}

options_of() {
    "$1" --help | sed -nE 's/^  (-., |    )--([a-z0-9-]+).*/\2/p'
}

on_terminal() {
    script -qec "$1" /dev/null </dev/null | tr -d '\r'
}

@test "there are these commands and no others" {
    same "$(cd "$ROOT/cmd" && echo *)" "${COMMANDS[*]/%/.c}"
}

@test "--help shows an example, --version the version, and an unknown option is a short error" {
    for command in "${COMMANDS[@]}"; do
        run -0 --separate-stderr "$command" --help
        contains "$output" "Usage: $command"
        contains "$(grep -A 1 ^Example <<<"$output")" "$command"
        run -0 "$command" --version
        [[ $output =~ ^$command\ \(mmtel-tools\)\ [0-9]+\.[0-9]+ ]]
        run -2 --separate-stderr "$command" --no-such-option
        same "$output$stderr" "$command: --no-such-option: unknown option"$'\n'"Try '$command --help'."
    done
}

@test "every option is in the manual and in all three completions" {
    for command in "${COMMANDS[@]}"; do
        manual=$(mandoc -T ascii -O width=1000 "$ROOT/man/$command.1" | sed 's/.\x08//g')
        zsh_part=$(sed -n "/^$command)/,/;;/p" "$ROOT/completions/_mmtel-tools")
        bash_part=$(grep "^    $command) " "$ROOT/completions/mmtel-tools.bash")
        fish_part=$(grep "^complete -c $command " "$ROOT/completions/mmtel-tools.fish")
        mapfile -t options < <(options_of "$command")
        ((${#options[@]} > 3))
        for option in "${options[@]}"; do
            echo "$command --$option"
            [[ $option == help || $option == version || $manual =~ --${option}[^a-z-] ]]
            [[ $zsh_part =~ --${option}[=\[] ]]
            [[ $bash_part =~ --${option}[\ \'] ]]
            [[ $fish_part =~ -c\ $command(\ -s\ .)?\ -l\ $option\  ]]
        done
    done
}

@test "the completions are up to date" {
    "$ROOT/completions/generate" "$BUILD/bin" .
    diff -r -x generate . "$ROOT/completions"
}

@test "bash, fish and zsh complete options and their values" {
    # shellcheck source=/dev/null
    source "$ROOT/completions/mmtel-tools.bash"
    offers() {
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _mmtel_tools "$1" || true
        echo "${COMPREPLY[*]}"
    }
    same "$(offers cw-detect --bu)|$(offers sip-flow --format '')|$(offers mmtel-as --cw = t)" '--busy-at|text svg html mermaid plantuml|terminal'
    run -0 env HOME="$PWD" fish -c "source '$ROOT/completions/mmtel-tools.fish'; complete -C 'xcap-cw --service fa-d'"
    same "${output%%$'\t'*}" fa-default
    # shellcheck disable=SC2016 # for zsh
    run -0 zsh -c '_arguments() { print -l -- "$@" }; service=sip-cat; source "$0"' "$ROOT/completions/_mmtel-tools"
    contains "$output" ':to:(trace raw json pcap sipp)'
}

@test "empty input is no error, and a missing file is named" {
    for command in "${COMMANDS[@]}"; do
        run --separate-stderr call "$command" </dev/null
        ((status < 2))
        same "$stderr" ''
        run -2 --separate-stderr call "$command" missing.pcap
        same "$stderr" "$command: missing.pcap: No such file or directory"
    done
}

@test "input of the wrong kind is trouble, with a word on what to do" {
    for command in "${SIP_READERS[@]}"; do
        run -2 --separate-stderr call "$command" "$EXAMPLES/simservs.xml"
        contains "$stderr" 'this is XML, not SIP; xcap-cw'
        run -2 --separate-stderr call "$command" <<<'Dear support, my phone is broken.'
        contains "$stderr" '(standard input): no SIP message found'
    done
    run -2 cw-mark "$EXAMPLES/offer.sdp"
    contains "$output" sdp-hold
}

@test "every command that reads SIP reads a gzipped capture from a pipe as it does the trace" {
    sip-cat "$EXAMPLES/waiting.pcap" >trace
    for command in "${SIP_READERS[@]}"; do
        same "$(gzip <"$EXAMPLES/waiting.pcap" | call "$command" 2>/dev/null | cksum)" "$(call "$command" trace 2>/dev/null | cksum)"
    done
}

@test "a failed write is exit 2, and a closed pipe is quiet" {
    for command in 'sip-cat' 'cw-detect' 'sdp-hold --list' 'sip-flow' 'mmtel-ue -t' 'cw-mark --help'; do
        run -2 bash -c "$command <'$EXAMPLES/waiting.pcap' >/dev/full"
        contains "$output" 'cannot write to standard output'
    done
    workload 200 udp >trace 2>/dev/null
    run -2 bash -c 'sip-scrub trace >/dev/full'
    same "$output" 'sip-scrub: cannot write to standard output: No space left on device'
    run -0 bash -c "trap '' PIPE; sip-cat trace | head -c 1"
    same "$output" '#'
}

@test "on a terminal a command says what it waits for, aligns its report and shows controls" {
    for command in cw-detect sdp-hold xcap-cw; do
        contains "$(on_terminal "$command" || true)" "$command: waiting for"
    done
    run -0 on_terminal "sdp-hold --list '$EXAMPLES/waiting.pcap'"
    heading=${lines[0]%%EVENT*} row=${lines[1]%%hold*}
    same "${lines[0]::7} ${#heading}" "CALL-ID ${#row}"
    invite $'Subject: \e]0;title\a' >hostile
    contains "$(on_terminal 'sip-cat hostile')" 'Subject: \x1b]0;title\x07'
}

@test "on a terminal many findings end with a count by rule and node" {
    for id in {1..10}; do invite at="$id" id="$id" 'Expires: soon'; done >trace
    run -1 mmtel-check trace
    lacks "$output" 'by rule and node'
    rule=$(cut -f 4 <<<"${lines[0]}")
    run on_terminal 'mmtel-check trace'
    same "$(tail -n 2 <<<"$output" | xargs)" "10 findings, by rule and node: 10 error $rule UE-C"
}

@test "a slow read of a file shows progress on a terminal, and never in a pipe" {
    workload 300 udp >trace 2>/dev/null
    contains "$(on_terminal 'sip-cat trace | { sleep 1; cat >/dev/null; }')" 'sip-cat: read '
    contains "$(on_terminal 'sip-scrub trace | { sleep 1; cat >/dev/null; }')" 'sip-scrub: read '
    same "$({ sip-cat trace | { sleep 1 && cat >/dev/null; }; } 2>&1)" ''
}
