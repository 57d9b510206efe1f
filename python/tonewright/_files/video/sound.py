"""Converting sound that the output's format cannot hold as it is."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import av
from av.codec.codec import UnknownCodecError

from .containers import Container
from .trial import holds

_LOSSLESS = ("flac", "alac")
_LOSSY = ("aac", "libopus")
_BITS_PER_CHANNEL = 96_000  # Each second.


class SoundEncoding(NamedTuple):
    encoder: str
    codec: str
    rate: int
    layout: str


def choose_sound_encoding(container: Container, original: Any) -> SoundEncoding | None:
    for each in _best_first(original.codec_context):
        if holds(container, each.codec, partial(add_sound_stream, each)):
            return each
    return None


def add_sound_stream(encoding: SoundEncoding, output: Any) -> Any:
    stream = output.add_stream(encoding.encoder, encoding.rate)
    context = stream.codec_context
    context.layout = encoding.layout
    if encoding.encoder in _LOSSLESS:
        # The first that they offer has only 16 bits.
        context.format = max(context.codec.audio_formats, key=lambda each: each.bits)
    else:
        context.bit_rate = _BITS_PER_CHANNEL * context.layout.nb_channels
    return stream


def _best_first(decoder: Any) -> Iterator[SoundEncoding]:
    if decoder is None or not decoder.sample_rate:
        return
    for name in _LOSSY if decoder.codec.lossy else _LOSSLESS + _LOSSY:
        with suppress(UnknownCodecError):
            codec = av.Codec(name, "w")
            rates = codec.audio_rates or [decoder.sample_rate]
            rate = min((each for each in rates if each >= decoder.sample_rate), default=max(rates))
            # The second is the usual layout for that many channels.
            for layout in (decoder.layout.name, f"{decoder.layout.nb_channels}c"):
                yield SoundEncoding(name, codec.canonical_name, rate, layout)
