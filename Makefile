PREFIX ?= /usr/local
PYTHON ?= python3
TARGET := $(or $(CARGO_TARGET_DIR),target)
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# Starts a recipe line that needs SCIP.
WITH_SCIP := SCIPOPTDIR="$$(scripts/setup-scip)" && export SCIPOPTDIR &&
# The C libraries have a folder of their own, so that they never replace the Rust library's files.
C_LIBS := $(TARGET)/plugin/release
FILL := sed -e 's|@PREFIX@|$(abspath $(PREFIX))|' -e 's|@VERSION@|$(VERSION)|' -e "s|@SCIPOPTDIR@|$$SCIPOPTDIR|"
ROOT := $(DESTDIR)$(PREFIX)

.PHONY: build run test libs install wheel

build:
	$(WITH_SCIP) cargo build --release

run: build
	$(TARGET)/release/scip-pci compare instances/15x15-theta0.2-1.txt --presets off,auto --time-limit 50 --jobs 2

test:
	$(WITH_SCIP) cargo test

# Static and shared libraries that leave SCIP's symbols to the program that loads them.
libs:
	$(WITH_SCIP) cargo rustc --release --lib --no-default-features --features plugin \
	  --target-dir $(TARGET)/plugin --crate-type staticlib,cdylib -- -C link-arg=-Wl,-soname,libscip_pci.so

install: libs
	install -D -m 644 -t "$(ROOT)/include" plugins/sepa_pci.h
	install -D -m 644 -t "$(ROOT)/lib" $(C_LIBS)/libscip_pci.a $(C_LIBS)/libscip_pci.so
	install -D -m 644 -t "$(ROOT)/share/scip-pci" plugins/settings/*.set
	install -d "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/scip-pci"
	$(WITH_SCIP) $(FILL) plugins/scip-pci.pc.in > "$(ROOT)/lib/pkgconfig/scip-pci.pc" && \
	  for name in scip-pci-config scip-pci-config-version; do \
	    $(FILL) plugins/cmake/$$name.cmake.in > "$(ROOT)/lib/cmake/scip-pci/$$name.cmake" || exit; \
	  done

wheel: libs
	rm -rf $(TARGET)/wheel
	cp -r plugins/python $(TARGET)/wheel
	cp LICENSE $(TARGET)/wheel
	cp $(C_LIBS)/libscip_pci.so $(TARGET)/wheel/scip_pci
	$(PYTHON) -m pip wheel --quiet --no-deps --wheel-dir dist $(abspath $(TARGET)/wheel)
