#!/bin/sh
# TS 24.239 A.3.2: a call to the pilot rings UE-3 and UE-2, and UE-2 answers.
. "$(dirname "$0")/nodes.subr"

fa_network
as() { fa-fork-plan -t --name AS --pilot "$PILOT" --member "$USER3" --member "$USER2" "$@"; }

ue1 --call "$PILOT" </dev/null | # 1
    net |                        # 2-4, 17, 18: both members at once
    ue3 --reliable |             # 5: a reliable 180 with its answer
    net ue3 ue1 |                # 6-16: PRACK on that leg, and the caller's own 180 and PRACK
    ue2 --reliable |             # 19
    net ue2 |                    # 20-24
    ue2 --wait 5 --answer |      # 25
    net ue3 |                    # 26-36: CANCEL to UE-3, and the 200 with UE-2's answer
    ue1 |                        # 37
    net                          # 38-40
