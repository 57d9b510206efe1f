"""What is still true of a page's metadata once it has other channels, and sRGB colours."""

from dataclasses import replace

from .document import Metadata
from .formats import JPEG, load

# The parts of `native` that say nothing of values or channels, and what notes call such things.
_NATIVE = ("jpeg", "mpo", "poster", "needs")
_NOTED = ("map position", "overviews")


def for_new_colors(metadata: Metadata) -> Metadata:
    native = {name: part for name, part in metadata.native.items() if name in _NATIVE}
    is_tiff = "tiff" in metadata.native
    if is_tiff:
        native |= load("tiff.for_new_colors")(metadata.native)
    only_in = {
        what: keeper
        for what, keeper in metadata.only_in.items()
        if keeper is JPEG or (is_tiff and what in _NOTED)
    }
    return replace(
        metadata, icc=None, cicp=None, inks=None, pads=False, native=native, only_in=only_in
    )
