"""All that a caller can see of a call, and random arguments for the calls that are compared."""

import warnings

import numpy as np

from tests.compat.images import LAYOUTS
from tonewright.compat import accelerate


def facts(result):
    if isinstance(result, tuple | list):
        return [facts(each) for each in result]
    if hasattr(result, "getbands"):
        pixels = result.tobytes(), result.getpalette()
        return type(result), result.mode, result.size, result.info, result.readonly, pixels
    if hasattr(result, "stride"):
        array = result.detach().clone().float() if result.itemsize == 2 else result.detach().clone()
        steps = [step for step, n in zip(result.stride(), result.shape, strict=True) if n > 1]
        return type(result), result.dtype, result.requires_grad, steps, facts(array.numpy())[2::2]
    if isinstance(result, np.ndarray | np.generic):
        steps = [step for step, n in zip(result.strides, result.shape, strict=True) if n > 1]
        kind = type(result), result.flags.writeable
        return kind, result.dtype, result.shape, steps, result.tobytes()
    return result


def outcome(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = facts(call())
        except Exception as error:
            result = type(error), str(error)
    return result, [(each.category, str(each.message)) for each in caught]


def assert_unchanged_by_accelerating(make_call, count, least_served):
    """`make_call` turns a generator into a call. Its arguments are made anew for each run."""
    served = 0
    for seed in range(count):
        expected = outcome(make_call(np.random.default_rng(seed)))
        call = make_call(np.random.default_rng(seed))
        with accelerate() as acceleration:
            found = outcome(call)
        is_same = found == expected  # pytest would take minutes to show how bytes differ
        assert is_same, f"seed {seed}: {str(found)[:300]} is not {str(expected)[:300]}"
        served += bool(acceleration.served)
    assert served >= least_served * count


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def mostly(random, usual, *odd):
    return usual if random.random() < 0.85 else pick(random, *odd)


def picture(random, shape, dtype):
    """Noise, a bell, a few levels or a constant, over all or part of the type or of 0..1."""
    shares = random.random(shape)
    kind = random.choice(4, p=[0.5, 0.3, 0.15, 0.05])
    shares = [shares, shares**4, (shares * 5).round() / 5, shares * 0 + 0.4][kind]
    dtype = np.dtype(dtype)
    if dtype.kind == "b":
        return shares > 0.5
    low, high = (0, 1) if dtype.kind == "f" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    if random.random() < 0.6:
        low, high = np.sort(random.uniform(low, high, 2))
    return (low + shares * (high - low) * (1 - 1e-12)).astype(dtype)


def laid_out(random, image):
    layouts = [*LAYOUTS, lambda each: each[..., ::-1], np.ma.array]
    return layouts[0 if random.random() < 0.5 else random.integers(len(layouts))](image)
