"""Which of a file's tags are carried over."""

import re
from collections.abc import Mapping

# These describe how the old file was coded. Matroska may add a language to a name.
_TECHNICAL = re.compile(
    r"(major_brand|minor_version|compatible_brands|encoder|software|vendor_id|duration|alpha_mode"
    r"|bps|number_of_frames|number_of_bytes|_statistics_\w+)(-\w+)?",
    re.IGNORECASE,
)


def descriptive(tags: Mapping[str, str]) -> dict[str, str]:
    kept = {name: value for name, value in tags.items() if not _TECHNICAL.fullmatch(name)}
    if "creation_time" in kept:
        # Where a file says it twice, FFmpeg 9 joins the two into what no muxer can read.
        kept["creation_time"] = kept["creation_time"].partition(";")[0]
    return kept


def has_phone_tags(tags: Mapping[str, str]) -> bool:
    """Such as com.apple.quicktime.model, which is not among QuickTime's fixed names."""
    return any("." in name for name in tags)


def hides_alpha(tags: Mapping[str, str]) -> bool:
    """WebM keeps transparency beside the frames, where the decoder does not look."""
    return any(name.lower() == "alpha_mode" and value != "0" for name, value in tags.items())


def missing(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    """The names of the old tags that are gone. Formats rename some, and respell others' values."""
    names = {_plain(name) for name in new}
    return [
        name
        for name, value in descriptive(old).items()
        if value not in ("", "und", *new.values()) and _plain(name) not in names
    ]


def _plain(name: str) -> str:
    return re.sub(r"-[a-z]{3}$", "", name.lower()).replace(" ", "_")
