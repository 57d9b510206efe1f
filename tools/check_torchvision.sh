#!/usr/bin/env bash
# The tests and benchmarks that need torchvision. PyPI's does not import beside the CPU build of
# PyTorch that the other tests use, so these get an environment of their own.
source "$(dirname "$0")/staged.sh"

stage torchvision
home=build/torchvision/venv
python -m venv "$home"
"$home/bin/python" tools/install.py torchvision
# The tests would skip without it.
"$home/bin/python" -c "import torchvision, kornia, timm"
"$home/bin/pytest" --quiet --numprocesses auto tests/compat/test_{real_torchvision,kornia}.py \
  tests/interop/test_steps.py
"$home/bin/pytest" --quiet --benchmark-quiet benchmarks/test_{tensors,accelerate}.py
