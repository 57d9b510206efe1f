"""The arguments of one call, which make a plan for each format of image."""

from typing import Any

from .. import _core
from .arrays import (
    Inputs,
    array_or_lazy,
    as_array,
    as_mask,
    as_weights,
    inputs_of,
    is_lazy,
    masked_like,
)
from .checks import as_numbers
from .method import Signature
from .types import Array, DType, Shape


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

    def check(self) -> None:
        """Refuse now what would otherwise be refused with the first image."""
        if (mask := self.given.get("mask")) is not None:
            as_mask(mask)
        if (weights := self.weights) is not None and not is_lazy(weights):
            _core.largest_weight(self.weights_name, weights)
        self.reference  # noqa: B018
        self.settings.try_design()

    @property
    def weights_name(self) -> str:
        return self.signature.weights or ""

    @property
    def weights(self) -> Any:
        """An array or a Dask array, or None."""
        if not self.settings.has_weights:
            return None
        return as_weights(self.weights_name, self.given[self.weights_name])

    @property
    def reference(self) -> Any:
        """A list of histograms, or an image, which may be a Dask array; or None."""
        if (name := self.signature.reference) is None:
            return None
        given = self.given[name]
        several = given if isinstance(given, tuple | list) else [given]
        found: list[Any] = [getattr(each, "_histogram", each) for each in several]
        if all(isinstance(each, _core.Histogram) for each in found):
            return [each.pooled() for each in found]
        image = array_or_lazy(given, name)
        if not is_lazy(image):
            as_numbers(name, image, "an image or a Histogram")
        return image

    def references(self, shape: Shape | None) -> list[_core.Histogram] | None:
        """The histograms of the reference, for images of this shape or else for a histogram."""
        reference = self.reference
        if reference is None or isinstance(reference, list):
            return reference
        image = as_array(reference)
        return self.reference_plan(shape, image.shape, image.dtype).histograms(inputs_of(image))[0]

    def reference_plan(self, images: Shape | None, shape: Shape, dtype: DType) -> _core.Plan:
        return _core.Plan.for_reference(self.settings, images, shape, dtype)

    def plan(self, shape: Shape, dtype: DType) -> _core.Plan:
        source = self.references(shape) if self.signature.reference else self.curves
        return _core.Plan(self.settings, shape, dtype, self.given.get("out"), source)

    def inputs(self, image: Array) -> Inputs:
        return inputs_of(image, self.given.get("mask"), self.signature.weights and self.weights)

    def run(self, plan: _core.Plan, image: Array) -> Array:
        return masked_like(image, plan.run(self.inputs(image), self.given.get("out"), None))
