"""Feed damaged curve files to the loader, and damaged arguments and pickles to the package.

The arguments start as those of real calls, recorded while every method runs. Anything may be
refused with an ordinary exception; nothing may crash, hang, or upset the sanitizers.
"""

import argparse
import faulthandler
import json
import math
import random
import tempfile
import time
import warnings
from collections import Counter, defaultdict
from contextlib import suppress
from inspect import isbuiltin
from pathlib import Path
from unittest import mock

import dask.array as da
import numpy as np

import tonewright as tw
from tests.cases import CASES, narrow
from tonewright import _core
from tonewright.compat import cv2, skimage

INTEGERS = [0, 1, -1, 2, -2, 3, 7, 255, 256, 257, 65536, 2**31 - 1, -(2**31), 2**31, 2**63 - 1]
FLOATS = [
    0.0,
    -0.0,
    0.5,
    -1.0,
    1e-320,
    1e-30,
    1e30,
    1.7e308,
    -1.7e308,
    math.inf,
    -math.inf,
    math.nan,
]
TYPES = ["u1", "i1", "u2", ">i2", "u4", "i8", "u8", "f2", "f4", ">f4", "f8", "?", "c8", "O"]
LAST_CALL = Path("build/fuzz-last-call.txt")
REFUSALS = (
    TypeError,
    ValueError,
    LookupError,
    AttributeError,
    RuntimeError,
    ArithmeticError,
    MemoryError,
)
# They change the process, or are lent an image that is gone when the call is repeated.
LEFT_OUT = {"set_target", "set_thread_count", "set_thread_limit", "design"}


def damaged_array(array, rng):
    if array.ndim == 0 or array.size == 0:
        return np.zeros(3)
    axis, kind = rng.randrange(array.ndim), rng.randrange(7)
    if kind == 0:
        return array.astype(rng.choice(TYPES))
    if kind == 1:
        part = slice(rng.choice([None, 1]), rng.choice([None, 0, 1, -1]), rng.choice([1, -1, 2]))
        return array[(slice(None),) * axis + (part,)]
    if kind == 2:
        return rng.choice([array.T, array.ravel(), array[None], np.repeat(array, 2, axis)])
    if kind == 3:
        return np.broadcast_to(array.flat[0], array.shape)
    values = array.copy()
    spots = (
        slice(None) if kind == 4 else slice(rng.randrange(array.size), None, rng.randrange(1, 999))
    )
    values.flat[spots] = np.array(rng.choice(INTEGERS + FLOATS)).astype(array.dtype)
    return values


def damaged(value, rng):
    """The value with one part of it changed."""
    if rng.random() < 0.02:
        return rng.choice([None, "", "text", [], {}, True, [[1]], 10**400])
    if isinstance(value, dict) and value:
        key = rng.choice(list(value))
        rest = {k: v for k, v in value.items() if k != key}
        return rest if rng.random() < 0.05 else {**rest, key: damaged(value[key], rng)}
    if hasattr(value, "_fields"):
        name = rng.choice(value._fields)
        return value._replace(**{name: damaged(getattr(value, name), rng)})
    if isinstance(value, list | tuple) and value:
        parts, at = list(value), rng.randrange(len(value))
        parts[at : at + 1] = rng.choices(
            [[damaged(parts[at], rng)], [], [parts[at]] * 2], [30, 1, 1]
        )[0]
        return parts if isinstance(value, list) else tuple(parts)
    if isinstance(value, np.ndarray):
        return damaged_array(value, rng)
    if isinstance(value, int):
        return rng.choice([*INTEGERS, value + 1, value - 1, 2 * value])
    return rng.choice([*FLOATS, *INTEGERS, *TYPES, "uint16", "float32", "channels"])


def images():
    colour = narrow((11, 37, 3))
    return [
        colour,
        colour[..., 0].copy(),
        colour[..., 1].astype("u2") * 99,
        colour / np.float32(200),
    ]


def enhance(image, method, options):
    return tw.enhance(image, method, **options)


def enhance_in_chunks(image, method, options):
    return enhance(da.from_array(image, 9), method, options).compute(scheduler="synchronous")


def fit_and_apply(image, method, options, other, later):
    return tw.fit(image, method, **options)(other, **later)


def apply_lut(image, table, options):
    return tw.apply_lut(image, table, **options)


def restored(kind, state):
    made = kind.__new__(kind)
    made.__setstate__(state)
    return made


def fit_pickled(state, method):
    counts = restored(tw.Histogram, state)
    return tw.fit(counts + counts, method)


def resume_video(method, options, state, frame):
    video = tw.VideoEnhancer(method, **options)
    video._stream = video._restored_stream(video._request, frame.shape, frame.dtype, state)
    return video(frame)


def public_calls(image):
    """Each function with its arguments."""
    mask = narrow(image.shape[:2]) > 104
    for case in CASES:
        for options in ({}, {"mask": mask, "nodata": 110, "out_dtype": "f4", "threads": 2}):
            yield enhance, (image, case.name, case.arguments(image, **options))
        batch = np.stack([image] * 2)
        options = {"batch_axis": 0, "amount": 0.5, "mask": mask, "out": batch.copy()}
        yield enhance, (batch, case.name, case.arguments(image, **options))
    yield enhance, (image, "warp", {"importance": narrow(image.shape[:2])})
    yield enhance, (image, "hillock", {"delta": mask * 0.5, "in_range": (0, 200)})
    yield enhance, (image, "hillock", {"delta": mask * 2.0, "refine": 9, "mask": mask[::-1]})
    yield enhance, (image, "tone_map", {"exposure": 1.0, "detail": 0.5, "in_range": (0, 200)})
    yield fit_and_apply, (image, "joint_octm", {"grid": (2, 3)}, image, {"amount": 0.5})
    yield enhance, (image, "octm", {"min_variance": 1e-4, "context_sigma": 0.1})
    yield enhance, (image, "split_equalize", {"at": "valleys", "max_slope": 2})
    yield enhance, (image, "soft_equalize", {"smoothing": 9, "weighted": True, "uniformity": 0.1})
    yield enhance_in_chunks, (image, "clahe", {"grid": (2, 3), "mask": mask})
    later = {"in_range": (0, 200), "out_range": (0, 100), "amount": 0.5}
    yield fit_and_apply, (image, "equalize", {"grid": 2, "color": "channels"}, image, later)
    yield apply_lut, (image, np.arange(256.0), later)
    for method in ("auto", "clahe", "split_equalize"):
        yield fit_pickled, (tw.histogram(image).__getstate__(), method)
    for method in ("equalize", "hillock", "tone_map"):
        video = tw.VideoEnhancer(method, amount=0.5)
        video(image), video(image[::-1])
        yield resume_video, (method, {"amount": 0.5}, video._stream.__reduce__()[1][-1], image)


def plane_calls():
    """Those of the drop-ins for Pillow and for tensors."""
    floats = np.random.default_rng(0).random((2, 6, 8, 1))
    levels, tables = np.empty(floats.shape, "u1"), np.zeros((2, 2, 2, 256), "u1")
    _core.quantize_planes(floats, 255, levels)
    _core.bounds_of_planes(floats)
    _core.stretch_planes(floats, floats.copy())
    _core.count_planes(levels, 1)
    _core.count_tiles(levels, 2, 2)
    _core.look_up_planes(levels, tables, 1, levels.copy())
    _core.blend_bytes(levels, levels, 0.5, levels.copy())
    down, across = ((np.zeros((length, 2), int), np.zeros(length)) for length in (6, 8))
    _core.mix_tile_tables(levels, tables, down, across, True, floats)


def recorded_calls():
    """The public calls, and those that they and the drop-ins make of the extension's functions."""
    calls = defaultdict(list)

    def recorder(name, function):
        def record(*arguments):
            calls[name].append(arguments)
            return function(*arguments)

        return record

    functions = {n: f for n, f in vars(_core).items() if isbuiltin(f) and n not in LEFT_OUT}
    with mock.patch.multiple(_core, **{n: recorder(n, f) for n, f in functions.items()}):
        for image in images():
            for function, arguments in public_calls(image):
                functions[function.__name__] = function
                recorder(function.__name__, function)(*arguments)
            for function in (
                skimage.equalize_hist,
                skimage.equalize_adapthist,
                skimage.rescale_intensity,
            ):
                function(image)
        _core.spline([0.0, 1.0], [0.0, 1.0], [1.0, 2.0], np.linspace(0, 1, 9))
        for grey in images()[1:3]:
            cv2.createCLAHE(2, (3, 2)).apply(grey)
            cv2.LUT(grey, np.zeros(256**grey.itemsize, "f4"))
            cv2.normalize(grey, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
            cv2.convertScaleAbs(grey)
            cv2.calcHist([grey], [0], grey > 9, [7], [0, 200])
        cv2.equalizeHist(images()[1])
        plane_calls()
    return calls, functions


def summary(value):
    if isinstance(value, np.ndarray):
        return f"<{value.dtype} {value.shape} {value.ravel()[:3]}>"
    if isinstance(value, dict):
        return summary([*value.items()])
    if isinstance(value, list | tuple):
        return f"({', '.join(map(summary, value[:12]))})"
    return repr(value)


def fuzz_core(rng, deadline):
    calls, functions = recorded_calls()
    outcomes = Counter()
    while time.monotonic() < deadline:
        name = rng.choice(sorted(calls) + ["enhance"] * 20)
        arguments = rng.choice(calls[name])
        with suppress(TypeError, ValueError, OverflowError):
            for _ in range(rng.randint(1, 3)):
                arguments = damaged(arguments, rng)
        _core.set_target(rng.choice(_core.available_targets()))
        # A crash or a hang leaves no other trace of its cause.
        LAST_CALL.write_text(f"{name}{summary(arguments)}\n")
        faulthandler.dump_traceback_later(60, exit=True)
        try:
            functions[name](*arguments)
            outcomes["accepted"] += 1
        except REFUSALS:
            outcomes["refused"] += 1
    faulthandler.cancel_dump_traceback_later()
    return f"{dict(outcomes)}, over {', '.join(sorted(calls))}"


def fuzz_loader(rng, deadline, path):
    documents = []
    for image in images():
        for method, options in [
            ("auto", {}),
            ("auto", {"grid": (1, 2)}),
            ("auto", {"color": "channels", "out_dtype": "i2"}),
            ("joint_octm", {"grid": (1, 2)}),
            ("tone_map", {"grid": None}),
        ]:
            tw.fit(image[:3, :4], method, **options).save(path)
            documents.append(json.loads(path.read_text()))
    outcomes = Counter()
    while time.monotonic() < deadline:
        text = bytearray(json.dumps(damaged(rng.choice(documents), rng)).encode())
        if rng.random() < 0.2:
            at = rng.randrange(min(len(text), 400))
            text[at : at + rng.randrange(3)] = rng.randbytes(rng.randrange(3))
        path.write_bytes(text)
        try:
            curve = tw.load(path)
        except ValueError:
            outcomes["refused"] += 1
            continue
        outcomes["accepted"] += 1
        repr(curve)
        with suppress(ValueError):
            curve(rng.choice(images()))
    return dict(outcomes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print(f"seed {options.seed}", flush=True)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        deadline = time.monotonic() + options.seconds
        found = fuzz_loader(random.Random(options.seed), deadline, Path(folder, "curve.json"))
    print("loader:", found, flush=True)
    LAST_CALL.parent.mkdir(exist_ok=True)
    print(f"If this stops short, the call is in {LAST_CALL}", flush=True)
    print("core:", fuzz_core(random.Random(options.seed), time.monotonic() + options.seconds))


if __name__ == "__main__":
    main()
