# Plain `make` builds everything into build/ and installs nothing. `make help` lists the rest.
# The rules use nothing newer than GNU make 3.81, which is Apple's.

VERSION := $(shell sed -n 's/^VERSION = "\(.*\)"/\1/p' tools/launcher/cli.py)
BUILD   ?= build
PYTHON  := /usr/bin/python3

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
            $(if $(WERROR),-Werror)
INCLUDES := -I. -I$(BUILD)/generated

POLICY_SOURCES := $(sort $(wildcard mm/policy/*.c))
POLICY_LIST    := $(BUILD)/generated/policies.inc

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all clean help

# Each part adds what it builds to `all`.
include $(sort $(wildcard tools/rules/*.mk))

ifeq ($(filter-out all kernel,$(MAKECMDGOALS)),)
MISSING := $(shell $(NEED) --list || echo FAILED)
$(if $(filter FAILED,$(MISSING)),$(error a tool that you named is missing))
$(if $(MISSING),$(error missing: $(MISSING). `make run` installs what is missing, and then builds))
endif

# The folder is a prerequisite so that a policy file that was deleted is noticed too.
$(POLICY_LIST): $(POLICY_SOURCES) $(wildcard mm/policy/*.h) mm/policy tools/rules/list_policies.py
	@mkdir -p $(@D)
	@$(PYTHON) tools/rules/list_policies.py $(@D) $(POLICY_SOURCES)

# That rewrites these too, but the first only if it has changed.
$(BUILD)/generated/policy_options.def $(BUILD)/generated/policy_interface.inc: $(POLICY_LIST)
	@:

clean: ## remove build/
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' Makefile tools/rules/*.mk | sort | \
	    awk -F'|' '{ printf "make %-10s %s\n", $$1, $$2 }'

-include $(shell find $(addprefix $(BUILD)/,kernel unoptimized user sim sim-checked) -name '*.d' 2>/dev/null)
