"""Make many mixed calls from several threads. Results must repeat, and memory must stay flat.

Needs Linux with glibc, which it asks for the memory in use.
"""

import argparse
import ctypes
import hashlib
import os
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from skimage import data

import tonewright as tw
from tests.cases import CASES
from tonewright.compat import cv2, skimage

ROUNDS = 20
# Python's own free lists come and go by a few megabytes.
ALLOWED_GROWTH_MB = 8


def refused(image):
    try:
        return tw.clahe(image, bits=1, nodata=0.5)
    except ValueError as error:
        return str(error).encode()


def video(image):
    enhancer = tw.VideoEnhancer("equalize")
    return [enhancer(frame) for frame in (image, image[::-1], image // 2)][-1]


def calls():
    colour = data.astronaut()[:240:3, :300:3] // 2 + 30
    grey = data.camera()[::4, ::4] // 2 + 30
    large = np.tile(grey, (6, 6))
    for image in (grey, colour, grey.astype("u2") * 90, (colour / 255).astype("f4"), grey / 255):
        yield from (partial(case, image) for case in CASES)
        curve = tw.fit(image, "clahe")
        yield partial(curve, image)
        yield lambda curve=curve, image=image: pickle.loads(pickle.dumps(curve))(image)
        yield lambda image=image: tw.histogram(image).counts
        yield partial(skimage.equalize_hist, image)
        yield partial(refused, image)
        yield partial(tw.Transform("clahe", batch_axis=0, amount=0.5), np.stack([image] * 9))
    # These are large enough for the pool.
    for function in (tw.enhance, tw.clahe, tw.octm, cv2.equalizeHist, cv2.createCLAHE().apply):
        yield partial(function, large)
        yield partial(function, large[:, ::-1])
    yield partial(tw.clahe, large.astype("f4"), mask=large > 50)
    yield partial(tw.octm, grey, max_distortion=2, solver="highs")
    yield partial(video, grey)


def digest(call):
    return hashlib.sha1(bytes(memoryview(call()))).digest()


class MallocInfo(ctypes.Structure):
    _fields_ = (("other", ctypes.c_size_t * 8), ("free", ctypes.c_size_t), ("top", ctypes.c_size_t))


def megabytes():
    """Resident memory, and how much of it glibc holds free. That wanders by tens of megabytes."""
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    report = ctypes.CDLL(None).mallinfo2
    report.restype = MallocInfo
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, report().free / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=100_000)
    parser.add_argument("--threads", type=int, default=4)
    arguments = parser.parse_args()
    expected = {call: digest(call) for call in calls()}
    rng, used = random.Random(0), []
    for number in range(1, ROUNDS + 1):
        chosen = rng.choices([*expected], k=arguments.calls // ROUNDS)
        # New threads each round, so that what a thread leaves behind counts too.
        with ThreadPoolExecutor(arguments.threads) as pool:
            for call, found in zip(chosen, pool.map(digest, chosen), strict=True):
                if found != expected[call]:
                    sys.exit(f"another result from {call}")
        resident, free = megabytes()
        used.append(resident - free)
        print(f"{number * len(chosen):7} calls: {used[-1]:.1f} MB, and {free:.1f} free", flush=True)
    quarter = ROUNDS // 4
    growth = np.median(used[-quarter:]) - np.median(used[quarter : 2 * quarter])
    print(f"{growth:+.1f} MB from the second quarter to the last")
    sys.exit(int(growth > ALLOWED_GROWTH_MB))


if __name__ == "__main__":
    main()
