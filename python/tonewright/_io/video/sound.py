"""Converting sound that the output's format cannot hold as it is."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import av
from av.codec.codec import UnknownCodecError

from .containers import Container
from .reading import fraction
from .trial import holds

_LOSSLESS = ("flac", "alac")
_LOSSY = ("aac", "libopus")
_BITS_PER_CHANNEL = 96_000  # Each second.
_SHORTEST_GAP = 0.05  # Seconds. Less than this is the rounding of timestamps.


class SoundEncoding(NamedTuple):
    encoder: str
    codec: str
    rate: int
    layout: str


def choose_sound_encoding(container: Container, original: Any) -> SoundEncoding | None:
    for each in _best_first(container, original.codec_context):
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


class SoundConverter:
    """Turns the packets of one stream into those of another."""

    def __init__(self, old: Any, new: Any) -> None:
        self._old, self._new = old, new
        self._next_pts: int | None = None

    def convert(self, packet: Any) -> Iterator[Any]:
        for samples in self._old.decode(packet):
            rate, pts = samples.sample_rate, self._next_pts or 0
            if samples.pts is not None:
                stated = round(samples.pts * fraction(self._old.time_base) * rate)
                if self._next_pts is None or stated - pts > _SHORTEST_GAP * rate:
                    pts = stated
            samples.pts, samples.time_base = pts, Fraction(1, rate)
            self._next_pts = pts + samples.samples
            yield from self._new.encode(samples)

    def finish(self) -> Iterator[Any]:
        yield from self.convert(None)
        yield from self._new.encode(None)


def _best_first(container: Container, decoder: Any) -> Iterator[SoundEncoding]:
    if decoder is None or not decoder.sample_rate:
        return
    # FLAC ends by mending its header, which AVI's muxer cannot do.
    stays_lossless = not decoder.codec.lossy and container.muxer != "avi"
    for name in _LOSSLESS + _LOSSY if stays_lossless else _LOSSY:
        with suppress(UnknownCodecError):
            codec = av.Codec(name, "w")
            rates = codec.audio_rates or [decoder.sample_rate]
            rate = min((each for each in rates if each >= decoder.sample_rate), default=max(rates))
            # The second is the usual layout for that many channels.
            for layout in (decoder.layout.name, f"{decoder.layout.nb_channels}c"):
                yield SoundEncoding(name, codec.canonical_name, rate, layout)
