#!/usr/bin/env bash
# Builds and installs the library, static and shared, then builds the examples against what was
# installed and runs them. The shared one stays in build/dev/installed for the tests.
source "$(dirname "$0")/staged.sh"
home="$PWD/build/dev"
strict_c=(cc -std=c99 -pedantic -Wall -Wextra -Werror)
options=("TONEWRIGHT_WERROR=${CI:+ON}" "TONEWRIGHT_REQUIRE_JSON=${CI:+ON}" CMAKE_INSTALL_LIBDIR=lib)

# examples [PKG_CONFIG_OPTION]: in C++ by CMake, and in C by CMake and by pkg-config.
examples() {
  example dev
  cmake -S cpp/examples/c -B "$home/example/c" -G Ninja "-DCMAKE_PREFIX_PATH=$home/installed" >/dev/null
  cmake --build "$home/example/c" -- --quiet
  # pkg-config must follow a tree that has moved.
  cp -a "$home/installed" "$home/example/moved"
  (
    cd "$home/example"
    read -ra flags <<<"$(PKG_CONFIG_PATH=moved/lib/pkgconfig pkg-config --cflags --libs "$@" tonewright)"
    [[ ${flags[0]} = -Imoved/* ]]
    "${strict_c[@]}" "$OLDPWD/cpp/examples/c/frames.c" "${flags[@]}" -o frames
    "${strict_c[@]}" "$OLDPWD/cpp/examples/c/filter.c" "${flags[@]}" -o filter
    ./camera
    c/frames
    LD_LIBRARY_PATH=moved/lib ./frames
  )
}

# manual LANGUAGE: the path of a file with the examples of that language's page.
manual() {
  sed -n '/^```'"$1"'$/,/^```$/{/^```/!p}' "docs/$1.md" >"$home/manual.$1"
  test -s "$home/manual.$1" && echo "$home/manual.$1"
}

# One build folder serves both kinds, and the Python extension, so the engine is compiled once.
ONLY=tonewright core dev "${options[@]}" BUILD_SHARED_LIBS=OFF
examples --static
core dev "${options[@]}" BUILD_SHARED_LIBS=ON
examples
exports_only_the_interface "$home/installed/lib/libtonewright.so"
"$home/tests/cpp/check_pool"

headers=(-fsyntax-only "-I$home/installed/include")
"${strict_c[@]}" "${headers[@]}" "$(manual c)"
c++ -std=c++17 "${headers[@]}" "$(manual cpp)"
for standard in 17 20; do
  c++ -std=c++$standard "${headers[@]}" tests/cpp/release_0_2_idioms.cpp
done
