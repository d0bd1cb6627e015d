# The Go and Java bindings, built on the staged installation. See docs/go.md and docs/java.md.

bindings_script = STAGE="$(STAGE)" OUTPUT="$(abspath $(CARGO_TARGET_DIR))" bindings/run.sh $@

.PHONY: jar install-jar install-flowable test-go test-java test-flowable lint-go lint-java

jar install-jar install-flowable test-go test-java test-flowable lint-go: stage
	$(bindings_script)

lint-java:
	$(bindings_script)
