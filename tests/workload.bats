#!/usr/bin/env bats
# The benchmark's generator uses none of the library, so its counts are an outside check of ours.

load common

@test "through a chain of B2BUAs, the commands count what the generator wrote" {
    workload 60 udp b2bua >trace 2>truth
    contains "$(<truth)" '6 waiting 66 calls 12 holds 6 forks'
    same "$(sip-pick -c trace) messages $(cw-detect -c trace) waiting $(sip-calls -c trace) calls \
$(sdp-hold --list trace | cut -f 4 | grep -cx hold) holds $(fa-fork-plan --list trace | wc -l) forks" "$(<truth)"
    # A plain call has four legs, and each of the two other phones of a group adds two.
    same "$(sip-calls --json trace | jq -sc 'map(.call_ids | length) | group_by(.) | map([.[0], length])')" '[[4,60],[8,6]]'
    run -0 mmtel-check trace
    same "$output" ''
}

@test "busy traffic gives the same rows in the same order on every run" {
    workload 400 udp b2bua >trace 2>/dev/null
    sip-calls trace >first
    same "$(wc -l <first)" 440
    for _ in 1 2 3; do
        sip-calls trace | cmp - first
    done
}
