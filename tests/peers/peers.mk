# peer-parse is a test tool wherever oSIP and Sofia-SIP are installed. It links nothing of ours.

PEER_LIBRARIES := libosip2 sofia-sip-ua
PEER_CPPFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PEER_LIBRARIES)))

$(BUILD)/tools/peer-parse: $(wildcard tests/peers/*.[ch])
	@mkdir -p $(@D)
	$(CC) -std=c11 -D_GNU_SOURCE $(PEER_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(LDFLAGS) -o $@ \
	    $(filter %.c,$^) $(shell $(PKG_CONFIG) --libs $(PEER_LIBRARIES)) $(LDLIBS)

ifeq ($(shell $(PKG_CONFIG) --exists $(PEER_LIBRARIES) 2>/dev/null && echo found),found)
test-tools: $(BUILD)/tools/peer-parse
endif
