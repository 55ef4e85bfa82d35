#!/bin/sh
# TS 24.610 A.1.3: as A.1.2, and the server lowers the bandwidth in the answer.
. "$(dirname "$0")/nodes.subr"

hold_network
as() { mmtel-as -t --name AS --user "$A" --hold --announce --lower-bandwidth "$@"; }

call a b "$B" --video |
    a --wait 10 --hold | # 1
    net |                # 2-7
    b |                  # 8
    pcscf_b | scscf |    # 9, 10
    as |                 # 11, 12: b=AS:0, with b=RS and b=RR so that RTCP goes on
    scscf | pcscf_a |    # 13, 14
    a |                  # 15
    net                  # 16-20
