"""What is served of Pillow's ImageOps and ImageEnhance."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from PIL import Image

from .. import _pictures
from .._arrays import is_number
from .samples import noise
from .stand_in import Function, Replacement, Unrepeatable

# With fewer, Pillow is as quick.
_FEWEST_PIXELS = {"L": 8192, "RGB": 1024}
# For each function, the arguments that follow the image in its probes.
_PROBES: dict[str, list[tuple[Any, ...]]] = {
    "autocontrast": [(), (2.5,), ((1, 7), 17), (0, None, None, True)],
    "equalize": [()],
    "invert": [()],
    "posterize": [(3,)],
    "solarize": [(), (60.5,)],
}


def replacements(module: Any) -> list[Replacement]:
    if module.__name__ == "PIL.ImageEnhance":
        return [
            Replacement(
                f"PIL.ImageEnhance.{kind.__name__}.enhance",
                kind,
                "enhance",
                lambda enhancer: _pictures.is_worth_blending(enhancer.degenerate),
                _enhance,
                partial(_blending_probes, kind),
            )
            for kind in (module.Brightness, module.Contrast)
        ]
    return [
        Replacement(
            f"PIL.ImageOps.{name}",
            module,
            name,
            _wants,
            _loading(_autocontrast if name == "autocontrast" else getattr(_pictures, name)),
            partial(_mapping_probes, arguments),
        )
        for name, arguments in _PROBES.items()
    ]


def _wants(image: Any) -> bool:
    width, height = image.size
    return bool(width * height >= _FEWEST_PIXELS.get(image.mode, math.inf))


def _load(*arguments: Any) -> None:
    """Pillow reports a broken file only the first time."""
    try:
        for each in arguments:
            if isinstance(each, Image.Image):
                each.load()
    except Exception as error:
        raise Unrepeatable(error) from None


def _loading(function: Function) -> Function:
    def serve(*args: Any, **kwargs: Any) -> Any:
        _load(*args, *kwargs.values())
        return function(*args, **kwargs)

    return serve


def _enhance(self: Any, factor: Any) -> Image.Image | None:
    _load(self.degenerate, self.image)
    return _pictures.enhance(self, factor)


def _autocontrast(
    image: Any, cutoff: Any = 0, ignore: Any = None, mask: Any = None, preserve_tone: Any = False
) -> Image.Image | None:
    percents = cutoff if type(cutoff) is tuple and len(cutoff) == 2 else (cutoff,)
    ignored = ignore if type(ignore) in (list, tuple) else () if ignore is None else (ignore,)
    if all(map(is_number, percents)) and all(type(level) is int for level in ignored):
        return _pictures.autocontrast(image, cutoff, ignore, mask, preserve_tone)
    return None


def _samples() -> Iterator[Image.Image]:
    for shape in ((61, 83), (61, 83, 3)):
        image = Image.fromarray(noise(shape)).copy()
        image.info["dpi"] = 72, 72
        yield image


def _mapping_probes(arguments: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    return [(image, *each) for image in _samples() for each in arguments]


def _blending_probes(kind: Any) -> list[tuple[Any, ...]]:
    """With such factors, some pairs of levels give nearly a whole number, and fusing decides."""
    every_pair = kind(Image.linear_gradient("L").convert("RGB"))
    every_pair.degenerate = every_pair.image.transpose(Image.Transpose.TRANSPOSE)
    return [(every_pair, factor) for factor in (0.1, 0.8, 1.1, 1.3, -0.3)]
