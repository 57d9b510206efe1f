#!/usr/bin/env bash
# A wheel built from the sdist and repaired, and an install from this repository's HEAD by its git URL,
# must each run the README's examples and the command line in a clean environment outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try() {
  local home="$scratch/$1"
  python -m venv "$home"
  cd "$home"
  # Older versions reject a git URL without a host.
  bin/pip install --quiet --upgrade "pip>=25.1"
  bin/pip install --quiet "$2" scikit-image
  sed -n '/^```python$/,/^```$/{/^```/!p}' "$root/README.md" >example.py
  test -s example.py
  bin/python example.py
  bin/python -c "import PIL.Image, skimage.data; PIL.Image.fromarray(skimage.data.moon()).save('in.png')"
  bin/tonewright enhance in.png -o octm.png --method octm --solver highs
  bin/python -m tonewright enhance in.png -o auto.tif
  test -s octm.png -a -s auto.tif
  echo "$1: ok"
}

cd "$root"
python -c "from scikit_build_core.build import build_sdist; build_sdist('$scratch')" >/dev/null
pip wheel --quiet --no-deps --no-cache-dir --wheel-dir "$scratch" "$scratch"/tonewright-*.tar.gz
wheel=$(echo "$scratch"/tonewright-*.whl)
if [ "$(uname)" = Linux ]; then
  auditwheel repair --wheel-dir "$scratch/repaired" "$wheel" 2>&1 | tail -n 1
  wheel=$(echo "$scratch"/repaired/*manylinux*.whl)
fi
try wheel "${wheel}[cli]"
try git "tonewright[cli] @ git+file://$root"
