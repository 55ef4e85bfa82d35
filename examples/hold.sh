#!/bin/sh
# TS 24.610 A.1.1: A holds a video call.
. "$(dirname "$0")/nodes.subr"

hold_network
as() { mmtel-as -t --name AS --user "$A" --hold "$@"; }

call a b "$B" --video |
    a --wait 10 --hold | # 1: the re-INVITE offers sendonly
    net |
    b | # the 200 answers recvonly
    net |
    a | # ACK
    net
