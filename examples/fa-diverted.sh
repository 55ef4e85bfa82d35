#!/bin/sh
# What if no member answers? The pilot's own forwarding on no reply applies (TS 24.239 4.6.7.3).
. "$(dirname "$0")/nodes.subr"

fa_network
here=$(dirname "$0")
as() { fa-fork-plan -t --name AS --group "$here/group.xml" --simservs "$PILOT=$here/no-reply.xml" "$@"; }
voicemail() { mmtel-ue -t --name Voicemail "$@"; }

ue1 --call "$PILOT" </dev/null | net ue2 ue3 |
    as --wait 15 | # CANCEL to both, 181 to the caller, and an INVITE to the new target
    net ue2 ue3 voicemail |
    voicemail --answer | net ue1
