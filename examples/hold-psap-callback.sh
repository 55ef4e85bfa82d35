#!/bin/sh
# What if B tries to hold the emergency centre that has called back? 403 (TS 24.610 4.5.2.4.1).
. "$(dirname "$0")/nodes.subr"

psap() { mmtel-ue -t --name PSAP --user sip:psap@example.org --psap --route S-CSCF "$@"; }
as() { mmtel-as -t --name AS --user "$B" --hold --reject-psap-hold "$@"; }

call psap b "$B" |
    b --wait 5 --hold | net b
