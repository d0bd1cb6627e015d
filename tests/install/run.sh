#!/bin/bash
# Installs the library, and uses only the installed files from a folder outside the checkout, as
# the docs tell a user to. `make test-install` runs it.
set -euo pipefail
shopt -s inherit_errexit

root=$PWD
cargo=${CARGO:-cargo}
target=${CARGO_TARGET_DIR:-$root/target}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix
strict=(-std=c99 -pedantic -Wall -Wextra -Werror)
export ASAN_OPTIONS=detect_leaks=1 PKG_CONFIG_PATH=$prefix/lib/pkgconfig

# Prints the first code block of this language in a page of the docs.
block() {
    awk -v fence='```'"$2" '$0 == fence { on = 1; next } on && /^```/ { exit } on' "$root/docs/$1"
}

# Runs a program, which must print what the page says.
prints_as_in() { "${@:2}" | diff <(block "$1" text) -; }

needs_shared_library() { [[ $(readelf -d "$1") == *'[libwsp.so.0]'* ]]; }

checksums() (
    cd "$root"
    find . \( -name .git -o -name target -o -path "./${target#"$root"/}" \) -prune \
        -o -type f -print0 | sort -z | xargs -0 cksum
)

solves() {
    printf '#Steps: 1\n#Users: 1\n#Constraints: 0\n' | "$1" solve - |
        diff <(printf 'sat\ns1: u1\n') -
}

# Names every folder, so that none set by the caller is touched.
make_in_prefix() {
    make -C "$root" "$1" DESTDIR="$2" PREFIX="$prefix" BINDIR="$prefix/bin" \
        INCLUDEDIR="$prefix/include" LIBDIR="$prefix/lib" "${@:3}"
}

# Builds the example of docs/c.md with CMake: cmake_links SEARCH_PREFIX TARGET COMMANDS...
cmake_links() {
    block c.md c >main.c
    printf '%s\n' 'cmake_minimum_required(VERSION 3.16)' 'project(example C)' "${@:3}" \
        'add_executable(main main.c)' "target_link_libraries(main PRIVATE $2)" >CMakeLists.txt
    rm -rf build
    cmake -B build -DCMAKE_PREFIX_PATH="$1"
    cmake --build build
    prints_as_in c.md build/main
}

installs_under_destdir() {
    make_in_prefix install "$work/dest dir"
    test ! -e "$prefix"
    mv "$work/dest dir$prefix" "$prefix"
    solves "$prefix/bin/wsp"
    [[ "wsp $(pkg-config --modversion wsp)" == "$("$prefix/bin/wsp" --version)" ]]
}

exports_only_wsp_symbols() {
    nm -DP --defined-only "$prefix/lib/libwsp.so" | cut -d' ' -f1 | sort >shared
    nm -gPA --defined-only "$prefix/lib/libwsp.a" | cut -d' ' -f2 | sort >static
    grep -qx wsp_version shared
    grep '^wsp_' shared | diff shared -
    diff shared static
}

links_c_through_pkg_config() {
    block c.md c >main.c
    block install.md bash | bash -eu
    needs_shared_library with-shared
    LD_LIBRARY_PATH=$prefix/lib prints_as_in c.md ./with-shared
    prints_as_in c.md ./with-archive
    prints_as_in c.md ./all-static
}

runs_c_under_address_sanitizer() {
    local flags
    read -ra flags < <(pkg-config --cflags --libs wsp)
    block c.md c >main.c
    for source in main.c "$root"/c-examples/*.c; do
        cc "${strict[@]}" -fsanitize=address -pthread "$source" "${flags[@]}" -o example
        LD_LIBRARY_PATH=$prefix/lib ./example
    done
}

links_cpp_through_cmake() {
    block cpp.md cpp >main.cpp
    cp "$root/tests/install/wrapper_test.cpp" .
    block install.md cmake | cat - "$root/tests/install/sanitized.cmake" >CMakeLists.txt
    cmake -B build -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build build
    needs_shared_library build/main
    prints_as_in cpp.md build/main
    build/wrapper_test
}

links_the_archive_through_pkg_config_in_cmake() {
    cmake_links "$prefix" PkgConfig::WSP 'find_package(PkgConfig REQUIRED)' \
        'pkg_check_modules(WSP REQUIRED IMPORTED_TARGET wsp-static)'
    [[ $(readelf -d build/main) != *libwsp* ]]
}

pkg_config_follows_the_prefix() {
    local package flags
    for package in wsp wsp-static; do
        flags=$(pkg-config --define-variable=prefix=/moved --cflags --libs "$package")
        [[ $flags == *-I/moved/include*-L/moved/lib* && $flags != *"$prefix"* ]]
    done
    # A folder outside the prefix stays where it is.
    make_in_prefix install "$PWD" INCLUDEDIR="$prefix-headers"
    flags=$(pkg-config --define-variable=prefix=/moved --cflags "$PWD$prefix/lib/pkgconfig/wsp.pc")
    [[ $flags == "-I$prefix-headers"* ]]
}

cmake_finds_the_headers_past_symbolic_links() {
    local prefix=$PWD/linked find='find_package(wsp REQUIRED)'
    mkdir -p linked disk/lib alias
    ln -s "$PWD/disk/lib" linked/lib
    make_in_prefix install ""
    cmake_links "$prefix" wsp::static "$find"
    cmake_links "$PWD/disk" wsp::static "$find"
    mv linked moved
    cmake_links "$PWD/moved" wsp::static "$find"
    # As /lib leads to /usr/lib.
    mv moved/include disk
    ln -s ../disk/lib alias/lib
    cmake_links "$PWD/alias" wsp::static "$find"
}

links_beside_another_rust_library() {
    local flags
    read -ra flags < <(pkg-config --cflags --libs wsp-static)
    # With LTO the other archive has its runtime in the same object as its own code.
    for lto in off fat; do
        rustc --edition 2024 --crate-type staticlib -C lto=$lto -o other.a \
            "$root/tests/install/other_library.rs"
        cc "${strict[@]}" "$root/tests/install/two_libraries.c" "${flags[@]}" other.a -o ours-first
        cc "${strict[@]}" "$root/tests/install/two_libraries.c" other.a "${flags[@]}" -o ours-last
        ./ours-first
        ./ours-last
    done
}

# No call makes wsp panic, so the other library stands in for it.
can_catch_a_panic_in_the_installed_archive() {
    rustc --edition 2024 --crate-name wsp --crate-type staticlib,cdylib \
        "$root/tests/install/other_library.rs"
    touch wsp
    "$root/packaging/collect.sh" . other
    cc "$root/tests/install/two_libraries.c" -I"$prefix/include" {other,"$prefix/lib"}/libwsp.a \
        -lpthread -ldl -lm
    ./a.out
}

uninstalls() {
    make_in_prefix uninstall ""
    find "$prefix" ! -type d | diff /dev/null -
}

# These builds prove only that nothing is missing, so they go unoptimised. They get a folder of
# their own, since Cargo names every build of a cdylib alike.
quick=("CARGO_TARGET_DIR=$target/packaging" CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_OPT_LEVEL=0
    CARGO_PROFILE_DEV_DEBUG=false)

quick_cargo() { env "${quick[@]}" "$cargo" "$@"; }

installs_the_build_for_a_named_target() {
    local triple
    triple=$(rustc --print host-tuple)
    CARGO_BUILD_TARGET=$triple make_in_prefix install "$PWD" PROFILE=dev BUILD_FLAGS= "${quick[@]}"
    cmp "$PWD$prefix/bin/wsp" "$target/packaging/$triple/debug/wsp"
    cmp "$PWD$prefix/lib/libwsp.so" "$target/packaging/$triple/debug/libwsp.so"
}

installs_from_the_package() {
    local version
    version=$("$cargo" pkgid --manifest-path "$root/Cargo.toml" | sed 's/.*[#@]//')
    quick_cargo package --manifest-path "$root/Cargo.toml" --locked --allow-dirty --no-verify
    tar -xf "$target/packaging/package/wsp-$version.crate"
    quick_cargo install --debug --locked --root . --path "wsp-$version"
    solves bin/wsp
}

# The repository is a snapshot, so that uncommitted changes are tested too.
installs_from_git() {
    git init --quiet repository
    git -C "$root" ls-files -z --cached --others --exclude-standard |
        tar -C "$root" --null --files-from - --ignore-failed-read -c | tar -C repository -x
    git -C repository add --all
    git -C repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
        commit --quiet --no-verify --message Snapshot
    quick_cargo install --debug --locked --root . --git "file://$PWD/repository" wsp
    solves bin/wsp
}

leaves_the_source_tree_unchanged() { checksums | diff "$work/checksums" -; }

checksums >"$work/checksums"
passed=0 failed=0
for check in installs_under_destdir exports_only_wsp_symbols links_c_through_pkg_config \
    runs_c_under_address_sanitizer links_cpp_through_cmake \
    links_the_archive_through_pkg_config_in_cmake pkg_config_follows_the_prefix \
    cmake_finds_the_headers_past_symbolic_links links_beside_another_rust_library \
    can_catch_a_panic_in_the_installed_archive uninstalls installs_the_build_for_a_named_target \
    installs_from_the_package installs_from_git leaves_the_source_tree_unchanged; do
    mkdir "$work/$check"
    # Under `if` or `||`, the shell would ignore the failures inside a check.
    set +e
    (
        set -e
        cd "$work/$check"
        "$check"
    ) >"$work/log" 2>&1
    status=$?
    set -e
    if ((status == 0)); then
        echo "$check ... ok"
        passed=$((passed + 1))
    else
        echo "$check ... FAILED"
        cat "$work/log"
        failed=$((failed + 1))
    fi
done
echo "install: $passed passed, $failed failed"
((failed == 0))
