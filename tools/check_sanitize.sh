#!/usr/bin/env bash
# The pool under ThreadSanitizer, and the tests under AddressSanitizer and UBSan. Needs gcc.
source "$(dirname "$0")/staged.sh"

core threads "CMAKE_CXX_FLAGS=-g1 -fsanitize=thread" CMAKE_CXX_FLAGS_RELEASE=-O1
# The sanitizer cannot start where addresses are randomised over many bits.
setarch --addr-no-randomize build/threads/tests/cpp/check_pool

stage_sanitized
core_sanitized
# One test forks while a thread allocates, and the child then waits for the sanitizer's own lock.
TONEWRIGHT_DRIVER="'$SANITIZED_CHECKS/driver'" \
  TONEWRIGHT_LIBRARY="$PWD/build/sanitize/library/cpp/api/libtonewright.so" \
  sanitized pytest "${NATIVE_TESTS[@]}" --capture=sys -k "not forked_during_a_solve"
