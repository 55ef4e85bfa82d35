#!/bin/sh
# TS 24.610 A.1.2: A holds, and A's server plays an announcement to B.
. "$(dirname "$0")/nodes.subr"

hold_network
as() { mmtel-as -t --name AS --user "$A" --hold --announce "$@"; }

call a b "$B" --video |
    a --wait 10 --hold | # 1
    pcscf_a | scscf |    # 2, 3
    as |                 # 4, 5: the server puts its own address into the offer
    scscf | pcscf_b |    # 6, 7
    b |                  # 8
    net |                # 9-14
    a |                  # 15
    net                  # 16-20
