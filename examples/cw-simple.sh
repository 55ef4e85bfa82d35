#!/bin/sh
# A waiting call from start to end, with nothing between the handsets but the server.
# waiting.pcap is this flow, written by sip-cat --to pcap.
. "$(dirname "$0")/nodes.subr"

NETWORK=as
a() { mmtel-ue -t --name UE-A --user "$A" --route AS "$@"; }
c() { mmtel-ue -t --name UE-C --user "$C" --route AS "$@"; }
as() { mmtel-as -t --name AS --route "$B=UE-B" --cw network --notify --timer 30 "$@"; }

a --start 2026-09-21T14:13:20Z --call "$B" </dev/null | net b | b --wait 3 --answer | net a |
    c --wait 17 --call "$B" | net b c |
    b --wait 6 --hold | net a b |
    b --wait 1 --answer | net c |
    c --wait 23 --bye | net b |
    b --wait 2 --resume | net a b |
    a --wait 8 --bye | net b
