"""Choosing an encoder, and describing the enhanced stream as the original was described."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import av
from av.codec.codec import UnknownCodecError
from av.codec.context import Flags
from av.video.format import VideoFormat
from av.video.frame import VideoFrame
from av.video.reformatter import ColorRange

from ..errors import UnsuitableError
from .clock import Clock
from .containers import Container
from .frames import (
    UPRIGHT,
    bits,
    chroma_samples,
    display_matrix,
    has_alpha,
    is_full_range,
    is_planar,
    is_rgb,
    rgb_like,
)
from .hdr import MasteringDisplay, light_level
from .reading import codec_of
from .trial import advice, holds


@dataclass(frozen=True)
class _Encoder:
    name: str
    # Its rate factors at the usual quality, whose loss is hard to see, and at the lowest.
    rate_factors: tuple[int, int] | None = None
    settings: dict[str, str] = field(default_factory=dict)
    # The option that takes the library's own parameters, and its names for those of HDR10.
    parameters: str | None = None
    always: tuple[str, ...] = ()
    mastering_display: str = ""
    light_level: str = ""


_ENCODERS = {
    "h264": _Encoder("libx264", (18, 51), {}, "x264-params", (), "mastering-display", "cll"),
    "hevc": _Encoder(
        "libx265", (20, 51), {}, "x265-params", ("log-level=none",), "master-display", "max-cll"
    ),
    "vp9": _Encoder("libvpx-vp9", (24, 63), {"b": "0", "cpu-used": "4", "row-mt": "1"}),
    "prores": _Encoder("prores_ks"),
    "ffv1": _Encoder("ffv1"),
}
_USUAL_QUALITY = 90
_COLOR_TAGS = ("color_range", "colorspace", "color_primaries", "color_trc")


class Encoding(NamedTuple):
    codec: str
    layout: str
    quality: int | None = None

    @property
    def notes(self) -> list[str]:
        is_unused = self.quality is not None and _ENCODERS[self.codec].rate_factors is None
        return [f"--quality has no effect on {self.codec} video"] * is_unused


def choose_encoding(
    container: Container, original: Any, frame: VideoFrame, clock: Clock
) -> Encoding:
    """The best that works for frames like `frame`, which came from the stream `original`."""

    def best_in(container: Container) -> Encoding | None:
        for each in _best_first(container, codec_of(original), frame.format):
            add = partial(add_encoded_stream, container, each, original, frame, clock)
            if holds(container, each.codec, add):
                return each
        return None

    if (encoding := best_in(container)) is None:
        kind = f"{frame.width} x {frame.height} {frame.format.name}"
        raise UnsuitableError(f"no encoder for this format takes {kind} video{advice(best_in)}")
    # AVI has no colour tags, and FFV1 none of its own. Players would guess the wrong matrix.
    was_rgb = is_rgb(original.codec_context.format)
    if was_rgb and (container.muxer, encoding.codec) == ("avi", "ffv1"):
        return encoding._replace(layout=rgb_like(frame.format))
    return encoding


def add_encoded_stream(
    container: Container,
    encoding: Encoding,
    original: Any,
    frame: VideoFrame,
    clock: Clock,
    output: Any,
) -> Any:
    encoder = _ENCODERS[encoding.codec]
    stream = output.add_stream(encoder.name, clock.rate, _options(encoder, frame, encoding.quality))
    context = stream.codec_context
    context.width, context.height, context.pix_fmt = frame.width, frame.height, encoding.layout
    context.time_base = stream.time_base = clock.tick
    context.thread_type = "AUTO"
    if not clock.may_reorder:
        context.max_b_frames = 0
    if encoding.codec == "hevc" and container.is_quicktime:
        context.codec_tag = "hvc1"  # Apple's players refuse the default.
    if encoding.codec == "prores" and original.codec_context.profile == "XQ":
        context.options["profile"] = "4444xq"
    # H.264 codes fields only where each has whole rows of chroma.
    has_fields = encoding.codec == "prores" or (encoding.codec == "h264" and frame.height % 4 == 0)
    if frame.interlaced_frame and (has_fields or encoding.codec == "ffv1"):
        context.flags |= Flags.interlaced_dct if has_fields else 0
        context.field_order = original.codec_context.field_order
    for tag in _COLOR_TAGS:
        setattr(context, tag, getattr(frame, tag))
    if is_full_range(frame) or VideoFormat(encoding.layout).is_rgb:
        context.color_range = ColorRange.JPEG
    if original.sample_aspect_ratio:
        context.sample_aspect_ratio = original.sample_aspect_ratio
    if (matrix := display_matrix(frame)) != UPRIGHT:
        stream.set_display_matrix(matrix)
    return stream


def _options(encoder: _Encoder, frame: VideoFrame, quality: int | None) -> dict[str, str]:
    settings = {**encoder.settings}
    if encoder.rate_factors:
        usual, worst = encoder.rate_factors
        loss = (_USUAL_QUALITY - (quality or _USUAL_QUALITY)) / (_USUAL_QUALITY - 1)
        settings["crf"] = str(round(usual + loss * (worst - usual)))
    if encoder.parameters is None:
        return settings
    parameters = list(encoder.always)
    if display := MasteringDisplay.of(frame):
        value = "G({},{})B({},{})R({},{})WP({},{})L({},{})".format(*display.in_coded_order())
        parameters.append(f"{encoder.mastering_display}={value}")
    if light := light_level(frame):
        parameters.append(f"{encoder.light_level}={light[0]},{light[1]}")
    return {**settings, encoder.parameters: ":".join(parameters)}


def _best_first(container: Container, original: str, have: VideoFormat) -> list[Encoding]:
    """What loses least, then what converts least, then the original's codec."""

    def cost(encoding: Encoding) -> tuple[int, ...]:
        layout = VideoFormat(encoding.layout)
        more_bits = bits(layout) - bits(have)
        if encoding.codec == original == "prores":
            more_bits = 0  # Editors need ProRes 4444 to stay so, though its encoder has 10 bits.
        more_chroma = [
            new - old for new, old in zip(chroma_samples(layout), chroma_samples(have), strict=True)
        ]
        return (
            has_alpha(have) and not has_alpha(layout),
            sum(-each for each in more_chroma if each < 0),
            max(0, -more_bits),
            has_alpha(layout) and not has_alpha(have),
            max(0, more_bits),
            sum(more_chroma),
            encoding.codec != original,
        )

    return sorted(_encodings(container), key=cost)


def _encodings(container: Container) -> Iterator[Encoding]:
    for codec, encoder in _ENCODERS.items():
        with suppress(UnknownCodecError):
            for layout in av.Codec(encoder.name, "w").video_formats or ():
                # VP9's alpha goes beside the frames, which other formats drop without a word.
                loses_alpha = codec == "vp9" and has_alpha(layout) and not container.is_matroska
                # "yuvj" is an old name for what the range's tag says.
                if is_planar(layout) and not layout.name.startswith("yuvj") and not loses_alpha:
                    yield Encoding(codec, layout.name)
