#!/bin/sh
# TS 24.615 A.2.2: B lets the waiting call ring until the server's timer ends it.
. "$(dirname "$0")/nodes.subr"

NETWORK='scscf as pcscf' TO_B=P-CSCF,UE-B
pcscf() { proxy P-CSCF; }
as() { mmtel-as -t --name AS --user "$B" --cw terminal --notify --timer 30 "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | # 1
    net |                     # 2-5
    b --progress |            # 6 and 11: a 183, then the 180 with the alert URN
    net c |                   # 7-10 and 12-15; 13a starts T(AS-CW)
    as --wait 30 |            # 14b: it expires; 16 is the CANCEL and 19 the 480
    net b c                   # 17, 18 and 20, and what ends each transaction
