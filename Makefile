# Each target installs what it lacks, through scripts/install. `make help` lists them.

JOBS ?= $(shell nproc)
export JOBS

# $(call build,PRESET,FOLDER). A folder that was set up without Ninja is set up afresh.
define build
cmake --preset $(1) --log-level=WARNING $(if $(wildcard $(2)/build.ninja),,--fresh)
cmake --build --preset $(1) --parallel $(JOBS)
endef

.PHONY: build demo test test-release test-sanitize lint format bench clean help test-tools
.NOTPARALLEL:

build: ## Build build/netwatt
	@scripts/install build
	$(call build,release,build)

demo: build ## Build, and solve the example of a home
	build/netwatt solve examples/home/model.yaml

test: test-release lint test-sanitize ## Run every test and check

test-release: test-tools ## Build with warnings as errors, and run the tests
	$(call build,test,build)
	ctest --preset test --parallel $(JOBS)

test-sanitize: test-tools ## Run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	$(call build,sanitize,build/sanitize)
	ctest --preset sanitize --parallel $(JOBS)

lint: test-tools ## Run clang-format, ruff, mypy and clang-tidy
	cmake --preset test --log-level=WARNING $(if $(wildcard build/build.ninja),,--fresh)
	scripts/lint

format: test-tools ## Rewrite the sources in the project's format
	scripts/lint fix

bench: build ## Compare with other solvers; ONLY="fleet site" picks workloads, DATA=folder their data
	@scripts/install bench
	.deps/bench/bin/python -m bench $(if $(DATA),--data "$(DATA)") $(ONLY)

clean: ## Remove what was built, but not what was downloaded
	rm -rf build dist

help:
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-14s %s\n", $$1, $$2 }' Makefile

test-tools:
	@scripts/install test
