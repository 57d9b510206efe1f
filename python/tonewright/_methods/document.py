"""Cleaning a photographed or scanned page."""

from __future__ import annotations

from .._plan.method import declare


@declare
def document() -> None:
    """Make a photographed or scanned page evenly white, with dark ink.

    Shadows and the paper's tint are removed. Coloured ink and pictures stay,
    and a blank page stays blank. The edges of strokes keep their greys: it does
    not binarize.

    Examples
    --------
    Paper that fades from grey to nearly white, with one line of ink:

    >>> page = np.tile(np.linspace(140, 220, 200), (100, 1)).astype(np.uint8)
    >>> page[50] //= 3
    >>> clean = tw.document(page)
    >>> int(clean[:49].min()), bool(clean[50].max() < 30)
    (255, True)
    """
