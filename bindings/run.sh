#!/bin/bash
# Does the work of bindings.mk: run.sh TARGET, from the root. STAGE is an installation of the
# library, and OUTPUT the folder for build output.
set -euo pipefail
shopt -s inherit_errexit

target=$1 root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Ends the run if a tool is missing: a failure in CI, and otherwise not.
needs() {
    for tool in "$@"; do
        if ! command -v "$tool" >/dev/null; then
            echo "$target: left out, because $tool is not installed" >&2
            [[ -z ${CI:-} ]] || exit 1
            exit 0
        fi
    done
}

# Prints the first code block of this language in a page of the docs.
block() { awk -v fence='```'"$2" '$0 == fence { on = 1; next } on && /^```/ { exit } on' "$root/docs/$1"; }

# Runs a page's commands in the current folder. They must print what the page says.
follow() {
    block "$1" bash >commands
    bash -eu commands | diff <(block "$1" text) -
    echo "the example of docs/$1 ... ok"
}

set_up_go() {
    needs go gofmt pkg-config
    export PKG_CONFIG_PATH=$STAGE/lib/pkgconfig CGO_ENABLED=1
    # Go's build cache sees this, but neither the header nor what pkg-config says.
    CGO_CPPFLAGS="${CGO_CPPFLAGS:-} -DWSP_STAGED=$(cat "$STAGE"/{include/wsp.h,lib/pkgconfig/*} | cksum | cut -d' ' -f1)"
    export CGO_CPPFLAGS
    cd bindings/go
}

maven() {
    # A run is over before the optimising compiler would pay.
    MAVEN_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${MAVEN_OPTS:-}" \
        mvn --batch-mode --no-transfer-progress --file bindings --also-make "$@"
}

build_jar() {
    # The installed name is a link, which Maven would copy as a link.
    install -D "$STAGE/lib/libwsp.so" "$OUTPUT/java/native/libwsp.so"
    maven -Dwsp.header="$STAGE/include/wsp.h" -Dwsp.output="$OUTPUT/java" "$@"
}

# The example service. Optimising SQLite would take a minute.
go_in_service() { CGO_CFLAGS=-O0 go -C service "$1" -race "${@:2}" ./...; }

# A warning that only a later JDK gives must not stop a user's build.
untested=(-Dmaven.test.skip -Dmaven.compiler.failOnWarning=false)

case $target in
jar) build_jar "${untested[@]}" --projects java package ;;
install-jar) build_jar "${untested[@]}" --projects java install ;;
install-flowable) build_jar "${untested[@]}" install ;;
lint-go)
    set_up_go
    gofmt -d . | diff /dev/null -
    go vet ./...
    go_in_service vet
    ;;
lint-java)
    needs mvn javac
    maven -Dwsp.output="$OUTPUT/java-lint" test-compile checkstyle:check
    ;;
test-go)
    set_up_go
    go test -race -count=1 -timeout=5m ./...
    go_in_service test -count=1 -timeout=5m

    mkdir -p "$work"/{wsp/bindings,program}
    cp -R . "$work/wsp/bindings/go"
    cd "$work/program"
    block go.md go >main.go
    follow go.md
    go build -tags wsp_shared -o with-shared
    [[ $(readelf -d with-shared) == *'[libwsp.so.0]'* ]]
    LD_LIBRARY_PATH=$STAGE/lib ./with-shared | diff <(block go.md text) -
    ;;
test-java)
    needs mvn javac
    build_jar --projects java package

    cp "$OUTPUT"/java/{wsp,jna}.jar "$work"
    cd "$work"
    block java.md java >Example.java
    follow java.md

    mkdir unpacked
    java --enable-native-access=ALL-UNNAMED -Djna.tmpdir=unpacked \
        -cp "wsp.jar:jna.jar:$OUTPUT/java/test-classes" wsp.AbruptExit
    find unpacked -type f | diff /dev/null -
    echo "an abrupt exit leaves no file ... ok"
    ;;
test-flowable)
    needs mvn javac
    build_jar -Dwsp.onlyFlowable package
    ;;
bench-flowable)
    build_jar -Dwsp.onlyFlowable -Dtest=Overhead -Dwsp.patience=3600 -Dwsp.jvm=-Xmx2g package
    ;;
timers)
    mkdir -p "$OUTPUT/timers"
    build_jar -DskipTests --projects java package
    printf '#!/bin/bash\nexec java -cp %q wsp.Timer "$@"\n' "$OUTPUT/java/*:$OUTPUT/java/test-classes" |
        install /dev/stdin "$OUTPUT/timers/java"
    set_up_go
    go build -a -o "$OUTPUT/timers/go" ./internal/timer
    ;;
*)
    echo "$0: there is no target $target" >&2
    exit 2
    ;;
esac
