#!/usr/bin/env bats
# The server for Communication Hold: TS 24.610 4.5.2.4 and 4.6.6.

load common
load messages
load roles

connection() {
    grep '^c=' | tr -d '\r' | xargs
}

keys() {
    header Resource-Share | sed 's/.*rules="\([^"]*\)".*/\1/'
}

# A holds, up to the answer that the server passes on to A.
a_holds() {
    a --hold "$@" | as | b | as
}

@test "a hold of a PSAP callback is refused with 403, by policy and for the callee only" {
    a --psap --call "$B" </dev/null | as | b --answer | as | a | as >trace
    same "$(b --hold <trace | added as --reject-psap-hold | hops)" 'AS>UE-B 403'
    same "$(b --hold --update <trace | added as --reject-psap-hold | hops)" 'AS>UE-B 403'
    same "$(b --hold <trace | added as --hold | starts)" INVITE
    same "$(a --hold <trace | added as --reject-psap-hold | starts)" INVITE
    same "$(b --bye <trace | added as --reject-psap-hold | starts)" BYE
    same "$(b_in_a_call | b --hold | added as --reject-psap-hold | starts)" INVITE
}

@test "the bandwidth of a held stream is lowered in the answer, and its version kept" {
    SERVICE=(--lower-bandwidth)
    a --call "$B" --video </dev/null | as | b --answer | as | a | as | a_holds --stream video >trace
    same "$(nth -1 <trace | grep -E '^[mb]=' | cut -d ' ' -f 1 | xargs)" 'm=audio b=AS:41 m=video b=AS:0 b=RS:800 b=RR:800'
    same "$(nth -1 <trace | grep ^o=)" "$(nth -2 <trace | grep ^o=)"
    same "$(grep -c b=AS:0 trace)" 1
    lacks "$(a <trace | as | a --resume | as | b | as | nth -1)" b=AS:0
}

@test "an inactive answer is lowered too, but not a first answer or one to another user" {
    SERVICE=(--lower-bandwidth)
    b_in_a_call | a_holds | a | as | b --hold --update | as | a | as | nth -1 >answer
    same "$(directions <answer) $(grep -c b=AS:0 answer)" 'inactive 1'
    lacks "$(invite body="$(sdp 1 audio:inactive)" | as | b --answer | as)" b=AS:0
    SERVICE=(--lower-bandwidth --user "$B")
    lacks "$(b_in_a_call | a_holds)" b=AS:0
}

@test "an announcement puts the server in the media path until the resume" {
    SERVICE=(--hold --announce)
    b_in_a_call | a_holds >trace
    own=$(nth -3 <trace | connection)
    [[ $own != "$(nth -4 <trace | connection)" && $own != "$(nth -2 <trace | connection)" ]]
    same "$(nth -1 <trace | connection) $(nth -3 <trace | directions)" "$own sendonly"
    a <trace | as | a --resume | as | b | as >resumed
    same "$(nth -3 <resumed | sed '1,/^$/d')" "$(nth -4 <resumed | sed '1,/^$/d')"
    same "$(nth -1 <resumed | connection)" "$(nth -2 <trace | connection)"
}

@test "an announcement on one stream leaves the other's address alone" {
    SERVICE=(--hold --announce)
    a --call "$B" --video </dev/null | as | b --answer | as | a | as | a --hold --stream video | as >trace
    same "$(nth -1 <trace | sed '1,/^$/d; /^m=video/,$d')" "$(nth -2 <trace | sed '1,/^$/d; /^m=video/,$d')"
    contains "$(nth -1 <trace | grep -A 1 ^m=video)" 'c=IN IP4'
}

@test "there is no announcement without the option, or towards a conference (4.6.6)" {
    unchanged() { same "$(nth -1 <"$1" | connection)" "$(nth -2 <"$1" | connection)"; }
    SERVICE=(--hold)
    b_in_a_call | a --hold | as >plain
    unchanged plain
    SERVICE=(--hold --announce)
    b_in_a_call --focus | a --hold | as >conference
    unchanged conference
}

@test "a held call's key is shared with a new call, and renewed on resume" {
    SERVICE=(--resource-share --user sip:a@example.net)
    b_in_a_call | a_holds | a | as | a --call sip:c@example.net --video | as | c --answer | as | a | as |
        a --resume | as | b | as >trace
    mapfile -t rules < <(keys <trace)
    same "${#rules[@]}" 3
    [[ ${rules[0]} == *::UL-DL && ${rules[1]} == "${rules[0]},"*::UL-DL && ${rules[1]#*,} != "${rules[0]}" ]]
    lacks "${rules[1]}" "${rules[2]}"
    same "$(header Resource-Share <trace | sed 's/;rules.*;/ /' | xargs)" "$(printf 'media-sharing;session-initiator timestamp=%d\n' 1 2 3 | xargs)"
}

@test "a call that is not held shares no key" {
    SERVICE=(--resource-share --user sip:a@example.net)
    same "$(b_in_a_call | a --call sip:c@example.net | as | c --answer | as | keys | sort -u | wc -l)" 2
}

@test "a hold takes the key of the call that is alerting" {
    SERVICE=(--resource-share --user "$B")
    second_call | b | as | b --hold | as | a | as >trace
    mapfile -t rules < <(keys <trace)
    same "${rules[2]}" "${rules[1]}"
    [[ ${rules[0]} != "${rules[1]}" ]]
    contains "$(nth -1 <trace | header Resource-Share)" session-receiver
}

@test "an emergency call gets no Resource-Share" {
    SERVICE=(--resource-share --route urn:service:sos=PSAP)
    b_in_a_call | a_holds | a | as >trace
    a --call urn:service:sos <trace | as | mmtel-ue -t --name PSAP --answer | as >emergency
    same "$(hops <emergency | tail -n 1)" 'AS>UE-A 200'
    same "$(keys <emergency)" "$(keys <trace)"
}

@test "an announcement keeps to the address family of the call" {
    invite to="$TAGGED" body="$(sdp 2 audio:sendonly | sed 's/IP4 192.0.2.1/IP6 2001:db8::1/')" >hold
    contains "$(mmtel-as --hold --announce hold)" 'c=IN IP6 2001:2::'
}
