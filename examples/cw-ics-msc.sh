#!/bin/sh
# TS 24.292 A.6.3.2: a waiting call to a CS handset, for which the MSC Server speaks SIP.
. "$(dirname "$0")/nodes.subr"

NETWORK='scscf as scc_as'
scscf() { proxy S-CSCF --visit AS --visit SCC-AS --route "$B=MSC-Server"; }
scc_as() { proxy SCC-AS; }
as() { mmtel-as -t --name AS --user "$B" --cw network --notify "$@"; }
msc() { mmtel-ue -t --name MSC-Server --user "$B" "$@"; }

call a msc "$B" |             # 1a
    c --wait 10 --call "$B" | # 1b
    scscf |                   # 4
    as |                      # 6, 7: the CW body goes in
    scscf |                   # 10
    scc_as |                  # 12
    scscf |                   # 13
    msc |                     # 16, 17: the 180 with the alert URN
    net c                     # 18-22
