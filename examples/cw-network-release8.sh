#!/bin/sh
# TS 24.615 A.1 as Release 8 had it: the indication is an application/3gpp-ims+xml body.
. "$(dirname "$0")/nodes.subr"

as() { mmtel-as -t --name AS --user "$B" --cw network --release8 --notify "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | # 1
    net |                     # 2-4; 2a puts the body in
    b |                       # 5, 6
    net c |                   # 7-10
    b --wait 5 --hold |       # 6a
    net a b |
    b --answer | # 11
    net c        # 12-15, and the ACK
