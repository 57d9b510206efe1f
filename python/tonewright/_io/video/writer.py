"""The output file: the enhanced stream, and all else that the input has and the format holds."""

from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import av
from av.video.frame import PictureType, VideoFrame

from ..errors import UnsuitableError, blame
from . import matroska, quicktime, tags
from .clock import Clock
from .containers import CONTAINERS, Container
from .encoder import add_encoded_stream, choose_encoding
from .frames import converted
from .losses import left_out, losses
from .reading import Survey, codec_of, fraction, is_cover
from .sound import SoundConverter, add_sound_stream, choose_sound_encoding
from .trial import advice, holds

# x265 learns how far decoding runs ahead from the frame after these. If none comes, it takes
# whatever was in memory.
_TOO_FEW_TO_REORDER = 2


class Writer:
    """Writes to `file`, but names `destination` in errors.

    It takes the `first` enhanced frame, which alone tells the layout, orientation and HDR10.
    """

    def __init__(
        self,
        file: BinaryIO,
        destination: Path,
        video: Any,
        survey: Survey,
        first: VideoFrame,
        quality: int | None,
    ) -> None:
        self._file, self._destination = file, destination
        self._video, self._survey, self._first = video, survey, first
        self._container = CONTAINERS[destination.suffix.lower()]
        self._clock = Clock(video, survey, self._container)
        encoding = choose_encoding(self._container, video, first, self._clock)
        self._encoding = encoding._replace(quality=quality)
        self._output: Any = av.open(file, "w", self._container.muxer)
        self._streams: dict[int, Any] = {}
        self._converters: dict[int, SoundConverter] = {}
        self._details: dict[int, matroska.TrackDetails] = {}
        self._notes = self._encoding.notes
        # A frame waits for the next, which tells how long it lasts.
        self._waiting, self._waiting_pts = first, self._clock.place(first)
        self._durations: dict[int, int] = {}
        self._frames_encoded = 0
        self._add_streams()
        self._describe_file()

    def copy(self, packet: Any) -> None:
        old = packet.stream
        if old.index not in self._streams:
            return
        if shift := self._survey.origin:
            ticks = round(shift / fraction(old.time_base))
            packet.pts, packet.dts = (
                None if each is None else each - ticks for each in (packet.pts, packet.dts)
            )
        with blame(self._destination, f"cannot write {old.type} stream {old.index} of the input"):
            if old.index in self._converters:
                self._output.mux([*self._converters[old.index].convert(packet)])
            else:
                packet.stream = self._streams[old.index]
                self._output.mux(packet)

    def encode(self, frame: VideoFrame) -> None:
        pts = self._clock.place(frame)
        self._encode_waiting(self._waiting_pts, pts)
        self._waiting, self._waiting_pts = frame, pts

    def finish(self) -> None:
        for start, end in pairwise(self._clock.ending(self._waiting_pts)):
            self._encode_waiting(start, end)
        self._mux_video(None)
        for converter in self._converters.values():
            self._output.mux([*converter.finish()])
        self._output.close()
        if self._details:
            matroska.add_details(self._file, self._details)
        if self._container.is_quicktime and (boxes := quicktime.hdr10_boxes(self._first)):
            quicktime.describe_video(self._file, boxes)

    def notes(self, path: Path) -> list[str]:
        """On what the finished file at `path` has lost."""
        video, reader = self._video, self._video.container
        written = [
            old
            for old in reader.streams
            if old.index in self._streams and old.index in self._survey.streams_in_use
        ]
        lost = losses(path, video, self._first, self._encoding.layout, written)
        return self._notes + self._clock.notes() + lost

    def abandon(self) -> None:
        with suppress(av.FFmpegError):
            self._output.close()

    def _encode_waiting(self, start: int, end: int) -> None:
        frame = converted(self._waiting, self._encoding.layout)
        frame.pts, frame.duration, frame.time_base = start, end - start, self._clock.tick
        frame.pict_type = PictureType.NONE  # Or the encoder would copy the old one's choices.
        self._durations[start] = end - start
        self._frames_encoded += 1
        self._mux_video(frame)

    def _mux_video(self, frame: VideoFrame | None) -> None:
        for packet in self._streams[self._video.index].encode(frame):
            # Most encoders forget it.
            packet.duration = self._durations.pop(packet.pts, packet.duration)
            if frame is None and self._frames_encoded <= _TOO_FEW_TO_REORDER:
                packet.dts = packet.pts
            self._output.mux(packet)

    def _add_streams(self) -> None:
        video, container = self._video, self._container
        tracks = 0
        for old in video.container.streams:
            is_main = old.index == video.index
            if is_main:
                arguments = container, self._encoding, video, self._first, self._clock
                new = add_encoded_stream(*arguments, self._output)
            elif (new := self._add_other(old)) is None:
                continue
            is_copy = not is_main and old.index not in self._converters
            new.metadata.update(old.metadata if is_copy else tags.descriptive(old.metadata))
            if "name" in old.metadata:  # QuickTime's title, which is read under another name.
                new.metadata.setdefault("title", new.metadata.pop("name"))
            new.disposition = old.disposition
            self._streams[old.index] = new
            if container.is_matroska and old.type == "video" and not is_cover(old):
                shape, frame = fraction(old.sample_aspect_ratio), self._first if is_main else None
                if details := matroska.TrackDetails(shape, frame):
                    details.make_room(new.metadata)
                    self._details[tracks] = details
            tracks += old.type != "attachment"
        sound = video.container.streams.audio
        if sound and not any(each.index in self._streams for each in sound):
            self._refuse(sound[0])

    def _add_other(self, old: Any) -> Any:
        if _can_copy(old, self._container):
            return _add_copy(old, self._output)
        if old.type == "audio" and (encoding := choose_sound_encoding(self._container, old)):
            new = add_sound_stream(encoding, self._output)
            self._converters[old.index] = SoundConverter(old, new)
            self._notes.append(
                f"its audio stream {old.index} was converted from {codec_of(old)} to "
                f"{encoding.codec}"
            )
            return new
        # These are written afresh from the tags and the chapters.
        is_rewritten = old.type == "data" and (
            "timecode" in old.metadata or (old.name == "bin_data" and old.container.chapters())
        )
        if not is_rewritten:
            self._notes.append(left_out(old))
        return None

    def _refuse(self, sound: Any) -> None:
        if sound.index not in self._survey.streams_in_use:
            return
        if sound.codec_context is None:
            raise UnsuitableError("PyAV does not know the input's audio codec, and cannot copy it")
        hint = advice(partial(_can_copy, sound))
        raise UnsuitableError(f"this format cannot hold the input's {codec_of(sound)} audio{hint}")

    def _describe_file(self) -> None:
        output, reader = self._output, self._video.container
        output.metadata.update(tags.descriptive(reader.metadata))
        output.set_chapters(reader.chapters())
        streams = self._streams.values()
        output.container_options.update(self._container.options_for([*map(codec_of, streams)]))
        if not self._container.is_quicktime:
            return
        # FFV1 has no colour tags of its own, and the muxer skips those that are not complete.
        flags = ["write_colr"] * (self._encoding.codec == "ffv1")
        # This takes the place of the usual list of tags, in which a cover is kept.
        if tags.has_phone_tags(reader.metadata) and not any(map(is_cover, streams)):
            flags.append("use_metadata_tags")
        if flags:
            output.container_options["movflags"] = "+".join(flags)


def _can_copy(old: Any, container: Container) -> bool:
    if old.type == "attachment":
        return container.muxer == "matroska"
    # Muxers write their own timecode and chapter tracks, and refuse most other data.
    return old.type != "data" and holds(container, codec_of(old), partial(_add_copy, old))


def _add_copy(old: Any, output: Any) -> Any:
    new = output.add_stream_from_template(old, opaque=True)
    new.disposition = old.disposition
    if old.type == "video" and old.sample_aspect_ratio:
        new.codec_context.sample_aspect_ratio = old.sample_aspect_ratio
    return new
