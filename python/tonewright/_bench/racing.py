"""Checking that both sides of a race do the same job, and timing them."""

import statistics
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._api.histogram import Histogram
from .._plan.types import Array, nominal_range
from .calls import OTHER_LIMIT, Race, luma_of

Timed = Callable[[], Any]

# The sides take so many turns, so that a busy spell on the machine slows both.
_TURNS = 6
# A recipe that is this much slower than another at a first try is not tried again.
_HOPELESS = 1.6


class Entrants(NamedTuple):
    ours: Timed
    # The recipes that do the same job; and the names of any that do not, with how far off they are.
    peers: list[tuple[str, Timed]]
    unlike: dict[str, float]


class Times(NamedTuple):
    """Medians, in seconds."""

    ours: float
    peer: float | None
    peer_name: str | None


def _counts_of(found: Any, levels: int) -> Array:
    """Ours, laid out as the peers' are."""
    if not isinstance(found, Histogram):
        return np.stack([_counts_of(each, levels) for each in found])
    return np.bincount(found.levels.astype(int), found.counts, levels)


def _tones_of(image: Array, by_luma: bool) -> Array:
    """As shares of white, of enough rows to tell."""
    rows = image[:: max(len(image) // 128, 1)]
    black, white = nominal_range(image.dtype)
    tones: Array = rows.astype(np.float64).clip(black, white) / white
    return luma_of(tones) if by_luma else tones


def _distance(ours: Any, theirs: Array, race: Race) -> float:
    if not isinstance(ours, np.ndarray):
        return float(np.abs(_counts_of(ours, theirs.shape[-1]) - theirs).sum() / race.image.size)
    if (ours.shape, ours.dtype) != (theirs.shape, theirs.dtype):
        return np.inf
    ours, theirs = (_tones_of(each, race.tolerance > 0.01) for each in (ours, theirs))
    if race.tolerance != OTHER_LIMIT:
        return float(np.abs(ours - theirs).mean())
    return 1 - float(np.corrcoef(ours.ravel(), theirs.ravel())[0, 1])


def entrants_of(race: Race) -> Entrants:
    def timed(run: Callable[..., Any]) -> Timed:
        if race.changing is None:
            return partial(run, race.image)
        image, values = race.image, iter(race.changing())
        return lambda: run(image, next(values))

    found = Entrants(timed(race.ours), [], {})
    result = found.ours()
    for recipe in race.recipes:
        peer = timed(recipe.run)
        try:
            distance = _distance(result, peer(), race)
        except Exception:  # An older release of the peer may not take this type or argument.
            distance = np.inf
        if distance <= min(race.tolerance, 0.25):
            found.peers.append((recipe.name, peer))
        else:
            found.unlike[recipe.name] = distance
    return found


def _seconds(call: Timed) -> float:
    # The result is dropped at once. One that lived on would make the next call use other memory.
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _turn(call: Timed, seconds: float) -> list[float]:
    times = [_seconds(call)]
    while len(times) < 2 or (seconds := seconds - times[-1]) > 0:
        times.append(_seconds(call))
    # The first call finds the caches as the other side left them.
    return times[1:]


def medians(calls: Iterable[Timed], seconds: float, turns: int = _TURNS) -> list[float]:
    """Each is given about so many seconds."""
    times: dict[Timed, list[float]] = {call: [] for call in calls}
    for _ in range(turns):
        for call, own in times.items():
            own += _turn(call, seconds / turns)
    return [statistics.median(own) for own in times.values()]


def contenders(peers: list[tuple[str, Timed]]) -> list[tuple[str, Timed]]:
    """Those that may be the fastest, the likeliest first."""
    tries = sorted((min(_turn(call, 0.004)), k) for k, (_, call) in enumerate(peers))
    return [peers[k] for seconds, k in tries[:3] if seconds <= _HOPELESS * tries[0][0]]


def times_of(entrants: Entrants, seconds: float) -> Times:
    peers = contenders(entrants.peers)
    ours, *theirs = medians([entrants.ours, *(call for _, call in peers)], seconds)
    if not peers:
        return Times(ours, None, None)
    return Times(ours, min(theirs), peers[theirs.index(min(theirs))][0])
