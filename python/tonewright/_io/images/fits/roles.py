"""Which images of a FITS file are pictures, and which only describe one."""

import re
from collections.abc import Callable, Sequence
from typing import Any


def _names(choices: str) -> Callable[[str], object]:
    """They may come with a number, or the name of a detector or a filter."""
    return re.compile(rf"(.*[._-])?({choices})\d*([._-].*)?").fullmatch


_is_science = _names("SCI|SCIENCE")
_is_data = _names("IMAGE|DATA|FLUX")
_is_labels = _names(r"\w*DQ|\w*MASK|FLAGS?|QUAL(ITY)?|BPM|CON|CTX|SEG(MAP|M|MENTATION)?|LABELS?")
_is_measure = _names(
    r"ERR(OR)?S?|(I|INV)?VAR(IANCE)?|STAT|SIGMA|UNCERT\w*|WHT|WEIGHTS?|WMAP|RMS|NOISE|SAMP|TIME"
    r"|AREA|WAVELENGTH|WCSDVARR|D2IMARR|EXP(MAP|TIME)|COV(ERAGE)?|NEXP|PSF"
)


def pictures_among(images: Sequence[Any]) -> list[Any]:
    """Those that the file calls its science, or else all that it does not call something else."""
    others = [each for each in images if not (holds_labels(each) or _describes(each))]
    # The primary image has no name, so a vague one does not put an extension before it.
    is_vague = any(each.name in ("", "PRIMARY") for each in others)
    named = [
        each
        for each in others
        if any(_is_science(role) or (_is_data(role) and not is_vague) for role in _roles(each))
    ]
    return named or others or [each for each in images if not holds_labels(each)] or [*images]


def holds_labels(image: Any) -> bool:
    return any(map(_is_labels, _roles(image)))


def is_mosaic(header: Any) -> bool:
    patterns = (str(header.get(name)).strip().upper() for name in ("BAYERPAT", "COLORTYP"))
    return any(re.fullmatch("[RGBCMY]{4,}", pattern) for pattern in patterns)


def _describes(image: Any) -> bool:
    return any(map(_is_measure, _roles(image)))


def _roles(image: Any) -> list[str]:
    """Its name, and what the keywords of ESO and of the Rubin Observatory call it."""
    return [
        image.name,
        *(str(image.header.get(each, "")).upper() for each in ("HDUCLAS2", "EXTTYPE")),
    ]
