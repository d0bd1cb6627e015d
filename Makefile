# `make` builds, `make test` tests, `make lint` lints and `make bench` measures.

.PHONY: all test lint lint-sources lint-bindings lint-rust lint-python lint-shell lint-c lint-sat4j bench

all:

include $(wildcard packaging/*.mk bindings/*.mk)

# With the tests among its targets, Cargo picks the same features and reuses what it built for them.
test:
	$(CARGO) test --locked
	$(MAKE) test-install test-go test-java test-flowable PROFILE=dev BUILD_FLAGS=--all-targets

lint: lint-sources lint-bindings

lint-sources: lint-rust lint-python lint-shell lint-c lint-sat4j

lint-bindings:
	$(MAKE) lint-go lint-java PROFILE=dev BUILD_FLAGS=--all-targets

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	$(CARGO) build --locked --no-default-features --config profile.dev.opt-level=0
	for crate in fuzz benches; do \
		$(CARGO) fmt --check --manifest-path $$crate/Cargo.toml && \
		CXXFLAGS=-O0 $(CARGO) clippy --manifest-path $$crate/Cargo.toml \
			--target-dir $(CARGO_TARGET_DIR) -- -D warnings || exit; \
	done

lint-c:
	clang-tidy --quiet $$(git ls-files '*.c' ':!bindings') -- -std=c99 -Iinclude
	clang-tidy --quiet $$(git ls-files '*.cpp') -- -std=c++17 -Iinclude

lint-sat4j:
	javac -Xlint:all,-path -Werror -d $(CARGO_TARGET_DIR)/sat4j benches/*.java \
		-cp /usr/share/java/org.sat4j.core.jar:/usr/share/java/org.sat4j.pb.jar

lint-shell:
	shellcheck .ci/run $$(git ls-files '*.sh')

venv := $(CARGO_TARGET_DIR)/venv

$(venv)/ready: benches/python/requirements.txt
	python3 -m venv $(venv)
	$(venv)/bin/pip install --quiet --requirement $< mypy ruff
	touch $@

lint-python: $(venv)/ready
	$(venv)/bin/ruff format --check benches
	$(venv)/bin/ruff check benches
	$(venv)/bin/mypy --strict --ignore-missing-imports --cache-dir $(CARGO_TARGET_DIR)/mypy benches/python

# PARTS names the parts to run, and INSTANCES a folder of further instances. A run with BENCH_FLAGS
# of its own leaves the published figures alone. See docs/performance.md.
BENCH_FLAGS ?= --update-docs

bench: $(venv)/ready
	$(CARGO) run --locked --release --manifest-path benches/Cargo.toml \
		--target-dir $(CARGO_TARGET_DIR)/bench -- $(PARTS) --python $(venv)/bin/python \
		$(if $(INSTANCES),--instances "$(INSTANCES)") $(BENCH_FLAGS)
