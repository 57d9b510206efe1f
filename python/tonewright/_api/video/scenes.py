"""What happened between two frames: a cut, a change of exposure, a fade, or none of these.

The first two are judged on a sparse sample of the pixels, block by block, and by the blocks that
changed least. Whatever covers only a part of the frame therefore has no say, however bright it is.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._plan.pixels import Group, Pixels
from ..._plan.types import Array, Floats

BLOCKS = 16
SAMPLES_PER_SIDE = 4
# A cut changes all blocks but this share...
QUIET_SHARE = 0.25
# ...by this fraction of the frames' contrast, on top of what motion has been doing.
CUT_CHANGE = 0.135
# Their means change by this much too, which they do not in a picture of nothing but noise.
CUT_SHIFT = 0.075
# Exposure has changed if most blocks moved one way, and no more than this share the other.
CONTRARY_SHARE = 0.1
# Plain stripes that cover more of the frame than this are picture, not letterbox bars.
MAX_BARS = 0.4
# The share of blocks in which movement starts to count, and a change too small to be movement.
BUSY_SHARE = 0.05
REST = 0.005
# Calm returns over this many frames, so that a pause in a movement is not taken for its end.
SETTLING = 25
# A picture is fading once its contrast has fallen in so many frames, to below this share of what
# the scene had, and until it pauses for so many. Changes of less than the last share do not count,
# so dusk is no fade.
FADE_FRAMES, FADING, FADE_PAUSE, FADE_STEP = 3, 0.7, 12, 0.02
# Below this share it stays faded, for as long as it is mostly noise.
FADED = 0.125


class Step(NamedTuple):
    """From one frame of a scene to the next."""

    # How far the whole picture's tones rose, in the frame's units.
    drift: float
    # 1 if the picture rests or changes evenly; near 0 if something moves in a still setting.
    calm: float
    # Whether it is fading, which the curves must not undo.
    is_fading: bool


class Fade:
    """Follows the contrast of one scene, out and in again."""

    def __init__(self, tones: Floats) -> None:
        self._start(*_middle_and_spread(tones))

    def _start(self, middle: float, contrast: float) -> None:
        self.middle = middle
        # The scene's own contrast, the least since, and the most since that.
        self.full = self.least = self.most = contrast
        self.falls = self.pause = 0
        self.goes_on = False

    def see(self, before: Floats, tones: Floats) -> None:
        """Take the valid tones of the last frame and the next."""
        middle, contrast = _middle_and_spread(tones)
        self.pause += 1
        if contrast < self.least - FADE_STEP * self.full:
            self.least = self.most = contrast
            self.falls, self.pause = self.falls + 1, 0
        elif contrast > self.most + FADE_STEP * self.full:
            self.most, self.pause = contrast, 0
        self.goes_on = self.falls >= FADE_FRAMES and contrast < FADING * self.full
        # Noise differs from frame to frame by more than it does from its mean.
        is_noise = contrast <= min(FADED * self.full, 1.5 * float(np.abs(tones - before).mean()))
        # If the middle tone has stayed, it was only something bright or dark that left.
        is_blank = is_noise and abs(middle - self.middle) > 3 * contrast
        if contrast > self.full or (self.pause >= FADE_PAUSE and not is_blank):
            self._start(middle, contrast)


class Scene:
    """Follows a stream of frames."""

    def __init__(self) -> None:
        self._samples: Floats | None = None
        self._motion, self._calm = 0.0, 1.0
        self._fade: Fade | None = None

    def state(self) -> dict[str, Any]:
        """For pickles, which makes these names and those of a Fade's attributes permanent."""
        fade = self._fade and {**vars(self._fade)}
        return {"samples": self._samples, "motion": self._motion, "calm": self._calm, "fade": fade}

    @classmethod
    def of_state(cls, state: dict[str, Any]) -> "Scene":
        scene = cls()
        scene._samples, scene._motion, scene._calm = (
            state["samples"],
            state["motion"],
            state["calm"],
        )
        if state["fade"] is not None:
            scene._fade = Fade.__new__(Fade)
            vars(scene._fade).update(state["fade"])
        return scene

    def see(self, image: Pixels) -> Sequence[Step] | None:
        """Take the next frame. Returns a step for each group of planes, or None at a cut."""
        before, after = self._samples, _sampled(image)
        self._samples = after
        if before is None:
            return None
        old, new = _tones(before), _tones(after)
        shared = np.isfinite(old) & np.isfinite(new)
        shared[_bars(old, new)] = False
        if not shared.any():
            return None
        fade = self._fade = self._fade or Fade(old[shared])
        # The last steps of a fade are large only beside the little contrast that is left.
        least_contrast = max(4.0 * (image.dtype.kind != "f"), 3 * fade.full * fade.goes_on)
        changes, shifts = _changes(old, new, shared, least_contrast)
        change = _at(changes, QUIET_SHARE)
        if change > CUT_CHANGE + self._motion and _at(shifts, QUIET_SHARE) > CUT_SHIFT:
            self._motion, self._fade = 0.0, None
            return None
        self._motion = change
        rises = after - before
        # Noise alone moves the busiest blocks about twice as far as the quiet ones.
        evenness = (2 * change + REST) / max(_at(changes, 1 - BUSY_SHARE), REST)
        calm = self._calm = min(evenness, self._calm + 1 / SETTLING, 1.0)
        fade.see(old[shared], new[shared])
        drifts = [_drift(_tones(rises, group), shared) for group in image.groups]
        return [Step(drift, calm, fade.goes_on) for drift in drifts]


@lru_cache(maxsize=16)
def _positions(slices: int, rows: int, columns: int) -> tuple[Array, ...]:
    """The slice, row and column of each sample of each block."""
    side = BLOCKS * SAMPLES_PER_SIDE
    block_y, block_x, y, x = np.indices((BLOCKS, BLOCKS, SAMPLES_PER_SIDE, SAMPLES_PER_SIDE))
    along = (
        (y * SAMPLES_PER_SIDE + x + 0.5) / SAMPLES_PER_SIDE**2 * slices,
        (block_y * SAMPLES_PER_SIDE + y + 0.5) / side * rows,
        (block_x * SAMPLES_PER_SIDE + x + 0.5) / side * columns,
    )
    return tuple(each.astype(np.intp).reshape(BLOCKS**2, -1) for each in along)


def _sampled(image: Pixels) -> Floats:
    """Bands x blocks x samples, with NaN for the invalid ones."""
    samples = image.samples(_positions(*image.values.shape[:3]))
    if image.dtype.kind == "f":
        samples[np.abs(samples) > 1e300] = np.nan  # Their sums would overflow.
    return np.ascontiguousarray(samples.transpose(2, 0, 1)[: image.plan.bands])


def _tones(samples: Floats, group: Group = ()) -> Floats:
    """The mean of the bands, which is near enough to luma here."""
    if len(group) == 1 or len(samples) == 1:
        band = group[0] if group else 0
        if band >= 0:
            return np.asarray(samples[band])
    return np.asarray(samples.mean(axis=0))


def _middle_and_spread(tones: Floats) -> tuple[float, float]:
    """The median; and the mean distance from the mean, of all but the few most extreme."""
    ordered = np.sort(tones)
    inner = ordered.clip(_at(ordered, 0.02), _at(ordered, 0.98))
    return _at(ordered, 0.5), float(np.abs(inner - inner.mean()).mean())


def _bars(old: Floats, new: Floats) -> Array:
    """The blocks in whole rows or columns that have the corner's tone in both frames."""
    plain = ((old == old[0, 0]) & (new == old[0, 0])).all(axis=1).reshape(BLOCKS, BLOCKS)
    bars: Array = (plain.all(axis=0) | plain.all(axis=1, keepdims=True)).ravel()
    return bars & (np.count_nonzero(bars) <= MAX_BARS * bars.size)


def _changes(old: Floats, new: Floats, shared: Array, least_contrast: float) -> list[Floats]:
    """How far the blocks' histograms and means moved, as increasing fractions of the contrast."""
    tones = np.sort(np.concatenate([old[shared], new[shared]]))
    contrast = max(_at(tones, 0.85) - _at(tones, 0.15), least_contrast)
    # Samples that do not count sort to the end of both rows, and cancel.
    old, new = (np.sort(np.where(shared, each, tones[-1])) for each in (old, new))
    moves = (
        _block_means(np.abs(new - old), shared),
        np.sort(np.abs(_block_means(new - old, shared))),
    )
    return [np.minimum(each, contrast) / contrast if contrast else np.sign(each) for each in moves]


def _drift(rises: Floats, shared: Array) -> float:
    means = _block_means(np.where(shared, rises, 0.0), shared)
    if _at(means, CONTRARY_SHARE) >= 0:
        return _at(means, 0.4)
    return _at(means, 0.6) if _at(means, 1 - CONTRARY_SHARE) <= 0 else 0.0


def _block_means(values: Floats, shared: Array) -> Floats:
    """In increasing order, for the blocks that have samples."""
    counts = shared.sum(axis=1)
    return np.sort(values.sum(axis=1)[counts > 0] / counts[counts > 0])


def _at(increasing: Floats, share: float) -> float:
    return float(increasing[int(share * len(increasing))])
