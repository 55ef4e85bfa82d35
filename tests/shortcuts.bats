#!/usr/bin/env bats

load common

@test "the vector code, the fast paths and regular expressions agree with plain code or the C library" {
    run -0 shortcuts
    [[ $output =~ ^[0-9]{6,}\ comparisons,\ 0\ differences$ ]]
}
