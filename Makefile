# GNU make. README.md describes the targets.

VERSION := 1.0.0
BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wcast-qual
LIBRARIES := libxml-2.0 popt zlib
# Expanded when used, so that `make setup` can install what pkg-config is asked about.
OWN_CPPFLAGS = -std=c11 -D_GNU_SOURCE -DMMTEL_VERSION='"$(VERSION)"' -Ilib \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(LIBRARIES)))
OWN_LDLIBS = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(LIBRARIES))

LIB_SOURCES := $(sort $(wildcard lib/*/*.c))
COMMANDS := $(sort $(patsubst cmd/%.c,%,$(wildcard cmd/*.c)))
TEST_TOOLS := $(sort $(patsubst tests/tools/%/,%,$(dir $(wildcard tests/tools/*/*.c))))
LIBRARY := $(BUILD)/libmmtel.a
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

.PHONY: all test-tools clean
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

all: $(COMMANDS:%=$(BUILD)/bin/%)

test-tools: $(TEST_TOOLS:%=$(BUILD)/tools/%)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(OWN_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LIBRARY): $(call objects,$(LIB_SOURCES))
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(OWN_LDLIBS) $(LDLIBS)

$(BUILD)/tools/%: $$(call objects,$$(wildcard tests/tools/$$*/*.c)) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(OWN_LDLIBS) $(LDLIBS)

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
