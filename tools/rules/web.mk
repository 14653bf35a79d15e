# The page: the kernel in one HTML file. Only these targets need Node.
# They work in a copy of tools/web, so that npm's packages stay in build/.

WEB         := $(BUILD)/web
WEB_SOURCES := $(shell find tools/web 2>/dev/null)

.PHONY: web test-web lint-web

web: ## build build/faultline.html, which runs the kernel in a browser
	@$(NEED) web
	@$(MAKE) $(REMAKE) $(BUILD)/faultline.html

test-web: ## test the page; TESTS=thrash picks by name, and BROWSER_FOR_TESTS=webkit a browser
	@$(NEED) web browser
	@$(MAKE) $(REMAKE) all $(BUILD)/faultline.html
	@FAULTLINE_TREE="$$PWD" node --test-reporter=spec \
	    $(if $(TESTS),'--test-name-pattern=$(TESTS)') $(WEB)/tests/all.js

lint: lint-web
lint-web:
	@$(NEED) web
	@$(MAKE) $(REMAKE) $(WEB)/.copied $(WEB)/.installed
	@echo tsc && cd $(WEB) && node_modules/.bin/tsc
	@echo eslint && cd $(WEB) && node_modules/.bin/eslint --max-warnings 0

$(WEB)/.copied: $(WEB_SOURCES)
	@mkdir -p $(WEB)
	@rm -rf $(WEB)/src $(WEB)/tests
	@cp -R tools/web/. $(WEB)
	@touch $@

$(WEB)/.installed: tools/web/package-lock.json | $(WEB)/.copied
	@echo "  NPM   $<"
	@cd $(WEB) && npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error >/dev/null
	@touch $@

# The simulator, as a program for the guest. The page has it parse strings.
$(WEB)/reader: $(patsubst %.c,$(BUILD)/reader/%.o,tools/web/reader.c $(SIM_SOURCES))
	@mkdir -p $(@D)
	@$(TARGET_CC) -static -pthread -s -o $@ $^

$(BUILD)/reader/%.o: %.c | $(POLICY_LIST)
	@mkdir -p $(@D)
	@echo "  CC    $< (for the page)"
	@$(TARGET_CC) $(filter-out -g,$(SIM_CFLAGS)) $(SIM_OPTIMISE) -MMD -MP -c -o $@ $<

# TinyCC and musl. A host that cannot fetch them is told so, and its page has no compiler.
$(WEB)/compiler.tar: $(wildcard tools/web/compiler/*.* mm/policy/*.h kernel/lib/*.h)
	@mkdir -p $(@D)
	@echo "  TAR   $@"
	@WERROR=$(WERROR) PYTHONPATH=tools $(PYTHON) -B tools/web/compiler/pack.py $(@D) \
	    '$(TARGET_CC)' $(CROSS)objcopy

$(BUILD)/faultline.html: $(WEB)/.copied $(WEB)/.installed $(WEB)/reader $(WEB)/compiler.tar \
                         $(BUILD)/faultline.elf $(BUILD)/programs.tar $(BUILD)/faultline-sim
	@echo "  PAGE  $@"
	@node $(WEB)/build.js $(BUILD)

-include $(shell find $(BUILD)/reader -name '*.d' 2>/dev/null)
