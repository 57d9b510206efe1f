"""Image files in and out, with everything but the tones left as it was.

`read` a file, ask `output_types` what the destination takes, enhance each page's `bands` into its
type, put them back with `Page.with_bands`, and `write` the new pages.
"""

from .destination import can_hold, output_types
from .detection import detect, holds_light, is_dicom, is_zarr, why_skipped
from .document import Document, OutputType, Page
from .formats import (
    BY_SUFFIX,
    READABLE_SUFFIXES,
    WRITABLE_SUFFIXES,
    format_to_write,
    names_a_folder,
    suffix_of,
)
from .limit import DEFAULT_MAX_PIXELS
from .transfer import default_suffix, read, write
from .writing.atomic import atomic_output, check_destination

__all__ = [
    "BY_SUFFIX",
    "DEFAULT_MAX_PIXELS",
    "READABLE_SUFFIXES",
    "WRITABLE_SUFFIXES",
    "Document",
    "OutputType",
    "Page",
    "atomic_output",
    "can_hold",
    "check_destination",
    "default_suffix",
    "detect",
    "format_to_write",
    "holds_light",
    "is_dicom",
    "is_zarr",
    "names_a_folder",
    "output_types",
    "read",
    "suffix_of",
    "why_skipped",
    "write",
]
