"""Choosing an encoder, and describing the enhanced stream as the original was described."""

from typing import Any

import av
import numpy as np
from av.codec.codec import UnknownCodecError

from ..errors import UnsuitableError

# For each codec, the encoder and its settings for a loss that is hard to see.
_ENCODERS = {
    "h264": ("libx264", {"crf": "18"}),
    "hevc": ("libx265", {"crf": "20", "x265-params": "log-level=none"}),
    "vp9": ("libvpx-vp9", {"crf": "24", "b": "0", "cpu-used": "4", "row-mt": "1"}),
    "prores": ("prores_ks", {}),
    "ffv1": ("ffv1", {}),
}
_COLOUR_TAGS = ("color_range", "colorspace", "color_primaries", "color_trc")


def add_encoded_stream(output: Any, original: Any, decoded: Any, enhanced: Any) -> Any:
    """A stream for frames like `enhanced`, which was made from the `original`'s first frame."""
    codec = _codec_for(output, original.codec_context.codec.canonical_name, enhanced)
    encoder, settings = _ENCODERS[codec]
    stream = output.add_stream(
        encoder, original.guessed_rate or original.average_rate, {**settings}
    )
    context = stream.codec_context
    context.width, context.height = enhanced.width, enhanced.height
    context.pix_fmt = enhanced.format.name
    context.time_base = stream.time_base = original.time_base
    context.thread_type = "AUTO"
    if output.format.name == "avi":
        # AVI has a slot for each tick of its clock, and no place for a second timestamp.
        context.time_base = stream.time_base = 1 / context.framerate
        context.max_b_frames = 0
    if codec == "hevc" and output.format.name in ("mp4", "mov"):
        context.codec_tag = "hvc1"  # Apple's players refuse the default.
    for tag in _COLOUR_TAGS:
        setattr(context, tag, getattr(enhanced, tag))
    if original.sample_aspect_ratio:
        context.sample_aspect_ratio = original.sample_aspect_ratio
    if (matrix := decoded.side_data.get("DISPLAYMATRIX")) is not None:
        stream.set_display_matrix(np.frombuffer(matrix, np.int32).tolist())
    return stream


def _codec_for(output: Any, original: str, frame: Any) -> str:
    """The original's codec if possible, or else the first that loses no depth or chroma."""
    for codec in (original, *_ENCODERS):
        if codec in _ENCODERS and _can_encode(codec, output, frame):
            return codec
    raise UnsuitableError(f"this format cannot hold {frame.format.name} video; use .mkv")


def _can_encode(codec: str, output: Any, frame: Any) -> bool:
    name = _ENCODERS[codec][0]
    try:
        formats = av.Codec(name, "w").video_formats or ()
    except UnknownCodecError:
        return False
    chroma = frame.format.chroma_width(2), frame.format.chroma_height(2)
    splits_chroma = (frame.width % 2 and chroma[0] == 1) or (frame.height % 2 and chroma[1] == 1)
    return (
        name in output.supported_codecs
        and any(each.name == frame.format.name for each in formats)
        and not (splits_chroma and codec in ("h264", "hevc"))
    )
