#!/usr/bin/env bash
# Fuzzes the curve loader, the extension's arguments and the C interface under the sanitizers,
# SECONDS_EACH each. The argument `c` or `python` runs only that side.
source "$(dirname "$0")/staged.sh"
seconds=${SECONDS_EACH:-60} seed=${SEED:-$RANDOM}

if [ "${1-}" != c ]; then
  stage_sanitized
  sanitized python -m tools.fuzz --seconds "$seconds" --seed "$seed"
fi
if [ "${1-}" != python ]; then
  core_sanitized
  cd "$SANITIZED_CHECKS"
  if ! ./fuzz "$seed" "$seconds"; then
    echo "To repeat the last round: SEED=$(<fuzzed.seed) tools/check_fuzz.sh c" >&2
    exit 1
  fi
fi
