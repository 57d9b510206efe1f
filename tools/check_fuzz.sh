#!/usr/bin/env bash
# Fuzzes the curve loader and the extension's arguments under the sanitizers, SECONDS_EACH each.
source "$(dirname "$0")/staged.sh"

stage_sanitized
sanitized python -m tools.fuzz --seconds "${SECONDS_EACH:-60}" --seed "${SEED:-$RANDOM}"
