# Trying it on other hosts. docs/internals/testing.md has the method.

HOSTS ?= 12 13 testing glibc-11

.PHONY: test-hosts

test-hosts: export TESTS := $(TESTS)
test-hosts: ## `make run` and `make test` in chroots of other Debians; takes HOSTS= and TESTS=
	@$(NEED) hosts
	@tools/hosts/try '$(BUILD)/hosts' $(HOSTS)
