#!/usr/bin/env bash
# On an x86-64 Debian with AVX2, after: apt-get install clang g++-aarch64-linux-gnu qemu-user libsimde-dev
source "$(dirname "$0")/staged.sh"
check=cpp/checks/check_targets

echo "gcc: every target against the portable one"
core gcc
"build/gcc/$check" >build/gcc/digest

echo "No function compiled for a vector target can stand in for a portable one"
if find build/gcc -path '*kernels_avx*' -name '*.o' -exec nm -C {} + | grep ' [WT] '; then exit 1; fi

echo "A CPU without AVX"
qemu-x86_64 -cpu Nehalem "build/gcc/$check" | diff - build/gcc/digest
qemu-x86_64 -cpu Nehalem "$(command -v python)" -c "
import numpy as np, tonewright as tw
assert tw.build_info()['simd_available'] == ['portable']
image = np.random.default_rng(0).integers(90, 150, (99, 99, 3), np.uint8)
for call in (tw.enhance, tw.clahe, tw.octm, tw.warp, tw.hillock, tw.gated_equalize):
    assert call(image).std() > image.std()"

echo "aarch64: NEON against portable, and both against x86"
core aarch64 CMAKE_SYSTEM_NAME=Linux CMAKE_SYSTEM_PROCESSOR=aarch64 \
  CMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ CMAKE_EXE_LINKER_FLAGS=-static
qemu-aarch64 "build/aarch64/$check" | diff - build/gcc/digest

echo "clang"
stage clang CMAKE_CXX_COMPILER=clang++ TONEWRIGHT_WERROR=ON
pytest "${NATIVE_TESTS[@]}"

echo "The AVX-512 kernels, with and without VBMI, emulated"
stage avx512 TONEWRIGHT_EMULATE_AVX512=ON
python -c "import tonewright as tw; assert tw.build_info()['simd'] == 'avx512'"
TONEWRIGHT_SIMD=avx512bw pytest --quiet --numprocesses auto -k test_cv2
pytest --quiet --numprocesses auto -k "avx512 or targets_agree or test_cv2"
