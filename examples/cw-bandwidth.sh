#!/bin/sh
# What if the server sees no reason to mark the call, but B's handset lacks the bandwidth?
# Its 486 with Warning 370 makes the server offer the call again, marked (TS 24.615 4.5.5.2.2).
. "$(dirname "$0")/nodes.subr"

as() { mmtel-as -t --name AS --user "$B" --cw network --busy-at 2 --notify "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | net |
    b --no-bandwidth |           # 486 with Warning 370
    net |                        # the second offer
    b --no-bandwidth | net c |   # 180
    b --wait 5 --bye | net a b | # B ends the first call
    b --answer | net c
