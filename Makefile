.PHONY: all test

all:

include $(wildcard packaging/*.mk bindings/*.mk)

test:
	cargo test
	$(MAKE) test-install
