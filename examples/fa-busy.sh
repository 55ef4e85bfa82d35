#!/bin/sh
# What if the two handsets are one person's, and one is busy? So is the group (TS 24.239 4.5.5.2).
. "$(dirname "$0")/nodes.subr"

fa_network
as() { fa-fork-plan -t --name AS --pilot "$PILOT" --member "$USER2" --member "$USER3" --type single-user "$@"; }

ue1 --call "$PILOT" </dev/null | net |
    ue2 | net |                  # 180
    ue3 --busy --max-waiting 0 | # 486
    net ue1 ue2                  # CANCEL to UE-2, and 486 to the caller
