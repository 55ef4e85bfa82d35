#!/bin/sh
# What if both sides hold? Media flows again only when both have resumed (RFC 6337 5.3).
. "$(dirname "$0")/nodes.subr"

as() { mmtel-as -t --name AS --hold "$@"; }

call a b "$B" |
    a --wait 5 --hold | net a b |   # sendonly, answered recvonly
    b --wait 5 --hold | net a b |   # inactive, answered inactive
    a --wait 5 --resume | net a b | # recvonly, answered sendonly: B still holds
    b --wait 5 --resume | net a b   # sendrecv, answered sendrecv
