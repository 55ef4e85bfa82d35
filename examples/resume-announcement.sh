#!/bin/sh
# TS 24.610 A.2.2: A resumes, and A's server ends the announcement.
. "$(dirname "$0")/nodes.subr"

hold_network
as() { mmtel-as -t --name AS --user "$A" --hold --announce "$@"; }

call a b "$B" --video | a --wait 10 --hold | net a b |
    a --wait 10 --resume | # 1
    pcscf_a | scscf |      # 2, 3
    as |                   # 4, 5: the offer goes on with A's own address
    scscf | pcscf_b |      # 6, 7
    b |                    # 8
    net |                  # 9-14
    a |                    # 15
    net                    # 16-20
