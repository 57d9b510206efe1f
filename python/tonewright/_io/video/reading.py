"""Reading a video file: a quick survey of its packets, and then their contents."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.format import Flags
from av.stream import Disposition
from numpy.typing import NDArray

from ..errors import UnsuitableError
from .ending import is_cut_short

# From version 19, PyAV takes tags in any encoding without being asked.
_ANY_METADATA: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)
_DAMAGE = (av.InvalidDataError, av.EOFError)


@dataclass(frozen=True)
class Survey:
    """What has to be known before the first frame is written. Times are in seconds."""

    times: NDArray[np.float64]  # Of the main stream's frames, in order.
    last_duration: Fraction  # Zero if unknown.
    origin: Fraction  # What is to become time zero.
    streams_in_use: frozenset[int]


def open_video(path: Path) -> Any:
    try:
        # An absolute path cannot be taken for the name of a protocol.
        return av.open(str(path.absolute()), **_ANY_METADATA)
    except _DAMAGE as error:
        raise UnsuitableError("it is not a video, or is damaged or cut short") from error


def main_stream(reader: Any) -> Any:
    for stream in reader.streams.video:
        if not is_cover(stream):
            if stream.codec_context is None:
                raise UnsuitableError("PyAV has no decoder for its video")
            # Threads that decode several frames at once hide errors.
            stream.codec_context.thread_type = "SLICE"
            return stream
    raise UnsuitableError("it has no video stream")


def is_cover(stream: Any) -> bool:
    return bool(stream.disposition & Disposition.attached_pic)


def codec_of(stream: Any) -> str:
    return str(stream.codec_context.codec.canonical_name) if stream.codec_context else "unknown"


def fraction(ratio: Any) -> Fraction:
    """One type for the ratios of every version of PyAV. Zero if unknown."""
    return Fraction(ratio.numerator, ratio.denominator) if ratio else Fraction(0)


def stamp_of(item: Any, stream: Any) -> int | None:
    """When a packet or a frame is shown, in the units of its stream."""
    # AVI knows only the order of decoding, in which its frames also leave the decoder.
    stamp: int | None = item.dts if stream.container.format.name == "avi" else item.pts
    return stamp


def survey(path: Path, reader: Any, video: Any) -> Survey:
    """Go through the whole file without decoding, and refuse it if it is not whole."""
    stamps, in_use, end = array("q"), set(), 0.0
    last: tuple[int, int] | None = None
    for packet in reader.demux():
        if packet.is_corrupt:
            raise UnsuitableError("it is damaged or cut short")
        if not packet.size:
            continue
        in_use.add(packet.stream.index)
        duration = packet.duration or 0
        if (stamp := packet.dts if packet.pts is None else packet.pts) is not None:
            end = max(end, float((stamp + duration) * packet.time_base))
        is_shown = packet.stream.index == video.index and not packet.is_discard
        if is_shown and (stamp := stamp_of(packet, video)) is not None:
            stamps.append(stamp)
            if last is None or stamp > last[0]:
                last = stamp, duration
    promised = (reader.duration or 0) / av.time_base
    # Stated durations are rough, but they also tell of a file that stops between whole parts.
    is_shorter = end < promised - max(1.0, 2 / float(video.average_rate or 1))
    if is_shorter or is_cut_short(path, reader.format.name):
        there = f": {end:.1f} of {promised:.1f} seconds are there" * (end < promised - 0.1)
        raise UnsuitableError(f"it is cut short{there}")
    unit = fraction(video.time_base)
    # The clock of a transport stream has been running since some time before the recording.
    origin = reader.start_time if reader.format.flags & Flags.ts_discont.value else 0
    return Survey(
        times=np.sort(stamps) * float(unit),
        last_duration=unit * (_last_duration(video, *last) if last else 0),
        origin=Fraction(origin or 0, av.time_base),
        streams_in_use=frozenset(in_use),
    )


def _last_duration(video: Any, stamp: int, duration: int) -> int:
    if "mov" not in video.container.format.name.split(","):
        return duration
    # QuickTime lists durations in the order of decoding, so this one may be another frame's.
    return int(max(0, (video.start_time or 0) + (video.duration or 0) - stamp))


def contents(reader: Any, video: Any) -> Iterator[Any]:
    """The frames of the video and the packets of the other streams, in the file's order."""
    frames = 0
    for packet in reader.demux():
        if packet.stream.index != video.index:
            yield from [packet] if packet.size else []
            continue
        try:
            decoded = packet.decode()
        except _DAMAGE as error:
            raise UnsuitableError(f"its frame {frames} is damaged") from error
        for frame in decoded:
            if frame.is_corrupt:
                raise UnsuitableError(f"its frame {frames} is damaged")
            frames += 1
            yield frame
    if not frames:
        raise UnsuitableError("it has no frames")
