"""The calls that are timed: a matrix of common jobs, and calls as working programs make them."""

import itertools
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import tonewright as tw

from .._plan.types import Array
from .peers import Peers, Recipe, Recipes
from .pictures import Pictures, Size, disc


class Race(NamedTuple):
    """Both sides are called with the image, and then with the next of any `changing` values."""

    image: Array
    ours: Callable[..., Any]
    recipes: Iterable[Recipe]
    changing: Callable[[], Iterable[float]] | None = None
    # How far the results may be apart on average, as a share of the distance from black to white.
    tolerance: float = 0.005


class Call(NamedTuple):
    group: str
    name: str
    race: Callable[[Pictures, Size, Peers], Race]


KINDS = [
    f"{dtype} {color}" for color in ("grey", "RGB") for dtype in ("uint8", "uint16", "float32")
]
JOBS: dict[str, Callable[..., Array]] = {
    "negative": tw.negative,
    "gamma": partial(tw.gamma, gamma=0.6),
    "min-max": partial(tw.stretch, percentiles=(0, 100)),
    "1-99%": tw.stretch,
    "equalize": tw.equalize,
    "clahe": tw.clahe,
}
# The peers keep a pixel's chroma as it is, where we scale it with the luma.
_OTHER_COLOR = 0.03
# OpenCV's CLAHE of 16 bits has a bin for every value of the type, so its limit binds differently.
OTHER_LIMIT = np.inf


def luma_of(image: Array) -> Array:
    return image[..., :3] @ [0.299, 0.587, 0.114] if image.ndim == 3 else image


def _other_black(image: Array) -> float:
    """cv2.equalizeHist takes the darkest tone to black, however many pixels have it."""
    luma = np.rint(luma_of(image))
    return 0.06 + float((luma == luma.min()).mean())


def _with(recipes: Recipes, *arguments: Any) -> Recipes:
    for libraries, run in recipes:
        yield Recipe(libraries, lambda image, run=run: run(image, *arguments))


def _cell(kind: str, job: str, pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.of_kind(kind, size)
    race = partial(Race, image, JOBS[job])
    if job == "negative":
        return race(peers.negative(image))
    if job == "gamma":
        return race(_with(peers.gamma(image), 0.6))
    tolerance = _OTHER_COLOR if image.ndim == 3 or job == "clahe" else 0.005
    if job == "equalize" and image.dtype == np.uint8:
        tolerance = _other_black(image)
    if job == "min-max":
        return race(peers.min_max(image), tolerance=tolerance)
    if job == "clahe" and image.dtype != np.uint8:
        tolerance = OTHER_LIMIT
    recipes = {"1-99%": peers.percentiles, "equalize": peers.equalize, "clahe": peers.clahe}[job]
    bits = 8 if image.dtype == np.uint8 else 12
    return race(peers.for_any(image, recipes, bits), tolerance=tolerance)


MATRIX = [
    Call("matrix", f"{job}, {kind}", partial(_cell, kind, job)) for kind in KINDS for job in JOBS
]
WORKING: list[Call] = []


def _working(name: str, *arguments: Any) -> Callable[[Callable[..., Race]], Callable[..., Race]]:
    def add(race: Callable[..., Race]) -> Callable[..., Race]:
        WORKING.append(Call("working", name, partial(race, *arguments)))
        return race

    return add


def _never_the_same(start: float) -> Callable[[], Iterable[float]]:
    return partial(itertools.count, start, 1e-7)


def counted(image: Array, **options: Any) -> Any:
    """With the counts read, since their array is only made then."""
    found = tw.histogram(image, **options)
    for each in found if image.ndim == 3 else [found]:
        _ = each.counts
    return found


@_working("histogram, 16 bits", 16)
@_working("histogram, 12 bits", 12)
@_working("histogram, 8 bits", 8)
def _histogram(bits: int, pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.grey(size) if bits == 8 else pictures.deep(size, bits)
    return Race(image, counted, peers.counters(bits), tolerance=0)


@_working("histogram of each of R, G, B")
def _histograms(pictures: Pictures, size: Size, peers: Peers) -> Race:
    ours = partial(counted, color="channels")
    return Race(pictures.rgb(size), ours, peers.counters(8), tolerance=0)


@_working("apply_lut, RGB")
def _lut(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image, table = pictures.rgb(size), np.sqrt(np.arange(256) * 255).astype(np.uint8)
    recipes = _with(peers.lookups(image), table)
    return Race(image, lambda image: tw.apply_lut(image, table), recipes, tolerance=0)


@_working("a fitted curve")
def _fitted(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.grey(size)
    curve = tw.fit(image, "equalize")
    return Race(image, curve, _with(peers.lookups(image), curve.table), tolerance=0)


@_working("a CT window, int16 to uint8")
def _window(pictures: Pictures, size: Size, peers: Peers) -> Race:
    ours = partial(tw.enhance, in_range=(-160, 240), amount=0, out_dtype=np.uint8)
    scan = pictures.deep(size).astype(np.int16) // 2 - 1024
    return Race(scan, ours, _with(peers.lines(np.uint8), -160, 240))


@_working("stretch, 12 bits to uint8")
def _to_bytes(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.deep(size)
    ours = partial(tw.stretch, out_dtype=np.uint8)
    return Race(image, ours, peers.percentiles(image, 12, np.uint8))


@_working("equalize with out")
def _into(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.grey(size)
    ours, theirs = np.empty_like(image), np.empty_like(image)
    recipes = _with(peers.equalize(image, 8), theirs)
    return Race(image, partial(tw.equalize, out=ours), recipes, tolerance=_other_black(image))


@_working("equalize with a round mask")
def _masked(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image, mask = pictures.grey(size), disc(size)
    recipes = _with(peers.equalize_within(image), mask.view(np.uint8))
    return Race(image, partial(tw.equalize, mask=mask), recipes)


@_working("equalize each of R, G, B")
def _equalize_each(pictures: Pictures, size: Size, peers: Peers) -> Race:
    def tables_for(counts: Array) -> Any:
        return (counts.cumsum(1) * (255 / (size[0] * size[1])) + 0.5).astype(np.uint8)

    image = pictures.rgb(size)
    return Race(image, partial(tw.equalize, color="channels"), peers.on_channels(image, tables_for))


@_working("equalize, all 16 bits")
def _equalize_words(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.deep(size, 16)
    return Race(image, tw.equalize, peers.equalize(image, 16))


@_working("equalize, float16", "float16")
@_working("equalize, float64", "float64")
def _equalize_floats(dtype: str, pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.of_kind(f"{dtype} grey", size)
    return Race(image, tw.equalize, peers.for_any(image, peers.equalize, 16))


@_working("equalize, floats of a smooth sky")
def _equalize_sky(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = smooth_sky(size).astype(np.float32)
    return Race(image, tw.equalize, peers.for_any(image, peers.equalize, 16))


def smooth_sky(size: Size) -> Array:
    """A slope with a little noise, within 0.60..0.65."""
    down, across = np.ogrid[0 : 1 : size[0] * 1j, 0 : 1 : size[1] * 1j]
    noise = np.random.default_rng(0).normal(0, 0.0005, size)
    sky: Array = 0.603 + 0.03 * down + 0.014 * across + noise
    return sky


@_working("equalize, Fortran order")
def _equalize_fortran(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = np.asfortranarray(pictures.grey(size))
    recipes = [
        Recipe(libraries, lambda image, run=run: run(image.T).T)
        for libraries, run in peers.equalize(image, 8)
    ]
    return Race(image, tw.equalize, recipes, tolerance=_other_black(image))


@_working("match each of R, G, B")
def _match(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.rgb(size)
    reference = tw.histogram(255 - image[::2, ::2] // 2, color="channels")
    shares = [each.counts.cumsum() / each.counts.sum() for each in reference]

    def tables_for(counts: Array) -> Array:
        running = counts.cumsum(1) / (size[0] * size[1])
        found = [wanted.searchsorted(own) for wanted, own in zip(shares, running, strict=True)]
        return np.minimum(found, 255).astype(np.uint8)

    ours = partial(tw.match, reference=reference, color="channels")
    return Race(image, ours, peers.on_channels(image, tables_for))


@_working("a new gamma each call, float32 RGB", "float32 RGB")
@_working("a new gamma each call, uint8 RGB", "uint8 RGB")
def _new_gamma(kind: str, pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.of_kind(kind, size)
    return Race(image, tw.gamma, peers.gamma(image, is_known=False), _never_the_same(0.6))


@_working("clahe, a new limit each call")
def _new_limit(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.grey(size)
    return Race(image, tw.clahe, peers.clahe(image, 8), _never_the_same(2), _OTHER_COLOR)


@_working("clahe, 16..235 in and out")
def _limited(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = (16.5 + pictures.grey(size) * (219 / 255)).astype(np.uint8)
    ours = partial(tw.clahe, in_range=(16, 235), out_range=(16, 235))
    # OpenCV has no such option, and is spared the rescaling.
    return Race(image, ours, peers.clahe(image, 8), tolerance=0.06)


@_working("clahe, RGBA")
def _rgba(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = np.dstack([pictures.rgb(size), np.full(size, 255, np.uint8)])
    return Race(image, tw.clahe, peers.on_luma(peers.clahe(image, 8)), tolerance=_OTHER_COLOR)


@_working("VideoEnhancer, equalize")
def _stream(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.grey(size)
    ours = tw.VideoEnhancer("equalize")
    return Race(image, ours, peers.equalize(image, 8), tolerance=_other_black(image))


@_working("VideoEnhancer, stretch, 12 bits to uint8")
def _deep_stream(pictures: Pictures, size: Size, peers: Peers) -> Race:
    image = pictures.deep(size)
    ours = tw.VideoEnhancer("stretch", out_dtype=np.uint8)
    return Race(image, ours, peers.percentiles(image, 12, np.uint8))


CALLS = MATRIX + WORKING
