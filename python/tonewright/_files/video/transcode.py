"""Copying a video file, with the frames of its main stream passed through a function."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import av
from av.stream import Disposition
from av.video.frame import PictureType, VideoFrame
from tqdm import tqdm

from ..errors import UnsuitableError, blame
from ..limit import PixelLimit
from .encoder import add_encoded_stream

_CONTAINERS = {".m4v": "mp4", ".mkv": "matroska"}
_READING, _WRITING = "cannot read this video", "cannot write"
# From version 19, PyAV takes tags in any encoding without being asked.
_ANY_METADATA: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)


def transcode(
    source: Path,
    destination: Path,
    temporary: Path,
    enhance: Callable[[VideoFrame], VideoFrame],
    show_progress: bool,
    max_pixels: int,
) -> list[str]:
    """Write to `temporary`, but name `destination` in errors. Returns notes on what was lost."""
    with ExitStack() as stack:
        with blame(source, _READING):
            # An absolute path cannot be taken for the name of a protocol.
            reader = stack.enter_context(av.open(str(source.absolute()), **_ANY_METADATA))
            video = _main_stream(reader)
            # Frames are held a few at a time, so their number does not count.
            if pixels := video.codec_context.width * video.codec_context.height:
                PixelLimit(max_pixels).claim(pixels)
        with blame(destination, _WRITING):
            writer = _Writer(temporary, reader, video)
        stack.callback(writer.abandon)
        total = video.frames or _expected_frames(reader, video)
        bar = tqdm(
            desc=source.name, total=total, unit="frame", disable=not show_progress, leave=False
        )
        stack.enter_context(bar)
        for item in _contents(source, reader, video):
            enhanced = None
            if isinstance(item, VideoFrame):
                with blame(source, "cannot enhance"):
                    enhanced = enhance(item)
                bar.update()
            with blame(destination, _WRITING):
                writer.copy(item) if enhanced is None else writer.encode(item, enhanced)
        with blame(destination, _WRITING):
            writer.finish()
        return writer.notes


def _main_stream(reader: Any) -> Any:
    for stream in reader.streams.video:
        if not stream.disposition & Disposition.attached_pic:
            if stream.codec_context is None:
                raise UnsuitableError("PyAV has no decoder for its video")
            # Threads that decode several frames at once hide errors.
            stream.codec_context.thread_type = "SLICE"
            return stream
    raise UnsuitableError("it has no video stream")


def _expected_frames(reader: Any, video: Any) -> int | None:
    if not (reader.duration and video.average_rate):
        return None
    return round(float(reader.duration / av.time_base * video.average_rate))


def _contents(source: Path, reader: Any, video: Any) -> Iterator[Any]:
    """The frames of the video and the packets of the other streams, in the file's order."""
    frames, end = 0, 0.0
    with blame(source, _READING):
        for packet in reader.demux():
            if packet.is_corrupt:
                raise UnsuitableError("it is damaged or cut short")
            if (
                packet.size
                and (stamp := packet.dts if packet.pts is None else packet.pts) is not None
            ):
                end = max(end, float((stamp + (packet.duration or 0)) * packet.time_base))
            if packet.stream.index != video.index:
                yield from [packet] if packet.size else []
                continue
            for frame in packet.decode():
                if frame.is_corrupt:
                    raise UnsuitableError(f"its frame {frames} is damaged")
                frames += 1
                yield frame
        if not frames:
            raise UnsuitableError("it has no frames")
        promised = (reader.duration or 0) / av.time_base
        # Demuxers take a file that stops between packets for a whole one.
        if end < promised - max(1.0, 2 / float(video.average_rate or 1)):
            raise UnsuitableError(f"it is cut short: {end:.1f} of {promised:.1f} seconds are there")


class _Writer:
    """The output file. Its streams are made at the first frame, which alone tells the rotation."""

    def __init__(self, path: Path, reader: Any, video: Any) -> None:
        suffix = path.suffix.lower()
        self._output: Any = av.open(str(path), "w", _CONTAINERS.get(suffix, suffix[1:]))
        self._reader, self._video = reader, video
        self._streams: dict[int, Any] = {}
        self._early: list[Any] = []
        self._last_pts: int | None = None
        self._next_pts = 0
        self.notes: list[str] = []

    def copy(self, packet: Any) -> None:
        if not self._streams:
            self._early.append(packet)
        elif packet.stream.index in self._streams:
            packet.stream = self._streams[packet.stream.index]
            self._output.mux(packet)

    def encode(self, decoded: VideoFrame, enhanced: VideoFrame) -> None:
        video = self._video
        if not self._streams:
            self._start(decoded, enhanced)
        stream = self._streams[video.index]
        tick = stream.codec_context.time_base
        period = (decoded.duration or 0) * video.time_base or 1 / stream.codec_context.framerate
        # AVI knows only the order of decoding, in which its frames also leave the decoder.
        stamp = decoded.dts if self._reader.format.name == "avi" else decoded.pts
        pts = self._next_pts if stamp is None else round(stamp * video.time_base / tick)
        if self._last_pts is not None:
            pts = max(pts, self._last_pts + 1)
        enhanced.pts, enhanced.duration, enhanced.time_base = pts, round(period / tick), tick
        self._last_pts, self._next_pts = pts, pts + enhanced.duration
        enhanced.pict_type = PictureType.NONE  # Or the encoder would copy the old one's choices.
        self._output.mux(stream.encode(enhanced))

    def finish(self) -> None:
        self._output.mux(self._streams[self._video.index].encode(None))
        self._output.close()

    def abandon(self) -> None:
        with suppress(av.FFmpegError):
            self._output.close()

    def _start(self, decoded: VideoFrame, enhanced: VideoFrame) -> None:
        output, reader = self._output, self._reader
        for old in reader.streams:
            if old.index == self._video.index:
                new = add_encoded_stream(output, old, decoded, enhanced)
            elif (new := self._add_copy(old)) is None:
                continue
            new.metadata.update(old.metadata)
            if old.index == self._video.index:
                self._drop_hidden_alpha(new)
            new.disposition = old.disposition
            self._streams[old.index] = new
        output.metadata.update(reader.metadata)
        output.set_chapters(reader.chapters())
        for packet in self._early:
            self.copy(packet)
        self._early.clear()

    def _drop_hidden_alpha(self, stream: Any) -> None:
        """WebM keeps transparency beside the frames, where the decoder does not look."""
        for key in [key for key in stream.metadata if key.lower() == "alpha_mode"]:
            if stream.metadata.pop(key) != "0":
                self.notes.append("its transparency was left out")

    def _add_copy(self, old: Any) -> Any:
        """What the format cannot hold is left out with a note, unless it is sound."""
        # Muxers write their own timecode and chapter tracks, and refuse most other data.
        fits = old.type != "data" and (
            old.type != "attachment" or self._output.format.name == "matroska"
        )
        if fits:
            with suppress(ValueError):
                return self._output.add_stream_from_template(old, opaque=True)
        if old.type == "audio":
            codec = old.codec_context.codec.canonical_name if old.codec_context else "unknown"
            raise UnsuitableError(f"this format cannot hold {codec} audio; use .mkv")
        is_rewritten = old.type == "data" and (
            "timecode" in old.metadata or (old.name == "bin_data" and self._reader.chapters())
        )
        if not is_rewritten:
            self.notes.append(f"its {old.type} stream {old.index} was left out")
        return None
