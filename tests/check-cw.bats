#!/usr/bin/env bats
# mmtel-check: what the AS and the UE do with a waiting call (TS 24.615 4.5.5).

load common
load check

GRUU='sip:b@example.net;gr=urn:uuid:1'
HISTORY="History-Info: <sip:b@example.net>;index=1, <$GRUU>;index=1.1;rc=1"
CAUSE_408='Reason: SIP;cause=408'
CAUSE_19='Reason: Q.850;cause=19'

before_as() { hop C AS; }

# The AS is a proxy, or a B2BUA with a Call-ID of its own.
after_as() {
    if [[ -n ${b2bua:-} ]]; then
        hop AS B call-2 "${1:-}"
    else
        hop AS B '' "${1:-}" C
    fi
}

offered() {
    before_as && invite "$(sdp C 1 sendrecv)"
    after_as "${retarget:-}" && invite "$(marked)" "$@"
}

rung() { offered && respond 180 "$1" && before_as && respond 180 "$1"; }
rung_afar() { offered && respond 180 'Record-Route: <sip:p.example.net;lr>' "$1"; }

@test "a marked INVITE rings with the URN" {
    trips cw-urn-missing B rung '' "$URN"
    b2bua=yes trips cw-urn-missing B rung '' "$URN"
    trips cw-urn-unseen B rung_afar '' "$URN"
}

to_gruu() { retarget=$GRUU offered "$1"; }

after_gruu_call() {
    hop AS B active && invite
    respond 200 "Contact: <$GRUU>"
    retarget=$1 offered "$HISTORY"
}

@test "the GRUU and its history" {
    trips cw-gruu-history AS to_gruu '' "$HISTORY"
    trips cw-gruu-history AS to_gruu "${HISTORY%;rc=1}" "$HISTORY"
    trips cw-gruu-history AS to_gruu "History-Info: ${HISTORY#*,}" "$HISTORY"
    trips cw-gruu-target AS after_gruu_call sip:b@example.net "$GRUU"
}

# The waiting call is offered before or after the user gives a GRUU, in a 200 or in a re-INVITE.
waits() { [[ $1 != "$2" ]] || offered; }
gruu_in_answer() {
    hop AS B active && invite && respond 180
    waits before "$1"
    hop AS B active && respond 200 "Contact: <$GRUU>"
    waits after "$1"
}
gruu_in_reinvite() {
    hop AS B active && invite && respond 200
    waits before "$1"
    hop AS B active && request B INVITE 7 "Contact: <$GRUU>" && reply 200
    waits after "$1"
}

@test "a server is not blamed for a GRUU that it had yet to be given" {
    trips cw-gruu-target AS gruu_in_answer after before
    trips cw-gruu-target AS gruu_in_reinvite after before
    printf '%s\n' 'node A mmtel-ue --user sip:a@example.net' 'node B mmtel-ue --user sip:b@example.net --gruu' \
        'node C mmtel-ue --user sip:c@example.net' 'node AS mmtel-as --user sip:b@example.net --cw network --notify' \
        'A call B' 'C call B' 'B answer' 'wait 10' 'B answer' | mmtel-run >played.sip
    same "$(cw-detect -c played.sip): $(blamed <played.sip)" '1: '
    # The GRUU of a call that the user is still making is not that of an active call.
    printf '%s\n' 'node A mmtel-ue --user sip:a@example.net' 'node B mmtel-ue --user sip:b@example.net --gruu' \
        'node C mmtel-ue --user sip:c@example.net' 'node AS mmtel-as --user sip:b@example.net --cw network --notify' \
        'B call A' 'wait 5' 'C call B' 'wait 5' 'A answer' 'wait 5' 'B answer' | mmtel-run >played.sip
    same "$(cw-detect -c played.sip): $(blamed <played.sip)" '1: '
}

refused() { offered && respond 415 && before_as && respond "$1"; }
refused_alone() { offered && respond "$1"; }

@test "415 becomes 486, and is explained by the body" {
    trips cw-415-not-486 AS refused 415 486 --ignore body-refused
    b2bua=yes trips cw-415-not-486 AS refused 500 486 --ignore body-refused
    trips body-refused B refused_alone 415 486
    contains "$(mmtel-check bad.sip)" 'application/vnd.3gpp.cw+xml (optional)'
}

# expiry SECONDS CANCEL-REASON STATUS REASON
expiry() {
    rung "$URN"
    pause $(($1 - 2))
    after_as && cancel "$2"
    before_as && respond "$3" "$4"
}

cancelled_with() { expiry 60 "$1" 480 "$CAUSE_19"; }
refused_with() { expiry 60 "$CAUSE_408" "${1% *}" "Reason: Q.850;cause=${1#* }"; }
expired_after() { expiry "$1" "$CAUSE_408" 480 "$CAUSE_19"; }
expiring() { offered "Expires: $1"; }
expiring_alone() { after_as && invite "$(marked)" "Expires: $1"; }
cancelled_alone() { expiring_alone 40 && respond 180 "$URN" && pause 39 && cancel "$1"; }

@test "the causes on expiry" {
    trips cw-expiry-cancel AS cancelled_with '' "$CAUSE_408"
    b2bua=yes trips cw-expiry-cancel AS cancelled_with 'Reason: SIP;cause=480' "$CAUSE_408"
    trips cw-expiry-response AS refused_with '480 18' '480 19'
    b2bua=yes trips cw-expiry-response AS refused_with '408 19' '480 19'
    trips cw-expiry-doubtful AS cancelled_alone '' "$CAUSE_408"
    same "$(expiry 60 '' 480 '' | blamed)" $'AS cw-expiry-cancel\nAS cw-expiry-response'
}

@test "the range of the timer" {
    trips cw-timer-range AS expired_after 29 30
    trips cw-timer-range AS expired_after 121 120
    trips cw-timer-range AS expiring 20 30
    trips cw-timer-doubtful AS expiring_alone 180 120
}

@test "the caller's CANCEL, the UE's timer and forwarding on no reply are no expiry" {
    {
        rung "$URN" && cancel
        after_as && cancel && respond 487
        before_as && respond 487
    } >gives-up
    { rung "$URN" && after_as && respond 480 && before_as && respond 480; } >ue-timer
    {
        rung "$URN" && after_as && cancel "$CAUSE_408" && respond 487
        hop AS D '' 'sip:d@example.net;cause=408' C && invite && respond 480
        before_as && respond 480
    } >forwarded
    for trace in gives-up ue-timer forwarded; do
        same "$(blamed <$trace)" ''
    done
}

passes_urn() { offered && respond 180 "$URN" && before_as && respond 180 "$1"; }
passes_body() { before_as && invite "$(marked)" && after_as && invite "$1"; }

@test "an indication that enters a node and does not come out" {
    trips cw-indication-lost AS passes_urn '' "$URN"
    b2bua=yes trips cw-indication-lost AS passes_urn '' "$URN"
    b2bua=yes trips cw-indication-lost AS passes_body "$(sdp C 1 sendrecv)" "$(marked)"
}

again() { hop AS B call-3 && invite "$(sdp C 1 sendrecv)"; }
busy() { before_as && respond 486; }
after_415() { offered && respond 415 && "$1"; }
other_device() { HISTORY=${HISTORY/uuid:1/uuid:$1} after_gruu_call "${GRUU%1}$1"; }

@test "a marked INVITE is not tried again after 415, nor sent to another device" {
    b2bua=yes trips cw-415-not-486 AS after_415 again busy --ignore body-refused
    trips cw-gruu-target AS other_device 2 1
}

# T(AS-CW) ends a call that waits on two devices; the second CANCEL has this Reason.
forked_expiry() {
    offered && respond 180 "$URN"
    hop AS B2 '' 'sip:b@example.net;x' C && tagged b2 && invite "$(marked)" && respond 180 "$URN"
    before_as && respond 180 "$URN" && pause 40
    after_as && cancel "$CAUSE_408"
    hop AS B2 '' 'sip:b@example.net;x' C && cancel "$1"
    before_as && respond 480 "$CAUSE_19"
}

@test "every CANCEL of a forked call that times out has the cause" {
    trips cw-expiry-cancel AS forked_expiry '' "$CAUSE_408"
}

# A server that serves SESSION-CASE gives up after 20 s, with no cause.
gives_up() {
    before_as && invite "P-Served-User: <sip:x@example.net>;sescase=$1"
    after_as && invite && respond 180 "$URN" && before_as && respond 180 "$URN" && pause 20
    after_as && cancel "$CAUSE_408" && before_as && respond 480 "$CAUSE_19"
}

# The active call ends, or goes on, between the marked INVITE and a 180 with no URN.
rings_after() {
    hop AS B active && invite && respond 200 && request AS ACK 1
    offered && hop AS B active && request B "$1" 2 && after_as && respond 180
}

@test "the rules are for the called user's server, and for as long as the call waits" {
    trips cw-timer-range AS gives_up term orig
    trips cw-urn-missing B rings_after INFO BYE
}
