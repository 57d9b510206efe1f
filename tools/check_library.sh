#!/usr/bin/env bash
# Builds and installs the C++ library, then builds the example against what was installed and runs it.
source "$(dirname "$0")/staged.sh"

core library "TONEWRIGHT_WERROR=${CI:+ON}"
example library
(cd build/library/example && ./camera)
# The manual's examples must compile too.
sed -n '/^```cpp$/,/^```$/{/^```/!p}' docs/cpp.md >build/library/manual.cpp
test -s build/library/manual.cpp
c++ -std=c++17 -fsyntax-only -Ibuild/library/installed/include build/library/manual.cpp
