"""When each frame is shown in the output."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .containers import Container
from .reading import Survey, fraction, stamp_of

_USUAL_RATE = Fraction(25)
_FASTEST_AVI = 1000  # Frames a second.
_AVI_ROUNDING = 0.02  # Seconds: half a frame at the usual rate.
_ROUNDING = Fraction(1, 1000)  # Matroska's times are no finer.


class Clock:
    """Turns the input's times into rising numbers of ticks."""

    def __init__(self, video: Any, survey: Survey, container: Container) -> None:
        self._video, self._origin, self._unit = video, survey.origin, fraction(video.time_base)
        self.rate = fraction(video.guessed_rate or video.average_rate) or _USUAL_RATE
        self.tick = self._unit

        gaps = np.diff(survey.times)
        gaps = gaps[gaps > 0]
        usual = round(float(np.median(gaps)) / self._unit) * self._unit if gaps.size else 0
        self._period = usual or 1 / self.rate
        self._last_duration = survey.last_duration or self._period
        self._is_held = self._last_duration > 1.5 * self._period
        is_even = not self._is_held and bool(np.all(abs(gaps / float(self._period) - 1) < 0.25))
        # Where uneven frames are stored out of order, MP4 gets its length wrong.
        self.may_reorder = is_even
        self._container = container
        if container.muxer == "avi":
            # AVI has a slot for each tick of its clock, and no place for a second timestamp.
            first = Fraction(survey.times[0]) if survey.times.size else self._origin
            self.rate = _rate_with_a_slot_for_each(survey.times - float(first), self.rate)
            self.tick, self.may_reorder = 1 / self.rate, False
            self._origin = first - round((first - self._origin) / self.tick) * self.tick

        self._time: Fraction | None = None
        self._pts: int | None = None
        self._furthest_move = Fraction(0)

    def place(self, frame: Any) -> int:
        """The tick at which the next frame begins."""
        if (stamp := stamp_of(frame, self._video)) is not None:
            self._time = stamp * self._unit - self._origin
        else:
            self._time = Fraction(0) if self._time is None else self._time + self._period
        pts = round(self._time / self.tick)
        self._pts = pts if self._pts is None else max(pts, self._pts + 1)
        self._furthest_move = max(self._furthest_move, abs(self._pts * self.tick - self._time))
        return self._pts

    def ending(self, pts: int) -> list[int]:
        """The ticks at which the last frame, placed at `pts`, is written, and then its end."""
        end = pts + max(1, round(self._last_duration / self.tick))
        # Such a format takes the last frame to be as short as any.
        again = end - max(1, round(min(self._period, 1 / self.rate) / self.tick))
        repeats = self._is_held and not self._container.stores_durations and again > pts
        return [pts, again, end] if repeats else [pts, end]

    def notes(self) -> list[str]:
        if self._furthest_move <= _ROUNDING:
            return []
        return [f"its frames were moved in time by up to {float(self._furthest_move):.3f} seconds"]


def _rate_with_a_slot_for_each(times: NDArray[np.float64], rate: Fraction) -> Fraction:
    """The lowest multiple of `rate` that keeps the frames apart, and near their times."""
    times = np.unique(times)
    for multiple in range(1, int(_FASTEST_AVI / rate) + 1):
        per_second = float(rate * multiple)
        slots = np.rint(times * per_second)
        if np.all(np.diff(slots)) and np.all(abs(slots / per_second - times) <= _AVI_ROUNDING):
            return rate * multiple
    return Fraction(_FASTEST_AVI)
