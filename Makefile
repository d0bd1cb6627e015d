# `make` builds, `make test` tests, `make lint` lints and `make bench` measures.

.PHONY: all test lint lint-rust lint-python lint-shell bench

all:

include $(wildcard packaging/*.mk bindings/*.mk)

test:
	$(CARGO) test --locked
	$(MAKE) test-install test-go test-java PROFILE=dev

lint: lint-rust lint-python lint-shell lint-c lint-go lint-java

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings

lint-shell:
	shellcheck .ci/run $$(git ls-files '*.sh')

venv := $(CARGO_TARGET_DIR)/venv

$(venv)/ready: benches/peers/requirements.txt
	python3 -m venv $(venv)
	$(venv)/bin/pip install --quiet --requirement $< mypy ruff
	touch $@

lint-python: $(venv)/ready
	$(venv)/bin/ruff format --check benches
	$(venv)/bin/ruff check benches
	$(venv)/bin/mypy --strict --ignore-missing-imports --cache-dir $(CARGO_TARGET_DIR)/mypy benches/peers

# INSTANCES is an optional folder of further instances. See docs/performance.md.
bench: $(venv)/ready
	$(CARGO) build --locked --release
	$(venv)/bin/python -B benches/peers/run.py --wsp $(CARGO_TARGET_DIR)/release/wsp --docs docs \
		$(if $(INSTANCES),--instances "$(INSTANCES)") $(BENCH_FLAGS)
