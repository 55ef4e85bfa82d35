#!/bin/sh
# What if C hangs up while waiting? B's handset stops its indication (TS 24.615 4.5.5.3.4).
. "$(dirname "$0")/nodes.subr"

as() { mmtel-as -t --name AS --user "$B" --cw terminal --notify "$@"; }

call a b "$B" |
    c --wait 10 --call "$B" | net b c |
    c --wait 8 --cancel | net b c
