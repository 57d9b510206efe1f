#!/usr/bin/env bash
# The tests with the oldest packages that pyproject.toml allows.
source "$(dirname "$0")/staged.sh"
bin=build/oldest/venv/bin

stage oldest
python -m venv --clear build/oldest/venv
$bin/python tools/install.py --oldest oldest dask
$bin/pytest --quiet --numprocesses auto --ignore tests/cli --ignore tests/io
# The packages for file formats need a newer NumPy.
$bin/python tools/install.py --oldest --alone cli video dask geo heif fits nifti exr
$bin/pytest --quiet --numprocesses auto tests/cli tests/io
