# Installing it. The work is in tools/package, and docs/teach/install.md has the layout.

PREFIX ?= /usr/local

# By the environment, where a space or a quote in a name needs no care.
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export DESTDIR := $(DESTDIR)

# The page is installed only if `make web` has built it, and is then brought up to date.
TO_INSTALL = all $(wildcard $(BUILD)/faultline.html)

.PHONY: install uninstall deb

# With DESTDIR the files are for another host, so this one need not be able to run them.
install: ## install under PREFIX= (/usr/local); takes DESTDIR=
	@$(NEED) build
	@$(MAKE) $(REMAKE) $(TO_INSTALL)
	@tools/package/install
	@[ -n "$$DESTDIR" ] || $(NEED) debug || echo "Until then, some commands will not work."

uninstall: ## remove what `make install` put under PREFIX=
	@tools/package/install --remove

deb: ## make a Debian package in build/
	@$(NEED) build
	@$(MAKE) $(REMAKE) $(TO_INSTALL)
	@tools/package/deb $(VERSION) $(SWAP_MIB)
