#!/bin/sh
# TS 24.615 A.2.1: B's handset finds that it is in a call, and says so in its 180.
. "$(dirname "$0")/nodes.subr"

NETWORK='scscf as pcscf' TO_B=P-CSCF,UE-B
pcscf() { proxy P-CSCF; }
as() { mmtel-as -t --name AS --user "$B" --cw terminal --notify --timer 30 "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | # 1
    net |                     # 2-5
    b --progress |            # 6 and 11: a 183, then the 180 with the alert URN
    net c |                   # 7-10 and 12-15; 13a starts T(AS-CW)
    b --wait 5 --hold |       # 11a: B frees its resources
    net a b |
    b --answer | # 16
    net c        # 17-20, and the ACK; 18a stops the timer
