# All targets share one virtual environment and one build. Each installs only what it needs.
PYTHON ?= python3
VENV := .venv
BIN := $(abspath $(VENV))/bin
BUILT := $(VENV)/built
INPUTS := pyproject.toml CMakeLists.txt $(shell find cpp python -type f -not -name '*.pyc')
CPP := $(filter %.cpp %.hpp %.c %.h,$(INPUTS)) $(wildcard tests/cpp/*.cpp tests/cpp/*.c)

# $(VENV)/for-NAME installs these extras and dependency groups of pyproject.toml.
EXTRAS := cli video dask geo heif fits nifti exr
needs.build := build
needs.demo := cli
needs.docs := docs
needs.format := format
needs.lint := build lint $(EXTRAS)
needs.test := test $(EXTRAS)
needs.wheel := build repair

.PHONY: demo test lint format stubs docs pictures bench library sanitize fuzz platforms wheel oldest torchvision soak clean
.NOTPARALLEL:

demo: $(BUILT) $(VENV)/for-demo ## enhance four sample pictures, and write demo.png
	@$(BIN)/python tools/demo.py demo.png

test: $(BUILT) $(VENV)/for-test library ## build and run the tests
	TONEWRIGHT_DRIVER='"$(CURDIR)/build/dev/tests/cpp/driver"' TONEWRIGHT_LIBRARY="$(CURDIR)/build/dev/installed/lib/libtonewright.so" $(BIN)/pytest --quiet --numprocesses auto $(ARGS)

bench: $(BUILT) $(VENV)/for-test ## our time, the peer's and the ratio; IMAGE=photo.jpg, PAIRS=folder or GOOD=folder uses your own
	$(BIN)/pytest --quiet --benchmark-quiet benchmarks $(ARGS) $(if $(PAIRS),--pairs="$(PAIRS)") $(if $(GOOD),--good="$(GOOD)") \
		$(if $(IMAGE),--image="$(IMAGE)" --chart=build/matrix.png,--chart=docs/images/matrix.png)

lint: $(VENV)/for-lint ## ruff, mypy, the direction of imports and includes, clang-format and clang-tidy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports --no-cache
	$(BIN)/python tools/check_includes.py
	$(BIN)/clang-format --dry-run --Werror $(CPP)
	PATH="$(BIN):$$PATH" tools/tidy.sh

format: $(VENV)/for-format
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CPP)

stubs: $(BUILT) ## rewrite the editor stubs after changing a method's declaration
	$(BIN)/python tools/write_stubs.py

docs: $(BUILT) $(VENV)/for-docs ## the manual as a site; a broken link is an error
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site . build/docs
	@echo "Open build/docs/index.html"

pictures: $(BUILT) $(VENV)/for-demo ## redraw the manual's pictures
	$(BIN)/python tools/demo.py docs/images/demo.jpg
	$(BIN)/python tools/draw_octm.py
	$(BIN)/python tools/draw_examples.py

# See docs/checks.md.
library oldest torchvision: $(VENV)/for-build
wheel: $(VENV)/for-wheel
sanitize fuzz platforms: $(BUILT) $(VENV)/for-test
library sanitize fuzz platforms wheel oldest torchvision:
	PATH="$(BIN):$$PATH" tools/check_$@.sh

soak: $(BUILT) $(VENV)/for-test
	$(BIN)/python -m tools.soak $(ARGS)

clean:
	rm -rf build dist $(VENV) demo.png

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/for-%: pyproject.toml | $(VENV)/pyvenv.cfg
	@$(BIN)/python tools/install.py $(needs.$*)
	@touch $@

# build/dev is kept, so only the C++ that changed is compiled again. `library` uses it too, with
# other options. Only a verbose pip shows the compiler's progress.
$(BUILT): $(VENV)/for-build $(INPUTS)
	@PATH="$(BIN):$$PATH" pip install --verbose --no-deps --no-build-isolation . -Cbuild-dir=build/dev \
		$(addprefix -Ccmake.define.TONEWRIGHT_,PYTHON=ON CHECKS=OFF WERROR=$(if $(CI),ON,OFF))
	@touch $@
