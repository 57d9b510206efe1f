"""Noting what was lost, by reading the finished file back.

Muxers and encoders drop what they have no place for without a word, each in its own way.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from av.video.format import VideoFormat
from av.video.frame import VideoFrame

from ..errors import UnsuitableError
from . import tags
from .frames import UNSPECIFIED, bits, chroma_samples, display_matrix, has_alpha, is_full_range
from .reading import codec_of, is_cover, main_stream, open_video

_SIDE_DATA = {
    "MASTERING_DISPLAY_METADATA": "HDR10 mastering display",
    "CONTENT_LIGHT_LEVEL": "HDR10 light level",
    "DYNAMIC_HDR_PLUS": "HDR10+ metadata",
    "DYNAMIC_HDR_VIVID": "HDR Vivid metadata",
    "DOVI_METADATA": "Dolby Vision metadata",
    "AMBIENT_VIEWING_ENVIRONMENT": "HDR viewing environment",
    "ICC_PROFILE": "colour profile",
    "A53_CC": "closed captioning",
    "STEREO3D": "3D layout",
    "SPHERICAL": "360-degree projection",
}
_COLOR_TAGS = {
    "colorspace": "colour matrix",
    "color_primaries": "colour primaries",
    "color_trc": "transfer function",
}
# Muxers fill these in for each stream themselves, or have no use for them.
_BOOKKEEPING = {"creation_time": "", "handler_name": "", "filename": "", "mimetype": ""}
_NOTICEABLE_DELAY = 0.1  # Seconds.


def losses(path: Path, video: Any, frame: VideoFrame, layout: str, written: list[Any]) -> list[str]:
    """Compare the file with the stream `video`, and the others that were `written` to it.

    `frame` is the first that was enhanced, and `layout` is how the encoder was given it.
    """
    reader = video.container
    with open_video(path) as result:
        new_video = main_stream(result)
        new_frame = next(result.decode(new_video))
        notes = list(_of_samples(video, frame.format, VideoFormat(layout)))
        gone = list(_of_picture(video, frame, new_video, new_frame))
        notes += [f"its {each} was left out" for each in gone]
        if len(result.chapters()) < len(reader.chapters()):
            notes.append("its chapters were left out")
        names = tags.missing(reader.metadata, {**new_video.metadata, **result.metadata})
        for old, new in _pairs(written, result):
            if new is None and old.type == "audio":
                raise UnsuitableError(f"this format cannot hold {codec_of(old)} audio")
            if new is None:
                notes.append(left_out(old))
                continue
            if not is_cover(old):
                names += tags.missing(old.metadata, {**_BOOKKEEPING, **new.metadata})
            if old.type == "audio":
                notes += _of_sync(old, video, new, new_video)
        if names:
            notes.append(f"these tags were left out: {', '.join(dict.fromkeys(names))}")
    return notes


def left_out(stream: Any) -> str:
    what = "cover picture" if is_cover(stream) else f"{stream.type} stream {stream.index}"
    return f"its {what} was left out"


def _of_samples(video: Any, old: VideoFormat, new: VideoFormat) -> Iterator[str]:
    if tags.hides_alpha(video.metadata) or (has_alpha(old) and not has_alpha(new)):
        yield "its transparency was left out"
    if bits(new) < bits(old):
        yield f"its depth was reduced from {bits(old)} to {bits(new)} bits"
    if any(a < b for a, b in zip(chroma_samples(new), chroma_samples(old), strict=True)):
        yield f"its colour was stored at a lower resolution, as {new.name}"


def _of_picture(video: Any, old: VideoFrame, new_video: Any, new: VideoFrame) -> Iterator[str]:
    shape, new_shape = (float(each.sample_aspect_ratio or 1) for each in (video, new_video))
    if abs(new_shape / shape - 1) > 1e-3:
        yield "pixel shape"
    # The rest of the matrix only moves the picture back into view.
    if any(abs(display_matrix(old)[i] - display_matrix(new)[i]) > 64 for i in (0, 1, 3, 4)):
        yield "rotation or mirroring"
    is_yuv = not new.format.is_rgb  # RGB has no matrix, and always the full range.
    if old.interlaced_frame and not new.interlaced_frame:
        yield "interlacing tag"
    if is_full_range(old) != is_full_range(new) and is_yuv:
        yield "range tag"
    for tag, name in _COLOR_TAGS.items():
        is_lost = getattr(old, tag) != UNSPECIFIED and getattr(new, tag) == UNSPECIFIED
        if is_lost and (is_yuv or tag != "colorspace"):
            yield f"{name} tag"
    for kind, name in _SIDE_DATA.items():
        if old.side_data.get(kind) is not None and new.side_data.get(kind) is None:
            yield name


def _pairs(written: list[Any], result: Any) -> Iterator[tuple[Any, Any]]:
    """Each stream and what became of it, if anything. Those of one type stay in order."""
    unclaimed = list(result.streams)
    # Covers are stored apart from the tracks, or else as tracks.
    for old in sorted(written, key=is_cover):
        new = next((each for each in unclaimed if each.type == old.type), None)
        unclaimed = [each for each in unclaimed if each is not new]
        yield old, new


def _of_sync(sound: Any, video: Any, new_sound: Any, new_video: Any) -> list[str]:
    """AVI cannot make sound wait."""
    streams = sound, video, new_sound, new_video
    if any(each.start_time is None for each in streams):
        return []
    starts = [float(each.start_time * each.time_base) for each in streams]
    lost = (starts[0] - starts[1]) - max(0.0, starts[2] - starts[3])
    if lost < _NOTICEABLE_DELAY:
        return []
    return [f"its audio stream {sound.index} now starts {lost:.2f} seconds too early"]
