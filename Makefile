PREFIX ?= /usr/local
PYTHON ?= python3
# The cargo profile of the two commands.
SCIP_PCI_PROFILE ?= release
TARGET := $(or $(CARGO_TARGET_DIR),target)
COMMANDS := $(TARGET)/$(SCIP_PCI_PROFILE:dev=debug)
WHEEL := $(TARGET)/wheel
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# Starts a recipe line that needs SCIP.
WITH_SCIP := SCIPOPTDIR="$$(scripts/setup-scip)" && export SCIPOPTDIR &&
# The C libraries have a folder of their own, so that they never replace the Rust library's files.
C_LIBS := $(TARGET)/plugin/release
FILL := sed -e 's|@PREFIX@|$(abspath $(PREFIX))|' -e 's|@VERSION@|$(VERSION)|' -e "s|@SCIPOPTDIR@|$$SCIPOPTDIR|"
ROOT := $(DESTDIR)$(PREFIX)

.PHONY: build run test benchmarks libs install wheel wheel-files

build:
	$(WITH_SCIP) cargo build --profile $(SCIP_PCI_PROFILE)

run: build
	$(COMMANDS)/scip-pci compare instances/15x15-theta0.2-1.txt --presets off,auto --time-limit 50 --jobs 2

test:
	$(WITH_SCIP) cargo test

# Measures the tables of docs/benchmarks.md and the README, and rewrites them. Needs SCIP_PCI_DATA and SCIP_PCI_SETS.
benchmarks: build
	$(PYTHON) -m benches.campaign --executable $(COMMANDS)/scip-pci $(ARGS)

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

# What plugins/python/hatch_build.py puts into the package.
wheel-files: libs build
	install -D -s -m 755 -t "$(STAGE)/bin" $(COMMANDS)/scip-pci $(COMMANDS)/pciscip
	install -s -m 644 -t "$(STAGE)" $(C_LIBS)/libscip_pci.so

# Builds first, where its progress shows. auditwheel gives the wheel the oldest manylinux tag that is true.
wheel: libs build
	rm -rf $(WHEEL)
	$(PYTHON) -m pip wheel --quiet --no-deps --wheel-dir $(WHEEL) .
	$(PYTHON) -m pip install --quiet --target $(WHEEL)/tools 'auditwheel>=6.3' patchelf
	PATH="$(abspath $(WHEEL))/tools/bin:$$PATH" PYTHONPATH=$(WHEEL)/tools \
	  $(PYTHON) -m auditwheel repair --wheel-dir $(WHEEL)/tagged $(WHEEL)/*.whl
	mkdir -p dist
	rm -f dist/scip_pci-$(VERSION)-*.whl
	mv $(WHEEL)/tagged/*.whl dist
