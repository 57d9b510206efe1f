"""The kinds of video file, by suffix."""

from collections.abc import Collection
from dataclasses import dataclass

_BLU_RAY = frozenset(
    {
        "ac3",
        "dts",
        "eac3",
        "h264",
        "hdmv_pgs_subtitle",
        "hevc",
        "mpeg2video",
        "pcm_bluray",
        "truehd",
    }
)
_BROADCAST = frozenset({"aac", "aac_latm", "dvb_subtitle", "mp2", "mp3", "opus"})


@dataclass(frozen=True)
class Container:
    muxer: str

    @property
    def is_matroska(self) -> bool:
        return self.muxer in ("matroska", "webm")

    @property
    def is_quicktime(self) -> bool:
        return self.muxer in ("3g2", "3gp", "mov", "mp4")

    @property
    def stores_durations(self) -> bool:
        """The others say only when each frame begins."""
        return self.is_matroska or self.is_quicktime

    def may_hold(self, codec: str) -> bool:
        """Other muxers refuse what they cannot hold. This one writes it as nameless data."""
        return self.muxer != "mpegts" or codec in _BLU_RAY | _BROADCAST

    def options_for(self, codecs: Collection[str]) -> dict[str, str]:
        if self.muxer == "mpegts":
            # The layout of camcorders and discs has no names for the codecs of broadcasts.
            return {"mpegts_m2ts_mode": str(int(_BROADCAST.isdisjoint(codecs)))}
        return {}


CONTAINERS = {
    ".3g2": Container("3g2"),
    ".3gp": Container("3gp"),
    ".avi": Container("avi"),
    ".m2ts": Container("mpegts"),
    ".m4v": Container("mp4"),
    ".mkv": Container("matroska"),
    ".mov": Container("mov"),
    ".mp4": Container("mp4"),
    ".mts": Container("mpegts"),
    ".webm": Container("webm"),
}
