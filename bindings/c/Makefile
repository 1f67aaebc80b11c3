# Builds and installs the C library, on Linux, the BSDs and macOS. It needs GNU make and Rust.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
# `release` or `dev`.
PROFILE ?= release

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
BUILT := $(CARGO_TARGET_DIR)/$(patsubst dev,debug,$(PROFILE))

# The number changes only if a program that was built with an older header would break.
ifeq ($(shell uname),Darwin)
SHARED := libhuff.dylib
VERSIONED := libhuff.1.dylib
NAMING := -Wl,-install_name,$(LIBDIR)/$(VERSIONED)
else
SHARED := libhuff.so
VERSIONED := libhuff.so.1
NAMING := -Wl,-soname,$(VERSIONED)
endif

.PHONY: all install uninstall

all:
	$(CARGO) rustc --locked --profile $(PROFILE) --target-dir "$(CARGO_TARGET_DIR)" -- -C "link-arg=$(NAMING)"

install: all
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 644 include/huff.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(BUILT)/libhuff.a" "$(DESTDIR)$(LIBDIR)"
	install -m 755 "$(BUILT)/$(SHARED)" "$(DESTDIR)$(LIBDIR)/$(VERSIONED)"
	ln -sf $(VERSIONED) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' \
		huff.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/huff.pc"

uninstall:
	rm -f "$(DESTDIR)$(INCLUDEDIR)/huff.h"
	cd "$(DESTDIR)$(LIBDIR)" && rm -f libhuff.a $(SHARED) $(VERSIONED) pkgconfig/huff.pc
