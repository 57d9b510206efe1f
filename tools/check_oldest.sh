#!/usr/bin/env bash
# The library's tests with the oldest NumPy, highspy and Dask that pyproject.toml admits.
source "$(dirname "$0")/staged.sh"

stage oldest
read -ra oldest < <(python -c "
import tomllib
with open('pyproject.toml', 'rb') as file:
    project = tomllib.load(file)['project']
needed = project['dependencies'] + project['optional-dependencies']['dask']
print(*(each.replace('>=', '==') for each in needed))")
python -m venv --clear build/oldest/venv
build/oldest/venv/bin/pip install --quiet --disable-pip-version-check "${oldest[@]}" \
  pytest pytest-xdist hypothesis scikit-image opencv-python-headless matplotlib av zarr
echo "With ${oldest[*]}"
# The packages for file formats may need a newer NumPy of their own accord.
build/oldest/venv/bin/pytest --quiet --numprocesses auto --ignore tests/cli
