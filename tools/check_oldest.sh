#!/usr/bin/env bash
# The tests with the oldest packages that pyproject.toml admits.
source "$(dirname "$0")/staged.sh"

stage oldest
python -m venv --clear build/oldest/venv

# install EXTRA...: the first versions of these extras' packages. "core" stands for the library's.
install() {
  local oldest
  read -ra oldest < <(python -c "
import sys, tomllib
with open('pyproject.toml', 'rb') as file:
    project = tomllib.load(file)['project']
groups = project['optional-dependencies'] | {'core': project['dependencies']}
needed = (each for name in sys.argv[1:] for each in groups[name] if 'tonewright' not in each)
print(*(each.replace('>=', '==') for each in needed))" "$@")
  echo "With ${oldest[*]}"
  build/oldest/venv/bin/pip install --quiet --disable-pip-version-check "${oldest[@]}" \
    pytest pytest-xdist hypothesis scikit-image opencv-python-headless matplotlib av "pyvips[binary]"
}

install core dask
build/oldest/venv/bin/pytest --quiet --numprocesses auto --ignore tests/cli --ignore tests/io
# The packages for file formats may need a newer NumPy of their own accord.
install cli video dask geo heif fits nifti exr
build/oldest/venv/bin/pytest --quiet --numprocesses auto tests/cli tests/io
