# GNU make. README.md describes the targets. Only `setup` and `install` write outside $(BUILD).

VERSION := 1.0.0
BUILD := build
CFLAGS ?= -O3 -g
PKG_CONFIG ?= pkg-config
JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
ZSHDIR ?= $(DATADIR)/zsh/site-functions
MAINTAINER ?= mmtel-tools maintainers <maintainers@example.invalid>

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wcast-qual
LINKED := popt zlib
# These are loaded at their first use: see lib/base/library/load.h.
LOADED := libcrypto libxml-2.0
LIBRARIES := $(LOADED) $(LINKED)
# Each asks pkg-config once, at its first use, so that `make setup` can install the libraries first.
LIBRARY_CFLAGS = $(eval LIBRARY_CFLAGS := $(shell $(PKG_CONFIG) --cflags $(LIBRARIES)))$(LIBRARY_CFLAGS)
OWN_LDLIBS = $(eval OWN_LDLIBS := $(shell $(PKG_CONFIG) --libs $(LINKED)) -pthread)$(OWN_LDLIBS)
OWN_CPPFLAGS = -std=c11 -D_GNU_SOURCE -DMMTEL_VERSION='"$(VERSION)"' -Ilib \
	$(patsubst -I%,-isystem %,$(LIBRARY_CFLAGS))

TEXTS := $(sort $(wildcard lib/config/xsd/*.xsd lib/page/*.css lib/page/*.js))
LIB_SOURCES := $(sort $(shell find lib -name '*.c')) $(BUILD)/texts.c
LIB_HEADERS := $(sort $(shell find lib -name '*.h'))
COMMANDS := $(sort $(patsubst cmd/%.c,%,$(wildcard cmd/*.c)))
TEST_TOOLS := $(sort $(patsubst tests/tools/%/,%,$(dir $(wildcard tests/tools/*/*.c))))
LIBRARY := $(BUILD)/libmmtel.a
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

# Whatever else is asked for along with `setup` waits for it.
SETUP := $(filter setup,$(MAKECMDGOALS))
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all test-tools setup libraries demo test test-sanitized lint lint-scripts bench \
	completions picture install uninstall dist deb clean
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

# Building

all: $(COMMANDS:%=$(BUILD)/bin/%)

test-tools: $(TEST_TOOLS:%=$(BUILD)/tools/%)

libraries: $(SETUP)
	@$(PKG_CONFIG) --exists $(LIBRARIES) || { \
	    echo "The build needs pkg-config and the headers of: $(LIBRARIES). Try 'make setup'." >&2; \
	    exit 1; }

$(BUILD)/obj/%.o: %.c | libraries
	@mkdir -p $(@D)
	$(CC) $(OWN_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# Each is compiled in as a string that is named by its type and its name, such as xsd_common_policy.
$(BUILD)/texts.c: $(TEXTS)
	@mkdir -p $(@D)
	@for file in $^; do \
	    echo "const char $${file##*.}_$$(basename $${file%.*} | tr - _)[] = {" && \
	    od -An -v -td1 $$file | sed 's/[0-9][0-9]*/&,/g' && echo '0};' || exit; \
	done >$@

$(LIBRARY): $(call objects,$(LIB_SOURCES))
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(OWN_LDLIBS) $(LDLIBS)

# The flows of examples/flows are compiled into mmtel-run, so that it finds them wherever it is.
FLOWS := $(sort $(basename $(notdir $(wildcard examples/flows/*.flow))))
$(BUILD)/bin/mmtel-run: $(BUILD)/obj/flows.o

$(BUILD)/obj/flows.o: examples/flows $(FLOWS:%=examples/flows/%.flow) lib/flow/builtin.h
	@mkdir -p $(@D)
	@{ echo '#include "flow/builtin.h"' && echo 'const struct builtin_flow builtin_flows[] = {' && \
	for name in $(FLOWS); do \
	    echo "{\"$$name\", {(const char[]){" && \
	    od -An -v -td1 examples/flows/$$name.flow | sed 's/[0-9][0-9]*/&,/g' && \
	    echo "}, $$(wc -c <examples/flows/$$name.flow)}}," || exit; \
	done && echo '{0}};'; } >$(@:.o=.c)
	$(CC) -std=c11 -Ilib $(CPPFLAGS) $(CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/tools/%: $$(call objects,$$(wildcard tests/tools/$$*/*.c)) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(OWN_LDLIBS) $(LDLIBS)

$(BUILD)/tools/mkcap: private LDLIBS += $(shell $(PKG_CONFIG) --libs libcrypto)
$(BUILD)/tools/mktls: private LDLIBS += $(shell $(PKG_CONFIG) --libs libssl libcrypto)

clean:
	rm -rf $(BUILD)

# The Debian packages that each goal needs. `make setup GOAL...` installs those that are missing.

PACKAGES_all := gcc libc6-dev pkg-config libxml2-dev libpopt-dev libssl-dev zlib1g-dev
PACKAGES_deb := dpkg-dev
PACKAGES_test := $(PACKAGES_deb) bats bsdutils chromium curl fish git jq kamailio libosip2-dev \
	libsofia-sip-ua-dev libxml2-utils mandoc ngrep openssl parallel python3 sip-tester socat \
	tcpdump time tshark zsh
PACKAGES_test-sanitized := $(PACKAGES_test)
PACKAGES_lint := clang clang-format clang-tidy libosip2-dev libsofia-sip-ua-dev mandoc shellcheck
PACKAGES_bench := hyperfine ngrep sipgrep time
PACKAGES_picture := chromium python3
PACKAGES_fuzz := clang libclang-rt-dev

setup:
	@.ci/packages $(sort $(foreach goal,all $(MAKECMDGOALS),$(PACKAGES_$(goal))))

# Trying and checking

demo: $(SETUP)
	@$(SUBMAKE) -s all
	@PATH="$(abspath $(BUILD))/bin:$$PATH" examples/demo

test: $(SETUP)
	@$(SUBMAKE) -s all test-tools
	MMTEL_BUILD='$(abspath $(BUILD))' JOBS=$(JOBS) tests/run $(TESTS)

# With GCC's runtimes linked in, a sanitized command starts in about half the time.
test-sanitized: $(SETUP)
	@MMTEL_SANITIZED=1 $(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitized \
	    CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all' \
	    LDFLAGS='-static-libasan -static-libubsan -no-pie'

C_FILES = $(sort $(shell find cmd lib tests -name '*.[ch]'))
SHELL_FILES = $(sort $(shell grep -rlE '^\#!.*(sh|bats)$$' .ci completions examples tests) \
	$(wildcard tests/*.bash completions/*.bash))
LINT_CPPFLAGS = $(OWN_CPPFLAGS) $(PEER_CPPFLAGS) $(WARNINGS)

lint: $(SETUP)
	@$(SUBMAKE) -s lint-scripts $(addprefix $(BUILD)/lint/,$(addsuffix .ok,$(filter %.c,$(C_FILES))))
	@clang-format --dry-run --Werror $(C_FILES)
	mandoc -T lint -W warning man/*

lint-scripts:
	shellcheck $(SHELL_FILES)

# clang-tidy runs clang's own warnings too, so each file passes both compilers. The warnings of
# GCC's optimiser come with the build, where CI makes them errors. The analyser takes most of the
# time, and a fifth less with huge pages.
$(BUILD)/lint/%.ok: % $(LIB_HEADERS) .clang-tidy
	@mkdir -p $(@D)
	$(CC) $(LINT_CPPFLAGS) -Werror -fsyntax-only $<
	GLIBC_TUNABLES=glibc.malloc.hugetlb=1 clang-tidy --quiet $< -- $(LINT_CPPFLAGS) 2>/dev/null
	@touch $@

bench: $(SETUP)
	@$(SUBMAKE) -s all $(BUILD)/tools/workload $(BUILD)/tools/mkcap
	tests/bench/run $(BUILD)

completions: all
	completions/generate $(BUILD)/bin completions

picture: all $(SETUP)
	$(BUILD)/bin/sip-calls --html examples/waiting.pcap >$(BUILD)/calls.html
	printf '%s\n' 'open $(BUILD)/calls.html#call2' 'picture examples/calls.png 1040 712' | tests/browse

-include tests/fuzz/fuzz.mk tests/peers/peers.mk

# Shipping

MAN_PAGES := $(notdir $(wildcard man/*))
EXAMPLES := $(filter-out flows,$(notdir $(wildcard examples/*))) $(FLOWS:%=flows/%.flow)
EXAMPLEDIR = $(DATADIR)/mmtel-tools/examples
BASHDIR = $(DATADIR)/bash-completion/completions
FISHDIR = $(DATADIR)/fish/vendor_completions.d

# Bash and fish load completions from a file that has the command's name.
install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(EXAMPLEDIR)/flows" "$(DESTDIR)$(BASHDIR)" \
	    "$(DESTDIR)$(ZSHDIR)" "$(DESTDIR)$(FISHDIR)" $(foreach n,1 5 7,"$(DESTDIR)$(MANDIR)/man$(n)")
	install -m 755 $(COMMANDS:%=$(BUILD)/bin/%) "$(DESTDIR)$(BINDIR)"
	for n in 1 5 7; do install -m 644 man/*.$$n "$(DESTDIR)$(MANDIR)/man$$n" || exit; done
	for file in $(EXAMPLES); do \
	    install -m "$$(test -x examples/$$file && echo 755 || echo 644)" examples/$$file \
	        "$(DESTDIR)$(EXAMPLEDIR)/$$file" || exit; \
	done
	install -m 644 completions/_mmtel-tools "$(DESTDIR)$(ZSHDIR)"
	for command in $(COMMANDS); do \
	    install -m 644 completions/mmtel-tools.bash "$(DESTDIR)$(BASHDIR)/$$command" && \
	    grep -e "^complete -c $$command " completions/mmtel-tools.fish \
	        >"$(DESTDIR)$(FISHDIR)/$$command.fish" && \
	    chmod 644 "$(DESTDIR)$(FISHDIR)/$$command.fish" || exit; \
	done

uninstall:
	rm -f $(foreach command,$(COMMANDS),"$(DESTDIR)$(BINDIR)/$(command)" \
	    "$(DESTDIR)$(BASHDIR)/$(command)" "$(DESTDIR)$(FISHDIR)/$(command).fish")
	rm -f $(foreach page,$(MAN_PAGES),"$(DESTDIR)$(MANDIR)/man$(subst .,,$(suffix $(page)))/$(page)")
	rm -f $(EXAMPLES:%="$(DESTDIR)$(EXAMPLEDIR)/%") "$(DESTDIR)$(ZSHDIR)/_mmtel-tools"
	rmdir "$(DESTDIR)$(EXAMPLEDIR)/flows" "$(DESTDIR)$(EXAMPLEDIR)" \
	    "$(DESTDIR)$(DATADIR)/mmtel-tools" 2>/dev/null || true

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/mmtel-tools-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
	    --transform 's,^,mmtel-tools-$(VERSION)/,S' Makefile README.md cmd completions examples \
	    lib man tests .ci .clang-format .clang-tidy .shellcheckrc

# dpkg-shlibdeps sees only what is linked, so an empty program stands for the libraries in LOADED.
DEB := $(abspath $(BUILD))/deb
deb: $(SETUP)
	rm -rf "$(DEB)"
	@$(SUBMAKE) -s install DESTDIR="$(DEB)/root" PREFIX=/usr ZSHDIR=/usr/share/zsh/vendor-completions
	strip "$(DEB)"/root/usr/bin/*
	gzip -9n "$(DEB)"/root/usr/share/man/*/*
	install -d "$(DEB)/root/DEBIAN" "$(DEB)/debian"
	echo 'int main(void) { return 0; }' | \
	    $(CC) -x c -o "$(DEB)/loaded" - -Wl,--no-as-needed $$($(PKG_CONFIG) --libs $(LOADED))
	cd "$(DEB)" && touch debian/control && \
	depends=$$(dpkg-shlibdeps -O loaded root/usr/bin/* 2>/dev/null) && \
	printf '%s\n' 'Package: mmtel-tools' 'Version: $(VERSION)' 'Section: net' 'Priority: optional' \
	    "Architecture: $$(dpkg --print-architecture)" 'Maintainer: $(MAINTAINER)' \
	    "Depends: $${depends#*=}" 'Description: filters for IMS call waiting, hold and flexible alerting' \
	    ' They read SIP, SDP, XML or captures, and reproduce offline what application' \
	    ' servers and handsets do in 3GPP TS 24.615, TS 24.610 and TS 24.239.' >root/DEBIAN/control
	dpkg-deb --root-owner-group --build "$(DEB)/root" $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
