# Sourced by the check_*.sh scripts.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# The tests of file formats and clusters are slow, and reach no C++ that the others do not.
NATIVE_TESTS=(--quiet --numprocesses auto --ignore tests/cli --ignore tests/io --ignore tests/dask/test_chunks_graph.py)

# stage NAME [CMAKE_VARIABLE=VALUE...]: builds the package into build/NAME/site, for PYTHONPATH.
stage() {
  local name=$1
  shift
  rm -rf "build/$name/site"
  pip install --quiet --no-build-isolation --no-deps --target "build/$name/site" . \
    --config-settings="build-dir=build/$name/cmake" --config-settings=install.strip=false \
    "${@/#/--config-settings=cmake.define.}"
  export PYTHONPATH="$PWD/build/$name/site"
}

# core NAME [CMAKE_VARIABLE=VALUE...]: builds the C++ library and its checks in build/NAME, or just
# the CMake target that ONLY names.
core() {
  local name=$1
  shift
  cmake -S . -B "build/$name" -G Ninja -DTONEWRIGHT_PYTHON=OFF -DTONEWRIGHT_CHECKS=ON \
    -DTONEWRIGHT_WERROR=ON "${@/#/-D}" >/dev/null
  cmake --build "build/$name" --target "${ONLY:-all}"
}

# example NAME [CMAKE_VARIABLE=VALUE...]: installs that library, and builds cpp/examples against it.
example() {
  local home="$PWD/build/$1"
  shift
  rm -rf "$home/installed" "$home/example"
  cmake --install "$home" --prefix "$home/installed" >/dev/null
  cmake -S cpp/examples -B "$home/example" -G Ninja "-DCMAKE_PREFIX_PATH=$home/installed" \
    "${@/#/-D}" >/dev/null
  cmake --build "$home/example" -- --quiet
}

# exports_only_the_interface LIBRARY: it has every function of the C header, and nothing private.
exports_only_the_interface() {
  local names
  names=$(nm -DC --defined-only "$1" | cut -d' ' -f3-)
  diff <(grep '^tw_' <<<"$names" | sort) \
    <(grep -oP '^TONEWRIGHT_EXPORT .*?\Ktw_\w+(?=\()' cpp/include/tonewright/tonewright.h | sort)
  if grep -vE '^tw_|^tonewright::((Curve|Plan|VideoEnhancer)::)?(~?\w+|operator=)\(' <<<"$names"; then exit 1; fi
}

# Has check_pool, driver, fuzz, plans and streams once core_sanitized has run.
SANITIZED_CHECKS="$PWD/build/sanitize/library/tests/cpp"
SANITIZERS=("CMAKE_CXX_FLAGS=-g1 -fsanitize=address,undefined,float-cast-overflow \
-fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS" CMAKE_CXX_FLAGS_RELEASE=-O1)

# Builds with AddressSanitizer and UndefinedBehaviorSanitizer; `sanitized COMMAND` then uses that.
stage_sanitized() {
  stage sanitize "${SANITIZERS[@]}"
}

# Builds the C++ library likewise. gcc's warnings are unreliable under the sanitizers.
core_sanitized() {
  core sanitize/library "${SANITIZERS[@]}" TONEWRIGHT_WERROR=OFF BUILD_SHARED_LIBS=ON
}

# Python itself leaks at exit. The C++ runtime must be loaded for exceptions to be intercepted.
sanitized() {
  LD_PRELOAD="$(c++ -print-file-name=libasan.so) $(c++ -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 "$@"
}
