"""Image files in and out, with everything but the tones left as it was.

`read` a file, ask `output_types` what the destination takes, enhance each page's `bands` into its
type, put them back with `Page.with_bands`, and `write` the new pages.
"""

from .atomic import atomic_output, check_destination
from .destination import output_types
from .document import Document, OutputType, Page
from .formats import READABLE_SUFFIXES, WRITABLE_SUFFIXES, format_to_write, is_dicom
from .limit import DEFAULT_MAX_PIXELS
from .transfer import default_suffix, read, write

__all__ = [
    "DEFAULT_MAX_PIXELS",
    "READABLE_SUFFIXES",
    "WRITABLE_SUFFIXES",
    "Document",
    "OutputType",
    "Page",
    "atomic_output",
    "check_destination",
    "default_suffix",
    "format_to_write",
    "is_dicom",
    "output_types",
    "read",
    "write",
]
