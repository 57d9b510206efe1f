#!/usr/bin/env bash
# Builds and installs the C++ library, then builds the example against what was installed and runs it.
source "$(dirname "$0")/staged.sh"

core library "TONEWRIGHT_WERROR=${CI:+ON}"
example library
(cd build/library/example && ./camera)
