#!/usr/bin/env bats

load common

@test "the vector code and the fast paths agree with the plain code" {
    run -0 shortcuts
    [[ $output =~ ^[0-9]{6,}\ comparisons,\ 0\ differences$ ]]
}
