#!/bin/sh
# TS 24.610 A.2.1: A resumes a call that it holds.
. "$(dirname "$0")/nodes.subr"

hold_network
as() { mmtel-as -t --name AS --user "$A" --hold "$@"; }

call a b "$B" --video | a --wait 10 --hold | net a b |
    a --wait 10 --resume | # 1: the re-INVITE offers sendrecv
    net |
    b | # the 200 answers sendrecv
    net |
    a | # ACK
    net
