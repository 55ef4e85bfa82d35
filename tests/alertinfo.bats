#!/usr/bin/env bats

load common
load messages

ringing() {
    response '180 Ringing' "$@"
}

# choose SIGNALS-FILE URN...
choose() {
    local urns=("${@:2}")
    urns=("${urns[@]/#/Alert-Info: <urn:alert:}")
    invite "${urns[@]/%/>}" | alertinfo --select "$1"
}

@test "every value is listed with its parts, across folded and repeated fields" {
    ringing 'Alert-Info: <http://example.net/a,b>;x="c,d",' ' <urn:alert:service:recall:hold>' 'ALERT-INFO:<urn:alert:jkl@example:a1>' >message
    run -0 jq -c '[.value,.valid,.category,.indication]' < <(alertinfo --json message)
    same "$output" '["<http://example.net/a,b>;x=\"c,d\"",true,null,null]
["<urn:alert:service:recall:hold>",true,"service","recall:hold"]
["<urn:alert:jkl@example:a1>",true,"jkl@example","a1"]'
    run -1 alertinfo < <(ringing)
}

@test "values outside the grammar are listed as invalid, with a warning" {
    for value in 'Ring Answer' Bellcore-dr1 http://example.net/ring.wav 'info=alert-external;x-line-id=0' \
        '<urn:alert:service>' '<urn:alert:service:-x>' '<urn:alert:a@b@c:d>' '<urn:alert:source:internal> junk'; do
        run -0 --separate-stderr alertinfo --json < <(ringing "Alert-Info: $value")
        same "$(jq -c '[.value,.valid]' <<<"$output")" "[\"$value\",false]"
        contains "$stderr" 'outside the grammar'
    done
}

@test "a bad value costs neither itself nor the fields after it" {
    ringing 'Alert-Info: Ring Answer' 'Subject: kept' | alertinfo --add call-waiting --fix 2>/dev/null |
        cmp - <(ringing 'Alert-Info: Ring Answer' "$URN" 'Subject: kept')
}

@test "call-waiting goes into the 180 of an INVITE only, and never twice" {
    others() { invite && response '183 Progress' && response '200 OK' && ringing cseq='2 OPTIONS'; }
    { others && ringing; } | alertinfo --add call-waiting | alertinfo --add urn:alert:service:call-waiting | cmp - <(others && ringing "$URN")
}

@test "other values go where RFC 7462 4.1 allows, and --on overrides" {
    { invite && response '100 Trying' && response '183 Progress' && response '200 OK'; } >trace
    where() { alertinfo "$@" trace | tr -d '\r' | awk '/SIP\/2.0( |$)/ && !/^Via/ { start = $2 } /^Alert-Info/ { print start }' | xargs; }
    same "$(where --add Source:Internal)" 'sip:b@example.net 183'
    same "$(where --add call-waiting --on 183)" 183
    same "$(where --add http://example.net/ring.wav --on INVITE)" sip:b@example.net
}

@test "--remove leaves the other values of the field as they were" {
    w='<urn:alert:service:call-waiting>'
    for case in "$w, <a:1>,<a:2>|<a:1>,<a:2>" "<a:1> , $w,<a:2>|<a:1>,<a:2>" "<a:1>;p=1, $w, $w|<a:1>;p=1" "$w,$w, <a:1>|<a:1>"; do
        ringing "Alert-Info: ${case%|*}" | alertinfo --remove call-waiting | cmp - <(ringing "Alert-Info: ${case#*|}")
    done
    ringing "$URN" | alertinfo --remove service:call-waiting | cmp - <(ringing)
    ringing "$URN" 'Alert-Info: junk' | alertinfo --remove all | cmp - <(ringing)
}

@test "--fix supplies brackets and corrects the misprint" {
    ringing 'Alert-Info: urn:alert:source:friend;p=1, <urn:service:call-waiting>, http://example.net/r' | alertinfo --fix |
        cmp - <(ringing 'Alert-Info: <urn:alert:source:friend>;p=1, <urn:alert:service:call-waiting>, <http://example.net/r>')
}

@test "a value cannot add a header line" {
    for value in $'http://example.net/\r\nX: 1' $'source:internal\nX: 1' 'http://example.net/>, <x:y' waiting; do
        run -2 --separate-stderr alertinfo --add "$value" "$EXAMPLES/invite.sip"
        same "$output" ''
    done
}

@test "--select gives the results of RFC 7462 12.2" {
    printf '%s\n' 'plain' 'ext source:external' 'int source:internal' 'low priority:low' 'high priority:high' >a
    { cat a && printf '%s\n' 'ext-high source:external priority:high' 'ext-low source:external priority:low' 'int-high source:internal priority:high'; } >b
    grep -v source a >c
    same "$(choose a source:internal)" int
    same "$(choose b source:internal)" int
    same "$(choose b source:external priority:low)" ext-low
    same "$(choose b source:internal priority:low)" int
    same "$(choose b priority:low source:internal)" low # 12.2.4 misprints this; see RFC 8433
    same "$(choose c priority:low) $(choose c priority:high) $(choose c priority:normal) $(choose c)" 'low high plain plain'
}

@test "--select keeps an earlier URN against a later one, and cuts back what it cannot render (11.1)" {
    printf '%s\n' '# signals' 'int source:internal' 'ext source:external' 'recall service:recall' 'held service:recall:hold' >signals
    same "$(choose signals source:internal source:external)" int
    same "$(choose signals service:recall:transfer)" recall
    same "$(choose signals service:recall:hold:x@example)" held
    same "$(choose signals duration:long SOURCE:External)" ext
    same "$(choose signals service:recalled)" default
    echo 'bad nonsense' >>signals
    run -2 choose signals
    contains "$output" 'signals: line 6'
}

@test "--add says so when no message is one for the value" {
    echo 'INVITE sip:b@example.net SIP/2.0
CSeq: 1 INVITE' | wire >request.sip
    alertinfo --add call-waiting request.sip 2>err | cmp - request.sip
    contains "$(<err)" 'nothing added: call-waiting goes into a 180'
    alertinfo --add call-waiting --on 183 request.sip 2>err | cmp - request.sip
    contains "$(<err)" 'matches --on'
    alertinfo --add source:internal request.sip | alertinfo --add source:internal 2>err >/dev/null
    same "$(<err)" ''
}

@test "--select reads a file whose lines end in CR alone" {
    printf '# signals\rplain\rinside source:internal\r' >signals
    same "$(printf '%s\n' 'SIP/2.0 180 Ringing' 'CSeq: 1 INVITE' 'Alert-Info: <urn:alert:source:internal>' |
        alertinfo --select signals)" inside
}
