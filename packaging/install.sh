#!/bin/bash
# install.sh install|uninstall DIST DESTDIR PREFIX BINDIR INCLUDEDIR LIBDIR, run from the root.
set -euo pipefail
action=$1 dist=$2 destdir=$3
# A shell leaves the tilde of `PREFIX=~/.local` alone, and pkg-config needs absolute paths.
absolute() { realpath --canonicalize-missing --no-symlinks "${1/#\~\//$HOME/}/"; }
prefix=$(absolute "$4") bindir=$(absolute "$5") includedir=$(absolute "$6") libdir=$(absolute "$7")

version=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml | head -n 1)
# build.rs gives the library this name.
soname=libwsp.so.0

# put MODE SOURCE TARGET, where the mode "link" makes a symbolic link.
put() {
    local target=$destdir$3
    if [[ $action == uninstall ]]; then
        rm -f "$target"
    elif [[ $1 == link ]]; then
        ln -sfn "$2" "$target"
    else
        install -D -m "$1" "$2" "$target"
    fi
}

# Prints a folder for a .pc file. One inside the prefix moves with it.
pc_folder() {
    local folder=$1
    [[ $folder/ != "${prefix%/}"/* ]] || folder="\${prefix}${folder#"${prefix%/}"}"
    printf '%s\n' "${folder// /\\ }"
}

# Prints a template of this folder with its @NAMES@ filled in.
filled() {
    [[ $action == install ]] || return 0
    local text libraries include_from_lib elf_class pc_prefix=${prefix%/}
    text=$(<"packaging/$1.in")
    libraries=$(<"$dist/system-libraries")
    include_from_lib=$(realpath -ms --relative-to="$libdir" "$includedir")
    # 1 for a 32-bit library and 2 for a 64-bit one, whatever this machine is.
    elf_class=$(od -An -tu1 -j4 -N1 "$dist/libwsp.so")
    text=${text//@PC_PREFIX@/"${pc_prefix// /\\ }"}
    text=${text//@PC_INCLUDEDIR@/"$(pc_folder "$includedir")"}
    text=${text//@PC_LIBDIR@/"$(pc_folder "$libdir")"}
    text=${text//@INCLUDEDIR@/"$includedir"}
    text=${text//@INCLUDE_FROM_LIB@/"$include_from_lib"}
    text=${text//@SYSTEM_LIBRARIES@/"$libraries"}
    text=${text//@POINTER_BYTES@/$((elf_class * 4))}
    text=${text//@SONAME@/$soname}
    printf '%s\n' "${text//@VERSION@/$version}"
}

put 755 "$dist/wsp" "$bindir/wsp"
for file in include/wsp.h include/wsp.hpp include/wsp/*.hpp; do
    put 644 "$file" "$includedir/${file#include/}"
done
put 644 "$dist/libwsp.a" "$libdir/libwsp.a"
put link libwsp.a "$libdir/libwsp-static.a"
put 755 "$dist/libwsp.so" "$libdir/libwsp.so.$version"
put link "libwsp.so.$version" "$libdir/$soname"
put link "$soname" "$libdir/libwsp.so"
for file in pkgconfig/wsp.pc pkgconfig/wsp-static.pc cmake/wsp/wsp-config{,-version}.cmake; do
    filled "${file##*/}" | put 644 /dev/stdin "$libdir/$file"
done

if [[ $action == uninstall ]]; then
    for folder in "$destdir$libdir/cmake/wsp" "$destdir$includedir/wsp"; do
        [[ ! -d $folder ]] || rmdir --ignore-fail-on-non-empty "$folder"
    done
else
    echo "Installed wsp $version in $destdir$prefix. In a system folder, run ldconfig next."
fi
