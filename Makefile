PYTHON ?= $(shell python3.11 -V >/dev/null 2>&1 && echo python3.11 || echo python3)
BIN := .venv/bin
INSTALLED := build/installed
PROTOC := $(BIN)/protoc -I proto $(wildcard proto/packedfmt/v1/*.proto)
PYTEST = $(BIN)/pytest -n auto --dist worksteal --junitxml=build/reports/$@.xml
NODE := conformance/node
FROZEN_SCHEMA := tests/frozen/schema.yaml
FUZZ_SECONDS ?= 600
DEMO := build/demo/de-en.zarr

# An editable install sees edits to Python code, but not to these.
C_FILES := $(shell find packedfmt converters -name '*.[ch]')
INSTALL_INPUTS := pyproject.toml setup.py $(C_FILES) \
	$(wildcard converters/__init__.py conformance/__init__.py) \
	$(foreach folder,$(sort $(dir $(C_FILES))),$(if $(wildcard $(folder)_native*),,missing-kernel))

.PHONY: $(INSTALLED) c demo docs test test-all fuzz lint layers types breaking freeze-schema proto missing-kernel
# Two pips must not write one environment at once.
.NOTPARALLEL:

demo: .venv/installed
	rm -rf $(dir $(DEMO))
	mkdir -p $(dir $(DEMO))
	$(BIN)/packedfmt induce examples/de.conllu examples/en.conllu --align examples/de-en.align -o $(DEMO)
	$(BIN)/packedfmt count $(DEMO)
	$(BIN)/packedfmt unpack $(DEMO) --limit 5
	$(BIN)/packedfmt train examples/de.conllu examples/en.conllu --align examples/de-en.align -o $(basename $(DEMO))
	head -n 7 examples/de.conllu | $(BIN)/packedfmt translate $(basename $(DEMO)) - --text

c:
	$(MAKE) -C c

test: .venv/installed-test $(if $(shell command -v npm),$(NODE)/node_modules)
	$(PYTEST) -m "not slow"

test-all: test .venv/installed-test-all
	$(PYTEST) -m slow

fuzz: .venv/installed
	$(BIN)/python -m tests.fuzz --seconds $(FUZZ_SECONDS)

docs: .venv/installed-docs $(INSTALLED)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

lint: breaking layers types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/buf lint
	rm -rf build/proto
	mkdir -p build/proto
	$(PROTOC) --python_out=build/proto --pyi_out=build/proto
	diff -r -x __init__.py -x __pycache__ packedfmt/v1 build/proto/packedfmt/v1 \
		|| { echo "The generated code is out of date: run make proto" >&2; exit 1; }

layers: .venv/installed-lint $(INSTALLED)
	cd $(INSTALLED) && $(abspath $(BIN))/lint-imports --no-cache --config $(abspath pyproject.toml)

types: .venv/installed-lint $(INSTALLED)
	cd $(INSTALLED) && $(abspath $(BIN))/mypy --config-file $(abspath pyproject.toml) \
		--cache-dir $(abspath .mypy_cache) packedfmt

# The package as it is installed, with converters/ and conformance/ inside it.
$(INSTALLED):
	rm -rf $@
	mkdir -p $@/packedfmt
	ln -s $(abspath $(wildcard packedfmt/*) converters conformance) $@/packedfmt

breaking: .venv/installed-lint
	$(BIN)/buf breaking --against $(FROZEN_SCHEMA)

# After the check, so that only additions can be frozen.
freeze-schema: breaking
	$(BIN)/buf build --exclude-source-info -o $(FROZEN_SCHEMA)

proto: .venv/installed-lint
	rm -f packedfmt/v1/*_pb2.py packedfmt/v1/*_pb2.pyi
	$(PROTOC) --python_out=. --pyi_out=.

$(NODE)/node_modules: $(NODE)/package-lock.json
	cd $(NODE) && npm ci --no-audit --no-fund
	touch $@

# An old pip cannot find versions of s3fs, fsspec and boto that go together.
$(BIN)/pip:
	$(PYTHON) -m venv --upgrade-deps .venv

.venv/installed: $(INSTALL_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-test .venv/installed-test-all .venv/installed-lint .venv/installed-docs: \
		.venv/installed-%: $(INSTALL_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@ .venv/installed

# Given the newest boto3 first, pip never finds the botocore that s3fs allows, so that is settled first.
.venv/installed-test-all: .venv/installed-boto
.venv/installed-boto: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet 's3fs>=2024.12'
	$(BIN)/pip install --quiet boto3 "$$($(BIN)/pip freeze | grep '^botocore==')"
	touch $@
