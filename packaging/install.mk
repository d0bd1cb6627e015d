# Building for installation, installing, and testing the installed files. See docs/install.md.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
# The Cargo profile to install: release or dev.
PROFILE ?= release
# Further flags for `cargo build`.
BUILD_FLAGS ?=

# An installation inside the build folder, for the tests of the bindings.
STAGE := $(abspath $(CARGO_TARGET_DIR))/stage

# Cargo gives a named target a folder of its own.
platform_dir := $(CARGO_TARGET_DIR)$(addprefix /,$(CARGO_BUILD_TARGET))
dist := $(platform_dir)/dist/$(PROFILE)
cargo_output := $(platform_dir)/$(patsubst dev,debug,$(PROFILE))
install_script = packaging/install.sh $(1) "$(dist)" "$(DESTDIR)" "$(PREFIX)" "$(BINDIR)" \
	"$(INCLUDEDIR)" "$(LIBDIR)"

.PHONY: all dist install uninstall stage header test-install

all: dist

dist: $(dist)/libwsp.a

# A file target, so that `sudo make install` after `make` needs no Rust toolchain.
$(dist)/libwsp.a: Cargo.toml Cargo.lock build.rs packaging/collect.sh $(shell find src -type f)
	$(CARGO) build --locked --profile $(PROFILE) $(BUILD_FLAGS) --target-dir "$(CARGO_TARGET_DIR)"
	packaging/collect.sh "$(cargo_output)" "$(dist)"

install: dist
	$(call install_script,install)

uninstall:
	$(call install_script,uninstall)

stage: dist
	$(MAKE) install DESTDIR= PREFIX="$(STAGE)" BINDIR="$(STAGE)/bin" \
		INCLUDEDIR="$(STAGE)/include" LIBDIR="$(STAGE)/lib"

# Rewrites include/wsp.h, and adds what is new to the ABI record.
header:
	WSP_UPDATE=1 $(CARGO) test --test ffi header::

test-install:
	CARGO="$(CARGO)" CARGO_TARGET_DIR="$(abspath $(CARGO_TARGET_DIR))" PROFILE="$(PROFILE)" \
		tests/install/run.sh
