#!/usr/bin/env bats
# Installing, from a tarball and a package. Nothing is installed on the system itself.

load common

setup() {
    [[ -z ${MMTEL_SANITIZED:-} ]] || skip 'packaging does not depend on the sanitizers'
    unset MAKEFLAGS MAKELEVEL MFLAGS
    cd "$BATS_TEST_TMPDIR" || return
}

# works PREFIX: the installed commands, examples and manual need nothing else.
works() {
    local path=$1/bin:/usr/bin:/bin
    same "$(PATH=$path "$1/share/mmtel-tools/examples/cw-pipeline.sh" | "$1/bin/cw-detect" | cut -f 7)" answered
    "$1/bin/mmtel-run" "$1/share/mmtel-tools/examples/flows/fa-diverted.flow" | cmp - <("$1/bin/mmtel-run" fa-diverted)
    local commands=("$ROOT"/cmd/*.c) pages=("$ROOT"/man/*)
    same "$(find "$1/bin" -type f | wc -l) $(find "$1/share/man" -type f | wc -l)" "${#commands[@]} ${#pages[@]}"
    same "$(find "$1/share/bash-completion" "$1/share/fish" "$1/share/zsh" -type f -size +0 | wc -l)" $((2 * ${#commands[@]} + 1))
    "$1/bin/xcap-cw" --validate "$1/share/mmtel-tools/examples/simservs.xml"
}

@test "the tarball has every source, builds without git, installs under PREFIX and DESTDIR, and uninstalls" {
    make -s -C "$ROOT" dist BUILD="$PWD"
    tar -xf mmtel-tools-*.tar.gz
    rm mmtel-tools-*.tar.gz
    same "$(diff -rq -x .git -x .gitignore -x .gitattributes -x build "$ROOT" mmtel-tools-*)" ''
    # The sources are thus those that were just compiled, so only the commands are compiled again.
    mkdir -p "$(echo mmtel-tools-*)/build/obj"
    cp -Rp "$BUILD/obj/lib" mmtel-tools-*/build/obj
    make -s -j 2 -C mmtel-tools-* install CFLAGS=-O0 LDFLAGS=-Wl,-S,-rpath,/given PREFIX=/opt/mmtel DESTDIR="$PWD/staged here"
    contains "$(readelf -d "staged here/opt/mmtel/bin/cw-mark")" '[/given]'
    cp -R "staged here/opt/mmtel" moved
    make -s -C mmtel-tools-* uninstall PREFIX=/opt/mmtel DESTDIR="$PWD/staged here"
    same "$(find "staged here" ! -type d)" ''
    rm -rf mmtel-tools-*
    works "$PWD/moved"
}

@test "the package depends on the four libraries, and apt would install it" {
    command -v dpkg-shlibdeps >/dev/null || skip 'needs dpkg-dev'
    # Make knows which headers an object needs only under the path that the object was built by.
    DPKG_DEB_COMPRESSOR_TYPE=none make -s -C "$ROOT" deb BUILD="${BUILD#"$ROOT"/}"
    package=$(echo "$BUILD"/mmtel-tools_*.deb)
    same "$(dpkg-deb -f "$package" Depends | tr , '\n' | awk '{ print $1 }' | xargs)" 'libc6 libpopt0 libssl3 libxml2 zlib1g'
    contains "$(apt-get --simulate --reinstall install "$package")" 'Inst mmtel-tools'
    dpkg-deb -x "$package" root
    works "$PWD/root/usr"
}
