"""The arguments of one call, which make a plan for each format of image."""

from typing import Any, TypeAlias

from .. import _core
from .arrays import (
    Inputs,
    Planes,
    array_or_lazy,
    as_array,
    as_frame,
    as_mask,
    as_weights,
    inputs_of,
    is_lazy,
    masked_like,
)
from .checks import as_numbers
from .depths import shows_input, warn_if_narrow
from .method import Signature
from .types import Array, DType, Shape

References: TypeAlias = dict[tuple[Any, ...], list[_core.Histogram]]


class Arguments:
    """Checked, as far as that needs no image. `curves` are applied in place of a method."""

    __slots__ = ("curves", "given", "settings", "signature")

    def __init__(
        self, signature: Signature, given: dict[str, Any], curves: _core.CurveSet | None = None
    ) -> None:
        self.signature, self.given, self.curves = signature, given, curves
        self.settings = signature.settings_for(given)

    def __reduce__(self) -> tuple[Any, ...]:
        return Arguments, (self.signature, self.given, self.curves)

    def replace(self, **changes: Any) -> "Arguments":
        return Arguments(self.signature, {**self.given, **changes}, self.curves)

    def frozen(self) -> "Arguments":
        """For use after the call: the caller's lists may change by then, so it has checked copies.

        Images are not copied. It refuses now what would otherwise be refused with the first one.
        """
        signature, method = self.signature, self.signature.method
        checked = {}
        for name, value in self.given.items():
            if name == "mask" and value is not None:
                as_mask(value)
            elif name == signature.reference:
                value = self._reference_as_given()
            elif name == signature.weights and self.settings.has_weights:
                value = self.weights
                if not is_lazy(value):
                    _core.largest_weight(name, [value.min(initial=0), value.max(initial=0)])
            elif method is not None and name in method.own:
                value = None if value is None else method.parameters[name].check(name, value)
            elif name != "out":
                value = self.settings.get(name)
            if value is not _core.AUTO:
                checked[name] = value
        self.settings.try_design()
        return Arguments(signature, checked, self.curves)

    def image(self, given: Any, name: str = "image") -> Any:
        """An array or a Dask array; or, for a YUV frame, perhaps Planes."""
        is_frame = self.given.get("pixel_format") is not None
        return as_frame(given, name) if is_frame else array_or_lazy(given, name)

    @property
    def weights_name(self) -> str:
        return self.signature.weights or ""

    @property
    def weights(self) -> Any:
        """An array or a Dask array, or None."""
        if not self.settings.has_weights:
            return None
        return as_weights(self.weights_name, self.given[self.weights_name])

    def _reference_as_given(self) -> Any:
        """A list of histograms, or an image, which may be a Dask array."""
        name = self.signature.reference or ""
        given = self.given[name]
        several = given if isinstance(given, tuple | list) else [given]
        if all(isinstance(_unwrapped(each), _core.Histogram) for each in several):
            return [*several]
        image = self.image(given, name)
        if not is_lazy(image) and type(image) is not Planes:
            as_numbers(name, image, "an image or a Histogram")
        return image

    @property
    def lazy_reference(self) -> Any:
        """The reference, if there is one and it is a Dask array."""
        given = self.signature.reference and self.given[self.signature.reference]
        return given if is_lazy(given) else None

    def references(
        self, shape: Shape | None, known: References | None = None, has_planes: bool = False
    ) -> list[_core.Histogram]:
        """The histograms of any reference, for images of this shape or else for a histogram.

        `known` keeps them, so that an image is measured only once for each way of reading it.
        """
        if self.signature.reference is None:
            return []
        given = self._reference_as_given()
        if isinstance(given, list):
            return [_unwrapped(each).pooled() for each in given]
        plan = _core.Plan.for_reference(
            self.settings, shape, has_planes, given.shape, given.dtype, type(given) is Planes
        )
        known = {} if known is None else known
        key = plan.channel_axis, plan.color, plan.bands, plan.nodata, plan.shape
        if key not in known:
            pixels: Any = given if type(given) is Planes else as_array(given)
            known[key] = plan.histograms(inputs_of(pixels))[0]
        return known[key]

    def reference_plan(self, images: Shape | None, shape: Shape, dtype: DType) -> _core.Plan:
        return _core.Plan.for_reference(self.settings, images, False, shape, dtype, False)

    def plan(
        self, shape: Shape, dtype: DType, known: References | None = None, has_planes: bool = False
    ) -> _core.Plan:
        is_matched = self.signature.reference is not None
        source = self.references(shape, known, has_planes) if is_matched else self.curves
        return _core.Plan(self.settings, shape, dtype, self.given.get("out"), source, has_planes)

    def plan_for(self, image: Any, known: References | None = None) -> _core.Plan:
        return self.plan(image.shape, image.dtype, known, type(image) is Planes)

    def warn_if_narrow(self, image: Array) -> None:
        method, given = self.signature.method, self.given
        if method is not None and method.needs_depth:
            warn_if_narrow(method.name, image, given)
        elif "amount" in given and shows_input(self.settings.get("amount"), given):
            warn_if_narrow("amount=", image, given)

    def inputs(self, image: Array) -> Inputs:
        self.warn_if_narrow(image)
        return inputs_of(image, self.given.get("mask"), self.signature.weights and self.weights)

    def run(self, plan: _core.Plan, image: Array, out: Any = None) -> Array:
        out = self.given.get("out") if out is None else out
        return masked_like(image, plan.run(self.inputs(image), out, None))

    def run_once(self, image: Array) -> Array:
        """The same, and it makes the plan itself."""
        source: Any = self.curves
        if self.signature.reference:
            source = self.references(image.shape, None, isinstance(image, Planes))
        result = _core.run_once(self.settings, self.inputs(image), self.given.get("out"), source)
        return masked_like(image, result)


def _unwrapped(histogram: Any) -> Any:
    """The library's own, if this is a public Histogram."""
    return getattr(histogram, "_histogram", histogram)
