"""What a file holds, whatever its format."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, Literal, Self

import numpy as np

from .._interop.conventions import merged, unmerged
from .formats import Format
from .samples import Pixels, full_range, range_up_to, rescale

METRES_PER_INCH = 0.0254


@dataclass(frozen=True, eq=False)
class Inks:
    """What it takes to turn a page that was read from CMYK back into CMYK."""

    profile: bytes | None
    black: Pixels


@dataclass(frozen=True, eq=False)
class Metadata:
    """Everything but the pixels. Only readers and writers look inside."""

    icc: bytes | None = None
    # The codes of ITU-T H.273 for the primaries and the transfer function, unless they are sRGB's.
    cicp: tuple[int, int] | None = None
    exif: bytes | None = None  # Starts at the TIFF header.
    xmp: bytes | None = None
    dpi: tuple[float, float] | None = None
    pixel_shape: float | None = None  # Its width over its height, where there is no `dpi` to say.
    inks: Inks | None = None
    lossy: bool = False
    quality: int | None = None  # From 1 to 100, if the user has asked for one.
    is_view: bool = False  # One of the pictures of a stereo pair or the like.
    pads: bool = False  # Viewers know nothing of its nodata, which must therefore become black.
    duration: float | None = None  # Milliseconds; set on the frames of an animation.
    plays: int = 0  # How often the animation runs; 0 is for ever.
    native: dict[str, Any] = field(default_factory=dict)  # By format, for its own writer.
    # What a note calls the parts of `native`, each with the one format that keeps it.
    only_in: Mapping[str, Format] = field(default_factory=dict)

    @property
    def per_metre(self) -> list[int]:
        """`dpi` as PNG and BMP store it. Empty if there is none."""
        return [min(round(each / METRES_PER_INCH), 2**31 - 1) for each in self.dpi or ()]

    @property
    def density(self) -> tuple[int, int]:
        """The pixels across and down a square of no particular size, in numbers of 16 bits."""
        from fractions import Fraction  # It brings decimal, which slows every start.

        shape = self.pixel_shape or 1
        ratio = Fraction(min(shape, 1 / shape)).limit_denominator(65535)
        fewer, more = max(ratio.numerator, 1), ratio.denominator
        return (fewer, more) if shape > 1 else (more, fewer)


def shape_of(width: float, height: float) -> float | None:
    """A `Metadata.pixel_shape`. Square pixels need none."""
    return width / height if width and height and width != height else None


@dataclass(frozen=True)
class OutputType:
    """The type and range to enhance a page into, and the value of its missing samples."""

    dtype: np.dtype[Any]
    value_range: tuple[float, float]
    nodata: float | None = None
    white: int | None = None  # What the file is to call white, if not the top of the type.

    @property
    def black_and_white(self) -> tuple[int, int]:
        """Unlike `value_range`, this leaves no room for nodata."""
        return range_up_to(self.white, self.dtype)


@dataclass(frozen=True, eq=False)
class Page:
    """One picture of a file.

    Attributes
    ----------
    pixels
        H x W, or H x W x C with C > 1, in native byte order; larger is brighter. The channels
        are grey or RGB, then any further bands, then alpha (not premultiplied). It may be a Dask
        array.
    rgb
        Whether the first three channels are red, green and blue.
    alpha
        Whether the last channel is alpha.
    value_range
        The nominal range, if the file states one that is narrower than the type's.
    nodata
        The value of missing samples. NaN is always missing.
    more_nodata
        Further values that mean the same.
    role
        An "overview" is a reduced copy of the page numbered `parent`, and takes its curve.
        A "mask" is to be passed through.
    states_white
        Whether `value_range` runs from black to white, and is not just a sensor's bits.
    stain
        Which channel of a hyperstack the page belongs to, if any.
    mirror
        If the file's values are larger where it is darker, the sum of each with its pixel.
    colors
        The places of red, green and blue, if those are the names of its three bands. Then it
        is not `rgb`.
    """

    pixels: Pixels
    rgb: bool = False
    alpha: bool = False
    value_range: tuple[int, int] | None = None
    nodata: float | None = None
    role: Literal["image", "overview", "mask"] = "image"
    parent: int | None = None
    metadata: Metadata = field(default_factory=Metadata)
    states_white: bool = False
    stain: int | None = None
    mirror: float | None = None
    more_nodata: tuple[float, ...] = ()
    colors: tuple[int, ...] | None = None

    @classmethod
    def of(cls, pixels: Pixels, metadata: Metadata | None = None) -> Self:
        """A grey, grey and alpha, RGB or RGBA page, told apart by the number of channels."""
        channels = pixels.shape[2] if pixels.ndim == 3 else 1
        return cls(
            pixels.reshape(pixels.shape[:2]) if channels == 1 else pixels,
            rgb=channels in (3, 4),
            alpha=channels in (2, 4),
            metadata=metadata or Metadata(),
        )

    @property
    def channels(self) -> int:
        return int(self.pixels.shape[2]) if self.pixels.ndim == 3 else 1

    @property
    def white(self) -> int:
        return (self.value_range or full_range(self.pixels.dtype))[1]

    def with_white(self, white: int | None) -> Self:
        is_stated = white is not None and white < full_range(self.pixels.dtype)[1]
        stated = range_up_to(white, self.pixels.dtype) if is_stated else None
        return replace(self, value_range=stated, states_white=is_stated)

    @property
    def bands(self) -> Pixels:
        """A view of the channels to enhance: all but alpha."""
        if not self.alpha:
            return self.pixels
        return self.pixels[..., 0] if self.channels == 2 else self.pixels[..., :-1]

    @property
    def markers(self) -> tuple[float, ...]:
        return () if self.nodata is None else (self.nodata, *self.more_nodata)

    @property
    def missing(self) -> Pixels:
        """Which samples of the bands are."""
        found: Pixels = reduce(
            operator.or_, (self.bands == each for each in self.markers), np.isnan(self.bands)
        )
        return found

    def with_one_nodata(self) -> Self:
        if self.nodata is None or not self.more_nodata:
            return self
        return replace(self, pixels=merged(self.pixels, self.markers, self.nodata), more_nodata=())

    def as_rgb(self) -> Self:
        """With bands that are named as colours in the usual order."""
        if self.colors is None:
            return self
        return replace(self, pixels=self._reordered(self.colors), rgb=True, colors=None)

    def with_order_of(self, other: "Page") -> Self:
        """The inverse of `other.as_rgb`."""
        if other.colors is None or self.colors is not None:
            return self
        pixels = self._reordered(np.argsort(other.colors).tolist())
        return replace(self, pixels=pixels, rgb=False, colors=other.colors)

    def _reordered(self, order: Sequence[int]) -> Pixels:
        return self.pixels[..., [*order, *range(len(order), self.channels)]]

    def keeps_nodata(self, output: OutputType) -> bool:
        """Whether missing samples can stay as they are."""
        return output.dtype == self.pixels.dtype and str(output.nodata) == str(self.nodata)

    def with_bands(self, bands: Pixels, output: OutputType) -> Self:
        """This page with enhanced bands. Alpha and missing samples follow them to `output`."""
        if bands.shape != self.bands.shape or bands.dtype != output.dtype:
            raise ValueError(f"bands must be {output.dtype} of shape {self.bands.shape}")
        more = self.more_nodata if self.keeps_nodata(output) else ()
        if more:
            bands = unmerged(bands, self.bands, self.markers, output.value_range[1])
        elif output.nodata is not None and not self.keeps_nodata(output):
            bands = np.where(self.missing, output.dtype.type(output.nodata), bands)
        if self.alpha:
            alpha = rescale(self.pixels[..., -1], self.white, output.dtype, output.white)
            bands = np.dstack([bands, alpha])
        page = replace(self, pixels=bands, nodata=output.nodata, more_nodata=more, mirror=None)
        return page.with_white(output.white)

    def turned(self) -> Self:
        """With a view of the pixels as a viewer shows them, after the EXIF orientation."""
        swapped, flips = self._orientation()
        return replace(self, pixels=(self.pixels.swapaxes(0, 1) if swapped else self.pixels)[flips])

    def turned_back(self) -> Self:
        """The inverse of `turned`."""
        swapped, flips = self._orientation()
        pixels = self.pixels[flips]
        return replace(self, pixels=pixels.swapaxes(0, 1) if swapped else pixels)

    def _orientation(self) -> tuple[bool, tuple[slice, ...]]:
        turn = 1
        if self.metadata.exif:
            from .exif import orientation

            turn = orientation(self.metadata.exif)
        flipped = turn in (3, 4, 7, 8), turn in (2, 3, 6, 7)
        return turn >= 5, tuple(slice(None, None, -1 if flip else 1) for flip in flipped)


@dataclass(frozen=True, eq=False)
class Document:
    """The pages of a file, and `notes` for the user on anything in it that was left out."""

    pages: Sequence[Page]
    notes: Sequence[str] = ()
    is_volume: bool = False  # Whether the file says that its pages are slices through one thing.
    # What the file says its values are, if they are no tones. It can still serve as a mask.
    no_picture: str | None = None

    @cached_property
    def images(self) -> list[int]:
        """The numbers of the pages that are neither overviews nor masks."""
        return [number for number, page in enumerate(self.pages) if page.role == "image"]

    def alike_images(self, by_stain: bool) -> list[list[int]]:
        """The images in groups that could be stacked."""
        groups: dict[object, list[int]] = {}
        for number in self.images:
            page = self.pages[number]
            kind = page.pixels.shape, page.pixels.dtype, page.rgb, page.alpha, page.value_range
            nodata = str(page.markers)  # NaN equals no NaN.
            groups.setdefault((*kind, nodata, page.stain if by_stain else None), []).append(number)
        return list(groups.values())

    def overviews_of(self, numbers: Sequence[int]) -> dict[int, int]:
        """The number of each overview of these pages, with that of its parent."""
        return {
            child: parent
            for parent in numbers
            for child in self._children.get(parent, ())
            if self.pages[child].role == "overview"
        }

    def visible(self, number: int) -> Pixels | None:
        """Where neither alpha nor a mask page hides a page entirely; None if that is everywhere."""
        page = self.pages[number]
        covers = [page.pixels[..., -1]] if page.alpha else []
        for child in self._children.get(number if page.parent is None else page.parent, ()):
            mask = self.pages[child]
            if mask.role == "mask" and mask.pixels.shape == page.pixels.shape[:2]:
                covers.append(mask.pixels)
        if all(cover.all() for cover in covers):
            return None
        shown: Pixels = reduce(operator.and_, [cover != 0 for cover in covers])
        # An alpha channel of nothing but zeros is one that its writer did not fill in.
        return shown if shown.any() else None

    @cached_property
    def _children(self) -> dict[int, list[int]]:
        children: dict[int, list[int]] = {}
        for number, page in enumerate(self.pages):
            if page.parent is not None:
                children.setdefault(page.parent, []).append(number)
        return children
