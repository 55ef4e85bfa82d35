#!/bin/sh
# What if B's handset cannot read a multipart body? Its 415 reaches C as 486 (TS 24.615 4.5.5.2.2).
. "$(dirname "$0")/nodes.subr"

as() { mmtel-as -t --name AS --user "$B" --cw network "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | net |
    b --no-multipart | # 415
    net c              # 486
