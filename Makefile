# Each target makes the virtual environment it needs.
PYTHON ?= python3
DEMO := .venv-demo
DEV := .venv
BIN := $(abspath $(DEV))/bin
INPUTS := pyproject.toml CMakeLists.txt $(shell find cpp python -type f -not -name '*.pyc')
CPP := $(filter %.cpp %.hpp %.c %.h,$(INPUTS)) $(wildcard tests/cpp/*.cpp tests/cpp/*.c)

.PHONY: demo test lint format stubs docs pictures bench library sanitize fuzz platforms wheel oldest torchvision soak clean

demo: ## build, enhance a sample photograph, and write demo.png
	$(PYTHON) -m venv $(DEMO)
	$(DEMO)/bin/pip install --quiet . scikit-image
	$(DEMO)/bin/python tools/demo.py demo.png

test: library ## build and run the tests
	TONEWRIGHT_DRIVER='"$(CURDIR)/build/library/tests/cpp/driver"' TONEWRIGHT_LIBRARY="$(CURDIR)/build/library/installed/lib/libtonewright.so" $(BIN)/pytest --quiet --numprocesses auto $(ARGS)

bench: $(DEV)/built ## our time, the peer's and the ratio; IMAGE=photo.jpg, PAIRS=folder or GOOD=folder uses your own
	$(BIN)/pytest --quiet --benchmark-quiet benchmarks $(ARGS) $(if $(PAIRS),--pairs="$(PAIRS)") $(if $(GOOD),--good="$(GOOD)") \
		$(if $(IMAGE),--image="$(IMAGE)" --chart=build/matrix.png,--chart=docs/images/matrix.png)

lint: $(DEV)/built ## ruff, mypy, the direction of imports and includes, clang-format and clang-tidy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports --no-cache
	$(BIN)/python tools/check_includes.py
	$(BIN)/clang-format --dry-run --Werror $(CPP)
	PATH="$(BIN):$$PATH" tools/tidy.sh

format: $(DEV)/tools
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CPP)

stubs: $(DEV)/built ## rewrite the editor stubs after changing a method's declaration
	$(BIN)/python tools/write_stubs.py

docs: $(DEV)/built ## the manual as a site; a broken link is an error
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site . build/docs
	@echo "Open build/docs/index.html"

pictures: $(DEV)/built ## redraw the manual's pictures
	$(BIN)/python tools/demo.py docs/images/demo.jpg
	$(BIN)/python tools/draw_octm.py
	$(BIN)/python tools/draw_examples.py

# See docs/platforms.md.
library sanitize fuzz platforms wheel oldest torchvision: $(DEV)/built
	PATH="$(BIN):$$PATH" tools/check_$@.sh

soak: $(DEV)/built
	$(BIN)/python -m tools.soak $(ARGS)

clean:
	rm -rf build dist $(DEV) $(DEMO) demo.png

$(DEV)/tools: pyproject.toml
	$(PYTHON) -m venv $(DEV)
	$(BIN)/pip install --quiet --upgrade "pip>=25.1"
	$(BIN)/pip install --quiet --group build --group repair --group test --group lint --group docs
	touch $@

# The build folder is kept, so only the C++ that changed is compiled again.
$(DEV)/built: $(DEV)/tools $(INPUTS)
	PATH="$(BIN):$$PATH" pip install --quiet --no-build-isolation ".[cli,video,dask,geo,heif,fits,nifti,exr]" \
		--config-settings=build-dir=build/test \
		$(if $(CI),--config-settings=cmake.define.TONEWRIGHT_WERROR=ON)
	touch $@
