# The Go and Java bindings and the Flowable plug-in, built on the staged installation. See
# docs/go.md, docs/java.md and docs/flowable.md.

bindings_script = STAGE="$(STAGE)" OUTPUT="$(abspath $(CARGO_TARGET_DIR))" bindings/run.sh $@

staged_targets := jar install-jar install-flowable test-go test-java test-flowable lint-go \
	timers bench-flowable

.PHONY: $(staged_targets) lint-java

$(staged_targets): stage
	$(bindings_script)

lint-java:
	$(bindings_script)
