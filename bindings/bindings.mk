# The Go and Java bindings, built on the staged installation. See docs/go.md and docs/java.md.

bindings_script = STAGE="$(STAGE)" OUTPUT="$(abspath $(CARGO_TARGET_DIR))" bindings/run.sh $@

.PHONY: jar install-jar test-go test-java lint-go lint-java

jar install-jar test-go test-java lint-go: stage
	$(bindings_script)

lint-java:
	$(bindings_script)
