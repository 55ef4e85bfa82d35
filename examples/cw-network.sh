#!/bin/sh
# TS 24.615 A.1: the network finds that B is in a call, and marks C's INVITE as a waiting one.
. "$(dirname "$0")/nodes.subr"

as() { mmtel-as -t --name AS --user "$B" --cw network --notify "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | # 1
    scscf |                   # 2
    as |                      # 2a, 3: the CW body goes in
    scscf |                   # 4
    b |                       # 5, 6: B is shown the waiting call, and rings
    net c |                   # 7-10; 8a adds the alert URN if it is missing
    b --wait 5 --hold |       # 6a: B frees its resources
    net a b |
    b --answer | # 11
    net c        # 12-15, and the ACK
