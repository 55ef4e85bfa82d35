#!/usr/bin/env bats
# The shape of the source tree.

load common

# The folders of lib/, in the order of the README's map.
layers() {
    # shellcheck disable=SC2016 # backquotes of Markdown
    sed -n 's/^| `\([a-z]*\)\/` .*/\1/p' "$ROOT/README.md"
}

@test "the top level is the one that was promised" {
    cd "$ROOT"
    same "$(printf '%s\n' * | grep -vx build | LC_ALL=C sort | xargs)" 'Makefile README.md cmd completions examples lib man tests'
}

@test "the README's map has every folder of lib/, and each includes only those above it" {
    same "$(layers | sort | xargs)" "$(cd "$ROOT/lib" && echo *)"
    allowed=''
    for layer in $(layers); do
        allowed+="|$layer"
        same "$(grep -rH '^#include "' "$ROOT/lib/$layer" | grep -vE "\"(${allowed#|})/")" ''
    done
}

# uses PATTERN OBJECT...: the functions of the C library with such a name that the objects call.
uses() {
    readelf -sW "${@:2}" | awk '$7 == "UND" { print $8 }' | grep -xE "(__)?($1)(64)?(_chk|_2|_unlocked)?" | sort -u | xargs
}

@test "only cli/ prints, exits or opens anything, and nothing opens a socket" {
    local prints='v?[fd]?printf|f?puts|f?putc|putchar|perror|v?(err|warn)x?|error|syslog|std(in|out|err)'
    local exits='_?exit|_Exit|quick_exit'
    local opens='(f|fd|fre|gz|shm_)?open(at|dir)?|creat|mk[ods]*temps?|tmpfile|memfd_create|pipe2?|dup[23]?'
    local touches='p?(read|write)v?|unlink(at)?|remove|rename(at)?|mkdir(at)?|xml(Read|Parse|Save)File'
    local pattern="$prints|$exits|$opens|$touches"
    for name in exit fdopen mkstemp open stderr; do
        contains "$(uses "$pattern" "$BUILD"/obj/lib/cli/{,file/}*.o)" "$name"
    done
    for layer in $(layers | grep -vx cli); do
        mapfile -t objects < <(find "$ROOT/lib/$layer" -name '*.c' -printf "$BUILD/obj/lib/$layer/%P\n")
        same "$layer: $(uses "$pattern" "${objects[@]/%.c/.o}")" "$layer: "
    done
    same "$(uses 'socket(pair)?|connect|getaddrinfo|gethostbyname|system|popen' "$BUILD/libmmtel.a")" ''
}

# These folders run on both threads of trace/read_ahead.c, so a new variable there may be a race. The
# known ones are set before the second thread starts, or under pthread_once(). No reader has a schema.
@test "the readers have no shared variables but the known ones" {
    [[ -z ${MMTEL_SANITIZED:-} ]] || skip 'the sanitizers add variables of their own'
    cd "$ROOT/lib"
    mapfile -t objects < <(find base sip xml capture text trace call service -name '*.c' -printf "$BUILD/obj/lib/%p\n")
    same "$(nm -A -f sysv "${objects[@]/%.c/.o}" | grep -E 'OBJECT.*\|\.(bss|data)' | grep -v '\.ro' |
        sed 's/:.*//; s,.*/,,' | sort -u | xargs)" 'fatal.o hash.o header.o libcrypto.o libxml2.o schema.o'
}

@test "a library is loaded in one place, and only by input that needs it" {
    same "$(nm -uA "$BUILD/libmmtel.a" | awk -F : '/ dlopen$/ { print $2 }')" load.o
    LD_DEBUG=files sip-cat "$EXAMPLES/waiting.pcap" 2>loaded >/dev/null
    contains "$(<loaded)" file=libpopt
    lacks "$(<loaded)" file=libxml2
    lacks "$(<loaded)" file=libcrypto
    : >libxml2.so.2
    : >libxml2.so.16
    LD_LIBRARY_PATH=$PWD run -2 xcap-cw --validate "$EXAMPLES/simservs.xml"
    contains "$output" "xcap-cw: $PWD/libxml2.so."
}

@test "all headers of lib/ compile together, so no two declare one name" {
    find "$ROOT/lib" -name '*.h' -printf '#include "%P"\n' | sort >all.c
    read -ra libraries < <(pkg-config --cflags libxml-2.0 | sed 's/-I/-isystem /g')
    cc -std=c11 -D_GNU_SOURCE -I "$ROOT/lib" "${libraries[@]}" -Wredundant-decls -Werror -fsyntax-only all.c
}

@test "every function that the library exports is used" {
    nm "$BUILD/libmmtel.a" | awk 'NF == 3 && $2 == "T" { print $3 }' | sort -u >defined
    nm -u "$BUILD/libmmtel.a" "$BUILD"/obj/cmd/*.o | awk 'NF == 2 { print $2 }' | sort -u >used
    [[ -s defined ]]
    same "$(comm -23 defined used | xargs)" ''
}
