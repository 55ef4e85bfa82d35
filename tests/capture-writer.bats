#!/usr/bin/env bats
# sip-cat --to pcap.

load common
load capture

# Gives each message the envelope that comes before its name.
trace() {
    while (($#)); do
        printf '# %s\n' "$1"
        cat "$2"
        echo
        shift 2
    done
}

# A field of each SIP message, provided that tshark finds no fault in any frame.
in_tshark() {
    tshark -r "$1" -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -o tcp.check_checksum:TRUE \
        -o sctp.checksum:CRC-32C -o sctp.reassembly:TRUE -T fields -e "$2" -e _ws.expert.message \
        -Y 'sip || _ws.malformed || _ws.expert.severity >= warning || tcp.analysis.flags' |
        sed 's/\t$//' | paste -sd ' '
}

without_frames() {
    sip-cat --json "$1" | jq -c 'del(.frame)'
}

@test "bytes, times, transports and ends come back, and tshark finds no fault" {
    message_file e 150000
    v4='192.0.2.1:5070 > 192.0.2.2:5060' back='192.0.2.2:5060 > 192.0.2.1:5070'
    v6='[2001:db8::1]:40000 > [2001:db8::2]:8088' back6='[2001:db8::2]:8088 > [2001:db8::1]:40000'
    at=2026-09-21T14:13:20
    trace "$at.000000001Z udp $v4" a "$at.25Z udp $v6" b \
        "$at.3Z tcp $v4" a "$at.4Z tcp $back" b "$at.5Z tcp $v4" e "$at.6Z tcp $v4" c \
        "$at.7Z sctp $v4" a "$at.8Z sctp $back" e "$at.9Z sctp $back" d \
        "$at.91Z ws $v6" a "$at.92Z ws $back6" b "$at.93Z ws $v6" e >in.sip
    sip-cat --to pcap in.sip >out
    yields_quietly out a b a b e c a e d a b e
    diff <(without_frames in.sip) <(without_frames out)
    same "$(in_tshark out sip.Call-ID)" 'a b a b e c a e d a b e'
}

@test "a message too large for a datagram goes over TCP" {
    message e 70000 | sip-cat --to pcap >out
    yields_quietly out <(message e 70000)
    same "$(in_tshark out ip.proto)" 6
}

@test "TLS is written in the clear" {
    trace '- tls 192.0.2.1:40000 > 192.0.2.2:5061' a '- wss 192.0.2.1:40001 > 192.0.2.2:8443' b |
        sip-cat --to pcap >out
    yields_quietly out a b
    same "$(listing out '.transport + .to')" 'tcp192.0.2.2:5061 ws192.0.2.2:8443'
}

@test "a message that a stream could not delimit keeps its bytes" {
    grep -v ^Content-Length a >e
    mkcap eth/ip4/udp/hep,transport=6/@{e,b} | sip-cat --to pcap >out
    yields_quietly out e b
}

@test "an odd start line is believed at the start of a connection" {
    sed 's/^INVITE/REINVITE/' a >e
    mkcap eth/ip4/udp/hep,transport=6/@e | sip-cat --to pcap >out
    yields_quietly out e
}

@test "a name has the same address in every capture, and no two names share one" {
    trace '- - UE-A > AS' a | sip-cat --to pcap >first
    trace '- - other > UE-B' a '- - as > ue-a' b | sip-cat --to pcap >second
    [[ $(listing first .from) =~ ^198\.1[89]\.[0-9.]+:5060$ ]]
    contains "$(listing second '.to + .from')" "$(listing first '.from + .to')"
    for i in {1..1000}; do
        printf '# - - node%d > AS\nBYE sip:b@example.net SIP/2.0\r\nContent-Length: 0\r\n\r\n' "$i"
    done | sip-cat --to pcap >many
    same "$(listing many .from | tr ' ' '\n' | sort -u | wc -l)" 1000
}

@test "bare messages get ends and times, and responses go back" {
    printf 'SIP/2.0 200 OK\r\nCall-ID: a\r\nContent-Length: 0\r\n\r\n' >ok
    cat a ok | sip-cat --to pcap >out
    same "$(listing out '"\(.time) \(.from)"')" \
        '1970-01-01T00:00:00.000000Z 192.0.2.1:5060 1970-01-01T00:00:00.001000Z 192.0.2.2:5060'
}

@test "an IPv4 end is mapped when the other is IPv6" {
    trace '- udp 192.0.2.1 > [2001:db8::2]:5070' a | sip-cat --to pcap >out
    same "$(listing out '.from + .to')" '[::ffff:192.0.2.1]:5060[2001:db8::2]:5070'
}

@test "each capture of the corpus survives the trip through a trace and back" {
    need_corpus
    for capture in "$CORPUS"/captures/*; do
        sip-cat "$capture" | sip-cat --to pcap >out
        diff <(sip-cat "$capture" | sed 's/ frame=[0-9]*//') <(sip-cat out | sed 's/ frame=[0-9]*//')
    done
}
