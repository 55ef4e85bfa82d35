#!/bin/sh
# TS 24.292 A.6.3.1: a waiting call to an ICS handset, through the SCC AS.
# Here C is in the active call and A makes the waiting one. The CS bearer is not shown.
. "$(dirname "$0")/nodes.subr"

NETWORK='scscf as scc_as'
scscf() { proxy S-CSCF --visit AS --visit SCC-AS --route "$B=UE-B"; }
scc_as() { proxy SCC-AS; }
as() { mmtel-as -t --name AS --user "$B" --cw network --notify "$@"; }

call c b "$B" |               # 1
    a --wait 10 --call "$B" | # 2
    scscf |                   # 3
    as |                      # 4, 5: the CW body goes in
    scscf |                   # 6
    scc_as |                  # 7, 8
    scscf |                   # 9
    b |                       # 10: the 180 with the alert URN
    net a |                   # 11, 13-16
    b --wait 5 --hold |       # 12
    net c b
