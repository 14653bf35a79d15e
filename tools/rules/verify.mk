# Checking it: tests, lint, the soak and the fuzzers.

SANITIZE := -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

# What the kernel parses, and can so be built and tested on the host.
PARSER_SOURCES := kernel/base/options.c kernel/base/defaults.c kernel/storage/ustar.c kernel/process/elf.c \
                  kernel/lib/format.c kernel/lib/words.c mm/compress/lz4.c mm/compress/pointers.c
HOST_SOURCES   := $(PARSER_SOURCES) $(POLICY_SOURCES) tests/unit/stand_ins.c
HOST_HEADERS   := $(wildcard kernel/*/*.h kernel/*/*.def mm/policy/*.h mm/compress/*.h tests/unit/*.h)
UNIT_SOURCES   := $(filter-out $(HOST_SOURCES),$(wildcard tests/unit/*.c))
TEST_PROGRAMS  := $(patsubst tests/programs/%.c,$(BUILD)/test-bin/%,$(wildcard tests/programs/*.c))

FUZZ_SECONDS ?= 30
FUZZERS      := $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))

PYTEST = $(PYTHON) -m pytest -c tools/setup.cfg --rootdir . -n $(JOBS) -q -rfEs tests

.PHONY: test test-slow test-assignments test-files lint format soak fuzz

test: ## run the tests, all but the slow ones; TESTS='-k fork' picks some
	@$(NEED) test
	@$(MAKE) $(REMAKE) test-files
	@$(PYTEST) -m 'not slow and not assignments' $(TESTS)

test-slow: ## run the tests that `make test` leaves out; takes TESTS=
	@$(NEED) test
	@$(MAKE) $(REMAKE) test-files
	@$(PYTEST) -m slow $(TESTS)

test-assignments: ## mark each assignment's skeleton, solution and usual mistakes; takes TESTS=
	@$(NEED) test
	@$(MAKE) $(REMAKE) all
	@$(PYTEST) -m assignments $(TESTS)

test-files: all $(TEST_PROGRAMS) $(BUILD)/host/unit $(BUILD)/host/faultline-sim-checked

# Before release 2.34, the C library kept shm_open and its threads in libraries of their own.
$(BUILD)/test-bin/%: tests/programs/%.c $(wildcard tests/programs/*.h)
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(TARGET_CC) -O1 -g -D_GNU_SOURCE $(WARNINGS) -static $< -o $@ -lm -lrt -pthread

$(BUILD)/host/unit: $(UNIT_SOURCES) $(HOST_SOURCES) $(HOST_HEADERS) $(POLICY_LIST)
	@mkdir -p $(@D)
	@echo "  CC    $@"
	@$(CC) -std=gnu11 $(SANITIZE) $(WARNINGS) $(INCLUDES) $(filter %.c,$^) -o $@

soak: ## a thousand boots of the stress programs; SOAK='--boots 50 --faults 0' for fewer
	@$(NEED) run
	@$(MAKE) $(REMAKE) all $(BUILD)/test-bin/model $(BUILD)/test-bin/awkward
	@$(PYTHON) tests/support/soak.py $(SOAK)

$(BUILD)/fuzz/%: tests/fuzz/%.c $(HOST_SOURCES) $(HOST_HEADERS) $(SIM_READER_SOURCES) $(POLICY_LIST)
	@mkdir -p $(@D)
	@echo "  CC    $@"
	@clang -std=gnu11 $(SANITIZE) -fsanitize=fuzzer $(WARNINGS) $(INCLUDES) \
	    $< $(if $(filter trace,$*),$(SIM_READER_SOURCES),$(HOST_SOURCES)) -o $@

fuzz: ## fuzz each parser for FUZZ_SECONDS
	@$(NEED) run fuzz
	@$(MAKE) $(REMAKE) kernel $(FUZZERS:%=$(BUILD)/fuzz/%)
	@tests/fuzz/run '$(BUILD)' $(FUZZ_SECONDS) $(FUZZERS)

lint: ## clang-format, clang-tidy, flake8, mypy, shellcheck, tsc and eslint
	@$(NEED) lint
	@$(MAKE) $(REMAKE) $(POLICY_LIST)
	@PYTHON=$(PYTHON) tools/lint '$(BUILD)' $(JOBS)

format: ## reformat the C
	@find kernel mm drivers user tools tests -name '*.[ch]' -exec clang-format -i {} +
